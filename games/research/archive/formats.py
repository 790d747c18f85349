from collections.abc import Callable, Iterator
from dataclasses import dataclass

from games.research.archive.csv_zip import csv_zip
from games.research.archive.records import json_lines


@dataclass(frozen=True)
class Format:
    write: Callable[..., Iterator[bytes]]
    file_name: str
    content_type: str


FORMATS = {
    "jsonl": Format(json_lines, "parley-matches.jsonl", "application/jsonl"),
    "csv": Format(csv_zip, "parley-tables.zip", "application/zip"),
}
