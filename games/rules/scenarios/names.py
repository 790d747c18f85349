"""Which names goods and roles may have. Each check raises ValueError, with the cause."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import combinations

from games.rules.reader.replies import parted

LONGEST_NAME = 60

# Some scripts need these two between letters.
_JOINERS = str.maketrans("", "", "\u200c\u200d")
# Cyrillic and Greek letters that look like Latin ones, as capitals or not.
_LOOKALIKES = str.maketrans("авекмнорстухіјѕαβεζηικμνορτυχ", "abekmhopctyxijsabezhikmnoptyx")
_VERDICTS = "accept(?:ed|ing|ance)?|den(?:y|ying|ied|ial)|reject(?:ed|ing|ion)?|declin(?:ed?|ing)|refused?"
_COMMANDS = rf"{_VERDICTS}|(?:counter.?)?offer|propos(?:e|al)|counter|trade|bid|broadcast|whisper"
_OF_A_MOVE = re.compile(
    rf"\W*(?:(?:{_COMMANDS}|give|get|want|receive|request|for|and|my|your|you)s?|i|(?:item|lot|player) ?#?\d+)\W*"
)
_HOLDS_A_COMMAND = re.compile(rf"\[\W*(?:{_COMMANDS}|vote|game|player)\b|[-=–—]>|[→⟶⇒\\]|\{{.*:")
_PAIRS = ("[]", "()", "{}")


def tidied(name: object, what: str) -> str:
    if not isinstance(name, str):
        raise ValueError(f"The name of a {what} must be text, not {name!r:.40}.")
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    if not 0 < len(name) <= LONGEST_NAME:
        raise ValueError(f"The name of a {what} must have 1 to {LONGEST_NAME} characters.")
    if not name.translate(_JOINERS).isprintable():
        raise ValueError(f"The {what} {name!r} has a character that cannot be seen. Type its name again.")
    if not any(unicodedata.category(each) == "So" or each.isalpha() for each in name):
        raise ValueError(f"The {what} “{name}” has no letter, so it could be confused with a number or a sign.")
    return name


def check_goods(goods: Sequence[str], *, have_quantities: bool) -> None:
    for name in goods:
        plain = unicodedata.normalize("NFKC", name).casefold().replace("【", "[").replace("】", "]")
        if _OF_A_MOVE.fullmatch(plain) or _HOLDS_A_COMMAND.search(plain) or parted(name).said != name:
            raise ValueError(f"The good “{name}” could be confused with a part of a move.")
        if not all(_is_balanced(plain, *pair) for pair in _PAIRS):
            raise ValueError(f"The good “{name}” has a bracket with no partner, which could end a command early.")
        if have_quantities and re.search(r"\A\W*\d|[,+&] ?\d|\band \d", plain):
            raise ValueError(f"The number in the good “{name}” could be confused with a quantity. Put it elsewhere.")
    check_distinct(goods, "goods")


def check_distinct(names: Sequence[str], what: str) -> None:
    for one, other in combinations(names, 2):
        shorter, longer = sorted(map(_outline, (one, other)), key=len)
        if longer in (shorter, f"{shorter}s", f"{shorter}es"):
            raise ValueError(
                f"The {what} “{one}” and “{other}” could be confused: they are the same but for case, spaces, "
                "punctuation, a plural or letters that look alike."
            )


def _outline(name: str) -> str:
    folded = unicodedata.normalize("NFKC", name).casefold().translate(_LOOKALIKES)
    return "".join(each for each in folded if unicodedata.category(each)[0] in "LMNS")


def _is_balanced(name: str, opener: str, closer: str) -> bool:
    depth = 0
    for each in name:
        depth += (each == opener) - (each == closer)
        if depth < 0:
            return False
    return not depth
