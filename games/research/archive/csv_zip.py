"""Streams the tidy tables as a zip of CSV files."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet

from games.models import Match
from games.records.sheets import Sheet
from games.research.archive import records, schema
from games.research.archive.tables import all_sheets

# A spreadsheet runs these as formulas. The apostrophe is here so that removing one always restores the text.
_NEEDS_GUARD = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r']")
# Excel holds 32,767 UTF-16 units in a cell, and spills the rest into new rows.
_MOST_UNITS = 32_000
_CUT = " [cut: the JSON Lines export has it whole]"

_README = f"""\
Parley export, format version {schema.VERSION}.

dictionary.csv describes every column, and row_counts.csv gives each table's rows.
Tables join on `match`, and within a match on `seat`, `move`, `message` or `item`.
An export of studies also has people.csv, with a row for everyone who consented, waits.csv, which
joins to it on `participant`, and the designs in studies.json.

The files are UTF-8 with a byte-order mark. In pandas:
    pandas.read_csv("messages.csv", keep_default_na=False, na_values=[""])
In R:
    read.csv("messages.csv", fileEncoding="UTF-8-BOM", na.strings="")

Text that starts with = + - @ a tab or an apostrophe has an apostrophe put before it, so that no
spreadsheet runs it. Remove one leading apostrophe to get the text back. Text over {_MOST_UNITS:,}
characters is cut and marked. Prompts and raw replies are only in the JSON Lines export.
"""


@dataclass(frozen=True)
class Listing:
    """A table whose rows do not belong to matches."""

    name: str
    columns: dict[str, str]
    rows: Iterable[Sequence[Any]]


def cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    if isinstance(value, dict | list):
        value = json.dumps(value, ensure_ascii=False, sort_keys=True)
    if not isinstance(value, str):
        return value
    if len(value) > _MOST_UNITS // 2 and len(units := value.encode("utf-16-le")) > 2 * _MOST_UNITS:
        value = units[: 2 * _MOST_UNITS].decode("utf-16-le", "ignore") + _CUT
    return f"'{value}" if _NEEDS_GUARD.match(value) else value


def _lines(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    return text.getvalue().encode()


def _header(columns: Iterable[str]) -> bytes:
    return "\ufeff".encode() + _lines([list(columns)])


def csv_file(columns: Iterable[str], rows: Iterable[Sequence[Any]]) -> bytes:
    return _header(columns) + _lines(rows)


class _Outbox(io.RawIOBase):
    """Collects what the zip writes. It cannot seek, so the zip never goes back to what was sent."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def write(self, data: Any) -> int:
        self._waiting += data
        return len(data)

    def take(self) -> bytes:
        taken, self._waiting = bytes(self._waiting), bytearray()
        return taken


def csv_zip(
    matches: QuerySet[Match],
    *,
    real_names: bool = False,
    listings: Sequence[Listing] = (),
    files: Mapping[str, str] | None = None,
) -> Iterator[bytes]:
    batches, outbox = records.batches(records.exportable(matches)), _Outbox()
    tables = all_sheets()
    counts = dict.fromkeys((table.name for table in tables), 0)
    with ZipFile(outbox, "w", ZIP_DEFLATED) as archive:
        for table in tables:
            with archive.open(f"{table.name}.csv", "w", force_zip64=True) as file:
                file.write(_header(table.columns))
                for ids in batches:
                    rows = list(table.rows(ids, real_names))
                    counts[table.name] += len(rows)
                    file.write(_lines(rows))
                    yield outbox.take()
        for listing in listings:
            rows = list(listing.rows)
            counts[listing.name] = len(rows)
            archive.writestr(f"{listing.name}.csv", csv_file(listing.columns, rows))
        for name, text in (files or {}).items():
            archive.writestr(name, text)
        described: list[Sheet | Listing] = [*tables, *listings]
        entries = ((table.name, *column) for table in described for column in table.columns.items())
        archive.writestr("dictionary.csv", csv_file(("table", "column", "description"), entries))
        archive.writestr("row_counts.csv", csv_file(("table", "rows"), counts.items()))
        archive.writestr("README.txt", _README)
    yield outbox.take()
