"""Players' text, whatever the game: cleaning, numbers and quoting."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from games.rules.core import Fields, InvalidMove

MAX_MOVE_LENGTH = 100_000
MAX_CHAT_LENGTH = 4_000
MAX_DIGITS = 30
# Unicode has digits only in its first two planes.
_END_OF_DIGITS = 0x20000

# PostgreSQL cannot store NUL, and UTF-8 cannot encode a lone surrogate.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_PARENTHESIS = re.compile(r"([()])")
_MARKS = re.compile(r"\\(?:text|textbf|mathrm)\{|[*_`\"'“”‘’\\{}\[\]]")
# "1.000" is a thousand in much of the world, so only one or two zeros may follow a point.
_WHOLE = re.compile(r"\+?(\d{1,3}(?>(?:,\d{3})+)|\d++)(?:\.00?)?")
_CURRENCY = re.compile(r"\A[$€£] ?| ?(?:[$€£]|coins?)\Z", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ _'’\u066c\u00a0\u202f](?=\d{3}\b)")
DIGIT = re.compile(r"\d")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)} | str.maketrans("【】", "[]")


def clean(text: str) -> str:
    """Text that any database can hold, with each line break as one character."""
    if text.isprintable():
        return text
    return _UNSTORABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)


def trim(text: str) -> str:
    # Only these three, because Python and the browser's counter disagree on the rest.
    return text.strip(" \t\n")


def check_length(text: str, limit: int, field: str = "") -> None:
    if len(text) > limit:
        raise InvalidMove(f"That is {len(text):,} characters long; the limit is {limit:,}.", field)


def typed(fields: Fields, name: str, limit: int = MAX_CHAT_LENGTH) -> str:
    """What a person typed into a form field."""
    text = trim(clean(fields.get(name, "")))
    check_length(text, limit, name)
    return text


def without_remarks(text: str) -> str:
    """Drop balanced parentheses and what they hold."""
    if "(" not in text:
        return text
    kept: list[str] = []
    opened: list[int] = []
    for part in _PARENTHESIS.split(text):
        if part == ")" and opened:
            kept[opened.pop() :] = [" "]
            continue
        if part == "(":
            opened.append(len(kept))
        kept.append(part)
    return "".join(kept)


def narrowed(text: str) -> str:
    """With full-width brackets, punctuation and letters as their ASCII twins. The length stays the same."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def bare(text: str) -> str:
    """Lower case, with no markup and single spaces, which keeps the patterns that read it linear."""
    return " ".join(_MARKS.sub(" ", narrowed(text)).casefold().split())


def excerpt(text: str) -> str:
    """A short one-line quotation, for a cause."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:60]}…"'


def whole_number(text: str, what: str, field: str = "") -> int:
    """Read 0 or a positive whole number."""
    match = _WHOLE.fullmatch(text.strip())
    if not match:
        raise InvalidMove(f"{what} must be a positive whole number, not {excerpt(text)}.", field)
    digits = match[1].replace(",", "").lstrip("0")
    if len(digits) > MAX_DIGITS:
        raise InvalidMove(f"{what} is too large.", field)
    return int(digits or "0")


def amount(text: str, what: str, field: str = "") -> int:
    """A whole number as a person types it, such as "$1,250" or "250 coins"."""
    plain = _CURRENCY.sub("", narrowed(text).strip())
    return whole_number(_SPACED_THOUSANDS.sub("", plain) if plain else text, what, field)


@cache
def digit_zeros() -> tuple[int, ...]:
    """The code point of the zero in each script whose digits `amount` reads. One to nine always follow it."""
    digits = filter(str.isdecimal, map(chr, range(_END_OF_DIGITS)))
    return tuple(ord(digit) for digit in digits if unicodedata.decimal(digit) == 0)


def attributed(source: str, text: str) -> str:
    """Lead every line with its source, so that no player's text can start one."""
    return f"{source} " + f"\n{source} ".join(text.splitlines())


def from_game(text: str) -> str:
    return attributed("[GAME]", text)


def players(seats: Sequence[int]) -> str:
    if len(seats) == 1:
        return f"Player {seats[0]}"
    return f"Players {', '.join(map(str, seats[:-1]))} and {seats[-1]}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
