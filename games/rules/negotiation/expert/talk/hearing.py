"""Makes out what a rival's message says of resources, and what it asks."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeVar

from games.rules.negotiation.expert.talk.phrases import (
    AMENDING,
    AMOUNT,
    DISMISSES,
    EITHER_WAY,
    EXCHANGE,
    JOINER,
    LOOSE_NUMBER,
    MUDDLING,
    NUMBERS,
    OWN_CLAUSE,
    PROPOSING,
    QUESTION_WORD,
    RATE,
    RESOURCE_OF,
    RETRACTING,
    STATES_A_HOLDING,
    TURNING,
    Topic,
    Wish,
    in_known_words,
    owner_around,
    topic_of,
    wish_around,
)
from games.rules.negotiation.rules import RESOURCES, Goods
from games.rules.talk import sentences
from games.rules.text import narrowed

# By resource, the number that was named, if any.
Amounts = dict[str, int | None]
Value = TypeVar("Value")

_APOSTROPHES = str.maketrans("", "", "'’`*_")
_ANSWER_TO: dict[Topic | None, Wish] = {Topic.NEEDS: Wish.WANTS, Topic.SURPLUS: Wish.SPARES}
# A bare answer, or a scoff at the sentence before, has no more words than this beside its resources.
_FEW_WORDS = 4


@dataclass(slots=True)
class Heard:
    wishes: dict[str, Wish] = field(default_factory=dict)
    amounts: Amounts = field(default_factory=dict)
    topic: Topic | None = None
    is_question: bool = False
    # Or numbers.
    names_goods: bool = False
    # "How about 3 wood?", which changes one amount of the hearer's last offer.
    amendment: dict[str, int] = field(default_factory=dict)

    def named(self, wish: Wish) -> list[str]:
        return [name for name, each in self.wishes.items() if each is wish]

    @property
    def terms(self) -> tuple[dict[str, int], dict[str, int]] | None:
        """What the speaker would give and get, where it put a number to each."""
        give, get = ({name: self.amounts[name] or 0 for name in self.named(wish)} for wish in (Wish.SPARES, Wish.WANTS))
        return (give, get) if give and get and all([*give.values(), *get.values()]) else None


@dataclass(slots=True)
class _Group:
    """Resources that are listed together, and where."""

    start: int
    end: int
    amounts: Amounts
    # As in "3 of your sheep".
    owner: str


def hear(text: str, asked: Topic | None = None, goods: Goods = RESOURCES) -> Heard:
    """`asked` is what the hearer has just asked, which a bare "ore" answers."""
    text, names = in_known_words(text, goods)
    heard = _hear(text, asked)

    def renamed(by_resource: dict[str, Value]) -> dict[str, Value]:
        return {names[each]: value for each, value in by_resource.items() if each in names}

    return replace(
        heard, wishes=renamed(heard.wishes), amounts=renamed(heard.amounts), amendment=renamed(heard.amendment)
    )


def _hear(text: str, asked: Topic | None) -> Heard:
    plain = narrowed(text).casefold().translate(_APOSTROPHES)
    heard = Heard(
        is_question="?" in plain or bool(QUESTION_WORD.match(plain)), names_goods=bool(LOOSE_NUMBER.search(plain))
    )
    said = [" ".join(each.split()) for each in sentences(re.sub(r"(?<=\d)\.(?=\d)", "/", plain))]
    said = _without_rejected_terms(said)
    for sentence, following in pairwise([*said, ""]):
        topic = topic_of(sentence)
        if topic and (heard.topic is None or topic.value < heard.topic.value):
            heard.topic = topic
        if topic not in (Topic.HOLDINGS, Topic.VALUES):
            _note_wishes(sentence, following, heard, _ANSWER_TO.get(asked))
    if _is_muddled(" ".join(said), heard):
        heard.wishes, heard.amounts = {}, {}
    heard.amendment = _amendment(" ".join(said))
    return heard


def _without_rejected_terms(said: list[str]) -> list[str]:
    """As in "4 wood is too much. How about 3 wood for 1 ore?"."""
    kept: list[str] = []
    for sentence in said:
        *earlier, last = TURNING.split(sentence)
        kept += [" ".join(earlier), last] if _rejects_amounts(" ".join(earlier)) else [sentence]
    latest = max((place for place, sentence in enumerate(kept) if _numbered(sentence)), default=0)
    return [sentence for place, sentence in enumerate(kept) if place >= latest or not _rejects_amounts(sentence)]


def _rejects_amounts(sentence: str) -> bool:
    return bool(_numbered(sentence) and DISMISSES.search(sentence))


def _numbered(text: str) -> list[re.Match[str]]:
    return [found for found in AMOUNT.finditer(text) if found["number"] or found["times"]]


def _amendment(text: str) -> dict[str, int]:
    groups = _groups(text)
    if len(groups) != 1 or DISMISSES.search(text) or RATE.search(text) or not AMENDING.search(text[: groups[0].start]):
        return {}
    return {name: amount for name, amount in groups[0].amounts.items() if amount}


def _is_muddled(text: str, heard: Heard) -> bool:
    """Whether its numbers say more than one plain trade can. Part of a proposal is worse than none of it."""
    numbered = _numbered(text)
    if len({RESOURCE_OF[found["resource"]] for found in numbered}) < len(numbered):
        return True
    if not (heard.terms and numbered):
        return False
    between, after = text[numbered[0].start() : numbered[-1].end()], text[numbered[-1].end() :]
    has_more = len(numbered) > sum(map(len, heard.terms)) or LOOSE_NUMBER.search(AMOUNT.sub(" ", text))
    return bool(has_more or MUDDLING.search(between) or RATE.search(text) or RETRACTING.search(after))


def _groups(sentence: str) -> list[_Group]:
    groups: list[_Group] = []
    for found in AMOUNT.finditer(sentence):
        name, number = RESOURCE_OF[found["resource"]], found["number"] or found["times"] or ""
        quantity = int(number) if number.isdecimal() else NUMBERS.get(number)
        is_joined = groups and JOINER.fullmatch(sentence, groups[-1].end, found.start())
        if is_joined and not (OWN_CLAUSE.match(sentence, found.end()) and groups[-1].start):
            groups[-1].end = found.end()
            groups[-1].amounts[name] = quantity
        else:
            groups.append(_Group(found.start(), found.end(), {name: quantity}, found["owner"] or ""))
    return groups


def _note_wishes(sentence: str, following: str, heard: Heard, if_bare: Wish | None) -> None:
    groups = _groups(sentence)
    heard.names_goods |= bool(groups)
    edges = [0, *(edge for group in groups for edge in (group.start, group.end)), len(sentence)]
    gaps = [sentence[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    wishes = [
        wish_around(gaps[place] + group.owner, gaps[place + 1], is_last=group is groups[-1])
        for place, group in enumerate(groups)
    ]
    if len(groups) == 2 and EXCHANGE.search(gaps[1]):
        scoff = following if len(following.split()) <= _FEW_WORDS else ""
        around = f"{PROPOSING.sub('', gaps[0], count=1)} {gaps[2]} {scoff}"
        owners = [owner_around(gaps[place] + group.owner, gaps[place + 1]) for place, group in enumerate(groups)]
        is_unsure = not (wishes[0] or any(owners)) and EITHER_WAY.search(gaps[0])
        wishes = _as_exchange(wishes, owners, is_dismissed=bool(is_unsure or DISMISSES.search(around)))
    elif wishes == [None] and len(" ".join(gaps).split()) <= _FEW_WORDS:
        wishes = [if_bare]
    else:
        for group, gap, wish in zip(groups, gaps, wishes, strict=False):
            if wish is Wish.SPARES and STATES_A_HOLDING.search(gap[-30:]):
                # All that it has is not what it offers.
                group.amounts = dict.fromkeys(group.amounts)
    for group, wish in zip(groups, wishes, strict=True):
        if wish:
            heard.wishes |= dict.fromkeys(group.amounts, wish)
            heard.amounts |= group.amounts


def _as_exchange(wishes: list[Wish | None], owners: list[Wish | None], *, is_dismissed: bool) -> list[Wish | None]:
    """One thing for another. With no sign of who gives which, the speaker gives the first, as in an offer."""
    if is_dismissed or wishes[0] in (Wish.KEEPS, Wish.SHUNS):
        return [None, None]
    first, second = owners if any(owners) else wishes
    if first is Wish.WANTS or (first is None and second is Wish.SPARES):
        return [Wish.WANTS, Wish.SPARES]
    return [Wish.SPARES, Wish.WANTS]
