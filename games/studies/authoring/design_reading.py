"""Reads a design file, however an editor has saved it, or says what the editor did to it."""

import json
import re
import unicodedata
from decimal import Decimal
from typing import Any

from games.rules.text import is_storable
from games.studies.design.design_file import FORMAT, VERSION

_MOST_DESIGNS = 100
_PLAIN_TEXT = "Save it as plain text, or download it again."
_OTHER_KINDS = {
    b"PK": "This is a zip or a word processor's file. From an export, unpack studies.json and load that.",
    b"{\\rtf": f"This file was saved as rich text. {_PLAIN_TEXT}",
    b"%PDF": "This is a PDF, not a design file.",
    b"\x1f\x8b": "This file is compressed. Unpack it first.",
}


class BadDesign(Exception):
    """Each of its arguments is one cause."""


def decoded(content: bytes) -> str:
    for start, cause in _OTHER_KINDS.items():
        if content.startswith(start):
            raise BadDesign(cause)
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise BadDesign(f"Line {line} is not {error.encoding.upper()} text. Save the file as UTF-8.") from None
    # Old Windows tools end a file with Ctrl-Z.
    return re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00 \t\n")


def designs_in(text: str) -> list[dict[str, Any]]:
    """The one in a design file, or all of those in an export's studies.json."""
    found = _parsed(text)
    if isinstance(found, list) and found and all(isinstance(each, dict) and "conditions" in each for each in found):
        if len(found) > _MOST_DESIGNS:
            raise BadDesign(f"This file has {len(found)} designs, and {_MOST_DESIGNS} is the most.")
        return [_unwrapped(each) if "format" in each else each for each in found]
    # One study, cut out of a studies.json.
    if isinstance(found, dict) and "format" not in found and "launched_at" in found:
        return [found]
    return [_unwrapped(found)]


def _unwrapped(found: Any) -> dict[str, Any]:
    if not isinstance(found, dict) or found.get("format") != FORMAT:
        raise BadDesign(f"This is not a design file: it lacks “format”: “{FORMAT}”, and is no export's studies.json.")
    if (version := found.get("version")) not in (VERSION, str(VERSION)):
        raise BadDesign(f"This file has format version {version}, and this release of Parley reads {VERSION}.")
    return {name: value for name, value in found.items() if name not in ("format", "version")}


def _parsed(text: str) -> Any:
    if not text.strip():
        raise BadDesign("This file is empty.")
    if text.lstrip().startswith("<"):
        raise BadDesign("This is a web page, not a design file. Download the file again.")
    try:
        found = json.loads(text, object_pairs_hook=_once_each, parse_float=_number, parse_constant=_refuse)
        if not is_storable(written := json.dumps(found, ensure_ascii=False, default=str)) or _has_nul(written):
            raise BadDesign("This file holds a NUL or half of a character. Download it again.")
    except json.JSONDecodeError as error:
        raise BadDesign(f"Line {error.lineno}, column {error.colno}: {_cause(text, error)}") from None
    except RecursionError:
        raise BadDesign("This file is nested too deeply to be a design.") from None
    except (ValueError, ArithmeticError):
        raise BadDesign("This file holds a number that is far too long.") from None
    return found


def _has_nul(written: str) -> bool:
    return "\\u0000" in written.replace("\\\\", "")


def _number(text: str) -> int | Decimal:
    """Some editors write 5 as 5.0."""
    number = Decimal(text)
    return int(number) if abs(number) < 10**19 and number == number.to_integral_value() else number


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise BadDesign(f"“{name.encode(errors='replace').decode()}” is given twice in one place. Keep one.")
        found[name] = value
    return found


def _refuse(constant: str) -> None:
    raise BadDesign(f"This file holds {constant}, which is not a number.")


def _cause(text: str, error: json.JSONDecodeError) -> str:
    before, rest = text[: error.pos].rstrip(), text[error.pos :]
    found = rest[:1]
    if not rest.strip() or (error.msg.startswith("Unterminated") and "\n" not in rest):
        return "the file ends too soon. It was cut off, so download it again."
    if found in "“”„‘’«»" or (found == "\n" and before.rstrip(",").endswith(("“", "”"))):
        return f'an editor has turned a straight quotation mark (") into a curly one. {_PLAIN_TEXT}'
    if error.msg.startswith("Invalid control"):
        return "a text is broken by a line break or a tab. Write those as \\n and \\t, and turn off line wrapping."
    if error.msg == "Extra data":
        return "something follows the design. A file holds one design, and nothing else."
    if (found in "]}" and before.endswith(",")) or "trailing comma" in error.msg:
        return "there is a comma after the last entry. Remove it."
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments. Remove this one."
    if rest.startswith("```"):
        return "the design is wrapped in ``` marks. Remove those lines."
    if found == "'":
        return "JSON needs double quotation marks (\"), not single ones (')."
    if not found.isascii():
        return f"there is a {unicodedata.name(found, 'stray character').lower()} here, which JSON does not allow."
    return f"this is not JSON ({error.msg})."
