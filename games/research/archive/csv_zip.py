"""Streams the tidy tables as a zip of CSV files."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet

from games.models import Match
from games.play.storage import pacing
from games.records.sheets import Sheet
from games.research.archive import records, schema
from games.research.archive.csv_text import MOST_UNITS, csv_file, header, lines
from games.research.archive.tables import all_sheets

_ROWS_AT_ONCE = 500
_MOST_MATCHES, _MOST_BATCHES = 200, 12
# zlib's usual level takes twice as long, for a file that is a fifth smaller.
_COMPRESSION = 3

_README = f"""\
Parley export, format version {schema.VERSION}.

dictionary.csv describes every column, and row_counts.csv gives each table's rows.
Tables join on `match`, and within a match on `seat`, `move`, `message` or `item`.
An export of studies also has people.csv, with a row for everyone who consented, waits.csv, which
joins to it on `participant`, and the designs in studies.json.

The files are UTF-8 with a byte-order mark. In pandas, where "None" and "N/A" must stay text:
    pandas.read_csv("messages.csv", keep_default_na=False, na_values=[""])
In R, in any locale:
    read.csv(text=sub("^\\ufeff", "", readLines("messages.csv", encoding="UTF-8")), na.strings="")

Text that starts with = + - @ a tab or an apostrophe has an apostrophe put before it, so that no
spreadsheet runs it. Remove one leading apostrophe to get the text back. A plain number such as -2 or +1
gets none. Text over {MOST_UNITS:,} characters is cut and marked. Prompts and raw replies are only
in the JSON Lines export.
"""


@dataclass(frozen=True)
class Listing:
    """A table whose rows do not belong to matches."""

    name: str
    columns: dict[str, str]
    rows: Iterable[Sequence[Any]]


class Outbox(io.RawIOBase):
    """Collects what the zip writes. It cannot seek, so the zip never goes back to what was sent."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def write(self, data: Any) -> int:
        self._waiting += data
        return len(data)

    def take(self) -> bytes:
        taken, self._waiting = bytes(self._waiting), bytearray()
        return taken


def _wide_batches(matches: QuerySet[Match]) -> list[list[int]]:
    """Most tables have a few short rows for a match, and would spend their time on making queries."""
    narrow = ((ids, len(ids)) for ids in records.batches(matches))
    return [list(chain(*several)) for several in pacing.batches(narrow, _MOST_MATCHES, _MOST_BATCHES)]


def csv_zip(
    matches: QuerySet[Match],
    *,
    real_names: bool = False,
    listings: Sequence[Listing] = (),
    files: Mapping[str, str] | None = None,
) -> Iterator[bytes]:
    batches, outbox = _wide_batches(records.exportable(matches)), Outbox()
    tables = all_sheets()
    counts = dict.fromkeys((table.name for table in tables), 0)
    with ZipFile(outbox, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive:
        for table in tables:
            with archive.open(f"{table.name}.csv", "w", force_zip64=True) as file:
                file.write(header(table.columns))
                unwritten = chain.from_iterable(table.rows(ids, real_names) for ids in batches)
                while rows := list(islice(unwritten, _ROWS_AT_ONCE)):
                    counts[table.name] += len(rows)
                    file.write(lines(rows))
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
