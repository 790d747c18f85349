"""Rows as CSV that a spreadsheet opens safely.

It is what `csv.writer` writes, made a column at a time: most columns repeat a few values, and each is written once.
"""

import json
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from types import NoneType
from typing import Any
from uuid import UUID

# A spreadsheet runs these as formulas. The apostrophe is here so that removing one always restores the text.
_NEEDS_GUARD = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r']")
# A signed number, such as the choice -2, is no formula.
_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")
# Excel holds 32,767 UTF-16 units in a cell, and spills the rest into new rows.
MOST_UNITS = 32_000
_CUT = " [cut: the JSON Lines export has it whole]"
# Equal values of one of these types read the same. That is not so of 0.0 and -0.0, or of 1 and True.
_ALIKE_IF_EQUAL: list[set[type]] = [{str}, {int}, {bool}, {UUID}, set()]


def csv_file(columns: Iterable[str], rows: Iterable[Sequence[Any]]) -> bytes:
    return header(columns) + lines(rows)


def header(columns: Iterable[str]) -> bytes:
    return "\ufeff".encode() + lines([list(columns)])


def lines(rows: Iterable[Sequence[Any]]) -> bytes:
    """Of rows that have one length."""
    columns = map(_fields, zip(*rows, strict=True))
    # An empty line would be read as no row at all.
    return "".join([(",".join(row) or '""') + "\r\n" for row in zip(*columns, strict=True)]).encode()


def _fields(column: Sequence[Any]) -> Iterable[str]:
    types = set(map(type, column))
    if types == {datetime}:
        return map(_time, column)
    if types - {NoneType} not in _ALIKE_IF_EQUAL:
        return map(_field, column)
    written = {value: _field(value) for value in set(column)}
    return map(written.__getitem__, column)


def _field(value: Any) -> str:
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, datetime):
        return _time(value)
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, dict | list):
        return _text(json.dumps(value, ensure_ascii=False, sort_keys=True))
    return "" if value is None else str(value)


def _time(utc: datetime) -> str:
    return utc.isoformat("T", "microseconds")[:26] + "Z"


def _text(text: str) -> str:
    if len(text) > MOST_UNITS // 2 and len(units := text.encode("utf-16-le")) > 2 * MOST_UNITS:
        text = units[: 2 * MOST_UNITS].decode("utf-16-le", "ignore") + _CUT
    if _NEEDS_GUARD.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    if '"' in text or "," in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
