"""Finds the JSON object in a reply, and reads its fields as typed values."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from games.rules.core import InvalidMove, JsonObject
from games.rules.text import amount, clean, excerpt, trim

THINKING, MESSAGE = "thinking", "message"
SPOKEN_KEY = re.compile(
    r"(?:(?:public|spoken|my).?)?(?:message|say|speech|text|chat|reply|response|content|dialogue|statement)"
    r"(?:.?to.?(?:all|everyone|opponent))?",
    re.IGNORECASE,
)
WEIGHING_KEY = re.compile(
    r"reason|th(?:ought|ink)|analy|plan|strateg|monolog|option|alternat|draft|previous|opponent|their", re.I
)
BROKEN = "Your JSON is broken, so only part of it could be read. Write one whole object."

_OPENS = re.compile(r"""\{\s*+(?:["'“][^"'”\n]{1,40}+["'”]|\w{1,40}+)\s*+:""")
_WRAPPER_OPENS = re.compile(r"(?:```(?:json)?\s*+)?(?P<list>\[\s*+)?\Z", re.IGNORECASE)
_STRING_FIELD = re.compile(
    r"""\b(\w{1,40}+)["'”]?\s*+:\s*+(?:"((?>(?:[^"\\]|\\.)*))|'((?>(?:[^'\\]|\\.)*))|“([^”]*+))""", re.DOTALL
)
_WRAPPER_KEYS = ("parameters", "move", "action")
_DECODER = json.JSONDecoder(strict=False)
# Each try may read to the end of the text, and reading has to stay linear.
_MOST_TRIES = 4
_LONGEST_WRAPPER = 24
_DEEPEST = 12


@dataclass(frozen=True, slots=True)
class Found:
    fields: JsonObject
    # The text around it, without a code fence.
    before: str
    after: str
    # If so, the fields are only those that held text, as far as they go.
    is_broken: bool = False

    @property
    def is_alone(self) -> bool:
        return not (self.before or self.after or self.is_broken)


def find(text: str) -> Found | None:
    """Of several objects, the last: models write drafts first. One inside a command's brackets is part of that."""
    found, position = None, 0
    for _ in range(_MOST_TRIES):
        if not (opening := _OPENS.search(text, position)):
            break
        start = opening.start()
        wrapper = _WRAPPER_OPENS.search(text, max(position, start - _LONGEST_WRAPPER), start)
        assert wrapper
        before, position = text[: wrapper.start()], opening.end()
        if before.count("[") > before.count("]"):
            continue
        fields, end, is_broken = _object_at(text, start)
        if fields and _is_quoted(text, start, end, fields):
            position = end
        elif fields:
            after = text[end:].strip().removeprefix("]" if wrapper["list"] else "").strip().removeprefix("```")
            found, position = Found(fields, found.before if found else trim(before), trim(after), is_broken), end
    return found


def _is_quoted(text: str, start: int, end: int, fields: JsonObject) -> bool:
    """In mid-sentence it is part of what is said, unless it seems to hold a secret."""
    before, after = text[:start].rpartition("\n")[2], text[end:].partition("\n")[0].partition("[")[0]
    return all(any(map(str.isalpha, side)) for side in (before, after)) and not any(map(WEIGHING_KEY.search, fields))


def _object_at(text: str, start: int) -> tuple[JsonObject, int, bool]:
    with suppress(ValueError, RecursionError):
        fields, end = _DECODER.raw_decode(text, start)
        # As in a call to a tool.
        if isinstance(arguments := fields.get("arguments"), str) and arguments.lstrip().startswith("{"):
            arguments = json.loads(arguments)
        fields = arguments if isinstance(arguments, dict) else fields
        if _is_shallow(fields):
            return fields, end, False
    # Read as plain text, a broken object would tell the table its private fields.
    fields = {field[1]: _unescaped(field[field.lastindex or 0]) for field in _STRING_FIELD.finditer(text, start)}
    is_a_reply = any(SPOKEN_KEY.fullmatch(name) or WEIGHING_KEY.search(name) for name in fields)
    return fields if is_a_reply else {}, len(text), True


def _is_shallow(fields: JsonObject) -> bool:
    """So that whatever walks through it needs no guard against recursion."""
    level: list[Any] = [fields]
    for _ in range(_DEEPEST):
        inner = (each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list))
        level = [value for values in inner for value in values]
    return not level


def _unescaped(written: str) -> str:
    with suppress(ValueError):
        return str(_DECODER.decode(f'"{written}"'))
    return written.replace("\\'", "'")


def flattened(fields: JsonObject) -> JsonObject:
    """With its names in lower case, and with a move that has an object of its own beside the rest."""
    named = {name.lower(): value for name, value in fields.items()}
    for name in _WRAPPER_KEYS:
        if isinstance(inner := named.get(name), dict):
            del named[name]
            named |= {key.lower(): value for key, value in inner.items()}
    return named


def field_like(fields: JsonObject, pattern: str) -> Any:
    """The first that has such a name and is filled in. Models that are given no schema choose their own names."""
    filled = (
        value for name, value in fields.items() if re.fullmatch(pattern, name) and value not in (None, "", [], {})
    )
    return next(filled, None)


def with_tags_hidden(text: str) -> str:
    """For a reply that is one object with a message: a tag in any other field is only part of that field."""
    found = find(text)
    if not (found and found.is_alone and any(map(SPOKEN_KEY.fullmatch, found.fields))):
        return text
    pairs = ((name, json.dumps({name: value}, ensure_ascii=False)[1:-1]) for name, value in found.fields.items())
    return (
        "{"
        + ", ".join(pair if SPOKEN_KEY.fullmatch(name) else pair.replace("<", "\\u003c") for name, pair in pairs)
        + "}"
    )


def thinking_in(fields: JsonObject) -> str:
    return "\n".join(
        clean(value) for name, value in fields.items() if isinstance(value, str) and WEIGHING_KEY.search(name)
    )


def message_in(fields: JsonObject) -> str | None:
    """None if there is no such field."""
    names = [name for name in fields if SPOKEN_KEY.fullmatch(name) and fields[name] is not None]
    if not names:
        return None
    name = MESSAGE if MESSAGE in names else names[0]
    written = fields[name].get("text") if isinstance(fields[name], dict) else fields[name]
    return trim(clean(checked(written, str, name)))


_KINDS = {str: "text", list: "a list", dict: "an object", bool: "true or false"}


def checked(value: Any, kind: type, name: str) -> Any:
    if not isinstance(value, kind):
        raise InvalidMove(f'"{name}" must be {_KINDS[kind]}, not {quoted(value)}.')
    return value


def number(value: Any, name: str) -> int:
    """0 or a positive whole number, also in quotes."""
    return amount(clean(value) if isinstance(value, str) else _written(value), f'"{name}"')


def quoted(value: Any) -> str:
    return excerpt(clean(value) if isinstance(value, str) else _written(value))


def _written(value: Any) -> str:
    return "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else json.dumps(value)
