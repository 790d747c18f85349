"""Reads a prompt or a suite from a text file, however an editor has saved it."""

import re
from pathlib import Path

from games.research.archive.reading import encoding_of

_NOT_PLAIN = {b"PK\x03\x04": "a Word file or a zip", b"{\\rtf": "rich text", b"%PDF": "a PDF"}
# Bytes that could not be decoded, and the zeros of UTF-16 without its mark.
_UNREADABLE = re.compile("[\x00\udc80-\udcff]")


def read_text(path: Path, what: str, most_bytes: int = 1_000_000) -> str:
    """Raises ValueError, naming the cause."""
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
    for start, kind in _NOT_PLAIN.items():
        if raw.startswith(start):
            raise ValueError(f"{path} is {kind}. Save the {what} as plain text, in UTF-8.")
    if len(raw) > most_bytes:
        raise ValueError(f"{path} is too long for a {what}.")
    try:
        text = raw.decode(encoding_of(raw), "surrogateescape")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is cut short or damaged. Save it again, in UTF-8.") from None
    if found := _UNREADABLE.search(text):
        line = len(text[: found.end()].splitlines())
        raise ValueError(f"Line {line} of {path} is not UTF-8. Save the file in UTF-8.")
    # Files that were joined carry a mark in the middle, and old Windows tools end one with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")
