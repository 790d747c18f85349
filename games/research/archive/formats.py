from collections.abc import Callable, Iterator
from dataclasses import dataclass

from games.research.archive import training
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
# Only the command writes these, since it alone can be asked for a study's participants.
FOR_TRAINING = {
    "chat": Format(training.chats, "parley-chats.jsonl", "application/jsonl"),
    "pairs": Format(training.pairs, "parley-pairs.jsonl", "application/jsonl"),
}
