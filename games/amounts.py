"""Numbers as people type them, in flags and in forms."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms

_NUMBER = re.compile(r"(?:\d{1,3}(?:[,_ ]\d{3})+|\d+)?(?:\.\d{1,12})?")
_MULTIPLES = {"k": 1_000, "m": 1_000_000}
_NO_LIMIT = ("none", "off", "unlimited")
_LONGEST = 26


class BadAmount(ArgumentTypeError):
    """argparse shows this kind's message."""


def _number(text: str) -> Decimal | None:
    # "0,150" is a decimal comma, not 150.
    if not (text and _NUMBER.fullmatch(text)) or text.startswith("0,"):
        return None
    if len(text) > _LONGEST or (number := Decimal(re.sub("[,_ ]", "", text))) >= 10**18:
        raise BadAmount(f"“{text}” is too large.")
    return number


def dollars(text: str) -> Decimal:
    if (number := _number(text.strip().strip("$").strip())) is None:
        raise BadAmount(f"“{text}” is not an amount of dollars, such as 2.50.")
    if number >= 10**8:
        raise BadAmount(f"“{text}” is too large.")
    if number and not round(number, 4):
        raise BadAmount(f"“{text}” is below 0.0001. Prices are per million tokens.")
    return round(number, 4)


def tokens(text: str) -> int:
    word = text.strip().lower()
    if word[-1:] in _MULTIPLES and (number := _number(word[:-1])) is not None:
        return int(number * _MULTIPLES[word[-1]])
    # "4.096" is a thousands point in much of the world.
    if (number := _number(word)) is None or "." in word:
        raise BadAmount(f"“{text}” is not a whole number of tokens, such as 8192, 500k or 2M.")
    return int(number)


def tokens_or_none(text: str) -> int | None:
    return None if text.strip().lower() in _NO_LIMIT else tokens(text)


def integer(text: str) -> int:
    word = text.strip().removeprefix("+")
    if (number := _number(word.removeprefix("-"))) is None or "." in word:
        raise BadAmount(f"“{text}” is not a whole number.")
    return int(-number if word.startswith("-") else number)


def _typed(read: Callable[[str], Any], value: Any) -> Any:
    try:
        return read(value) if isinstance(value, str) and value.strip() else value
    except BadAmount as error:
        raise forms.ValidationError(str(error)) from error


class IntegerField(forms.IntegerField):
    widget = forms.TextInput

    def to_python(self, value: Any) -> int | None:
        return super().to_python(_typed(integer, value))


class TokensField(forms.IntegerField):
    widget = forms.TextInput

    def to_python(self, value: Any) -> int | None:
        return super().to_python(_typed(tokens_or_none, value))


def _money(text: str) -> Decimal:
    """In whatever currency the form names."""
    if (number := _number(text.strip().strip("$€£¥").strip())) is None:
        raise BadAmount(f"“{text}” is not an amount, such as 2.50.")
    if number != round(number, 4):
        raise BadAmount(f"“{text}” has more than four decimals.")
    return round(number, 4)


class MoneyField(forms.DecimalField):
    widget = forms.TextInput

    def to_python(self, value: Any) -> Any:
        return super().to_python(_typed(_money, value))


class DollarsField(forms.DecimalField):
    widget = forms.TextInput

    def to_python(self, value: Any) -> Any:
        return super().to_python(_typed(dollars, value))
