"""Numbers in flags, as people type them."""

import re
from argparse import ArgumentTypeError
from decimal import Decimal

_NUMBER = re.compile(r"(?:\d{1,3}(?:[,_ ]\d{3})+|\d{1,12})?(?:\.\d{1,12})?")
_MULTIPLES = {"k": 1_000, "m": 1_000_000}


def _number(text: str) -> Decimal | None:
    # "0,150" is a decimal comma, not 150.
    is_plain = text and _NUMBER.fullmatch(text) and not text.startswith("0,")
    return Decimal(re.sub("[,_ ]", "", text)) if is_plain else None


def dollars(text: str) -> Decimal:
    if (number := _number(text.strip().strip("$").strip())) is None or number >= 10**8:
        raise ArgumentTypeError(f"“{text}” is not an amount of dollars, such as 2.50.")
    if number and not round(number, 4):
        raise ArgumentTypeError(f"“{text}” is below 0.0001. Prices are per million tokens.")
    return round(number, 4)


def tokens(text: str) -> int:
    word = text.strip().lower()
    number = _number(word[:-1] if word[-1:] in _MULTIPLES else word)
    # "4.096" is a thousands point in much of the world.
    if number is None or ("." in word and word[-1] not in _MULTIPLES):
        raise ArgumentTypeError(f"“{text}” is not a whole number of tokens, such as 8192, 500k or 2M.")
    return int(number * _MULTIPLES.get(word[-1], 1))


def count(text: str) -> int:
    if (number := _number(text.strip())) is None or "." in text:
        raise ArgumentTypeError(f"“{text}” is not a whole number.")
    return int(number)


def tokens_or_none(text: str) -> int | None:
    return None if text.strip().lower() in ("none", "off", "unlimited") else tokens(text)
