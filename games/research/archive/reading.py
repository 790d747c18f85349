"""Reads an export from disk, however an editor or a shell has saved it."""

import codecs
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from games.research.archive import schema
from games.research.archive.schema import Record
from games.rules.text import is_storable

# UTF-32 first: its mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Storable text can hold a NUL or a surrogate only as an escape.
_MAY_HIDE_UNSTORABLE = re.compile(r"\\u(?:0000|[dD])")


class BadFile(Exception):
    pass


def encoding_of(start: bytes) -> str:
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8")


def read_records(path: Path) -> Iterator[tuple[int, Record]]:
    """Each record with its line number. Raises BadFile, naming the line."""
    number, is_empty = 0, True
    try:
        with path.open("rb") as raw:
            start = raw.read(4)
        if start.startswith(b"PK"):
            raise BadFile(f"{path} is a zip. Only a JSON Lines export can be read back.")
        # Bad bytes are let through as surrogates, so that their own line is the one named.
        with path.open(encoding=encoding_of(start), errors="surrogateescape") as lines:
            for number, line in enumerate(lines, start=1):
                # Files that were joined carry a mark in the middle.
                if text := line.removeprefix("\ufeff").strip():
                    is_empty = False
                    yield number, _record(text)
        if is_empty:
            raise BadFile(f"{path} holds no match.")
    except OSError as error:
        raise BadFile(f"Cannot read {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise BadFile(f"Line {number + 1} or one after it is not {error.encoding} text.") from error
    except ValueError as error:
        raise BadFile(f"Line {number}: {error}") from error


def _record(text: str) -> Record:
    if not is_storable(text):
        raise ValueError("it is not UTF-8 text. Save the file as UTF-8.")
    try:
        data = json.loads(text, parse_constant=_refuse)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON ({error.msg}, column {error.colno}). Each match takes one line.") from error
    except RecursionError:
        raise ValueError("it is nested too deeply.") from None
    if not isinstance(data, dict) or data.get("format") != schema.FORMAT:
        raise ValueError("it is not a Parley match.")
    if data.get("version") != schema.VERSION:
        raise ValueError(f"it has format version {data.get('version')!r}, and this release reads {schema.VERSION}.")
    if _MAY_HIDE_UNSTORABLE.search(text) and not _is_storable_throughout(data):
        raise ValueError("it holds a NUL or a lone surrogate, which no export does.")
    try:
        return schema.RECORD.validate_python(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}.") from error


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not JSON.")


def _is_storable_throughout(data: Any) -> bool:
    unseen = [data]
    while unseen:
        value = unseen.pop()
        if isinstance(value, dict | list):
            unseen += [*value, *value.values()] if isinstance(value, dict) else value
        elif isinstance(value, str) and not is_storable(value):
            return False
    return True
