"""Finds the commands of a reply that has none in brackets, and puts the brackets in."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from games.rules.commands import LABELS
from games.rules.text import clean

# Whether these words would be a whole command if they stood in brackets.
IsCommand = Callable[[str], bool]

_LEAD = re.compile(rf"(?:[\s*_`#>\"'“•(-]|\d{{1,2}}[.)] )*+(?:{LABELS}[*_]*+[:：][\s*_`\"'“]*+)?", re.IGNORECASE)
_BOLD = re.compile(r"\*\*|__|`")
_FENCE = re.compile(r"```(?:json)?", re.IGNORECASE)
_SPOKEN_KEY = re.compile(r"message|say|speech|text|chat|reply|response", re.IGNORECASE)
_MOVE_KEY = re.compile(r"accept|give|get|(?:counter.?)?offer|bids?|broadcasts?|whispers?", re.IGNORECASE)
_WEIGHING_KEY = re.compile(r"reason|th(?:ought|ink)|analy|plan|option|alternat|draft|previous|opponent|their", re.I)


def command_on(line: str, is_command: IsCommand) -> str | None:
    """The line as a bracketed command, if it is nothing else."""
    lead = _LEAD.match(line)
    assert lead
    words = _BOLD.sub("", line[lead.end() :]).strip()
    if lead[0].endswith(('"', "'", "“", "(", "*", "_")):
        words = words.rstrip("\"'”)*_. ")
    return f"[{words}]" if words and is_command(words) else None


def in_closing_lines(text: str, is_command: IsCommand) -> str | None:
    lines, commands = text.split("\n"), []
    while lines:
        if lines[-1].strip(" `"):
            if not (command := command_on(lines[-1], is_command)):
                break
            commands.append(command)
        lines.pop()
    return _FENCE.sub("", "\n".join([*lines, *reversed(commands)])) if commands else None


def in_any_lines(text: str, is_command: IsCommand) -> str | None:
    return "\n".join([command_on(line, is_command) or line for line in text.split("\n")])


def in_json(text: str, is_command: IsCommand) -> str | None:
    """The text with its JSON object replaced by what that says aloud and commands. Its other fields are private."""
    start, end = text.find("{"), text.rfind("}") + 1
    if start < 0 or '"' not in text or "[" in text[:start] or "[" in text[end:]:
        return None
    try:
        fields = json.loads(text[start:end], strict=False)
        spoken, commands, unread = _sorted(fields, is_command)
    except (ValueError, RecursionError):
        return None
    if not (commands or ((spoken or unread) and any(map(_WEIGHING_KEY.search, fields)))):
        return None
    parts = (_FENCE.sub("", text[:start]), *spoken, *commands, *unread, _FENCE.sub("", text[end:]))
    return "\n".join(filter(None, map(str.strip, parts)))


def _sorted(fields: dict[str, Any], is_command: IsCommand) -> tuple[list[str], list[str], list[str]]:
    """What is said, the commands, and the fields that look like part of a move but are no command."""
    spoken: list[str] = []
    commands: list[str] = []
    unread = []
    for name, field in fields.items():
        count = len(commands)
        for key, value in _fields("", {name: field}):
            if "[" in value:
                commands.append(value)
            elif command := command_on(value, is_command) or command_on(f"{key}: {value}", is_command):
                commands.append(command)
            elif _SPOKEN_KEY.fullmatch(key):
                spoken.append(value)
        if field and len(commands) == count and _MOVE_KEY.fullmatch(name):
            unread.append(f'"{name}": {json.dumps(field)}')
    return spoken, commands, unread


def _fields(key: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, each in value.items():
            if not _WEIGHING_KEY.search(name):
                yield from _fields(clean(name[:40]).replace("_", " "), each)
    elif isinstance(value, list):
        for each in value:
            yield from _fields(key, each)
    elif type(value) in (str, int):
        yield key, clean(str(value)).strip()
