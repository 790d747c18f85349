"""Finds the commands of a reply that has none in brackets, and puts the brackets in."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from games.rules.reader import json_replies
from games.rules.reader.commands import LABELS
from games.rules.reader.json_replies import SPOKEN_KEY, WEIGHING_KEY
from games.rules.text import clean

# Whether these words would be a whole command if they stood in brackets.
IsCommand = Callable[[str], bool]

_LEAD = re.compile(rf"(?>(?:[\s*_`#>\"'“•(-]|\d{{1,2}}[.)] )*)(?:{LABELS}[*_]*+[:：][\s*_`\"'“]*+)?", re.IGNORECASE)
_BOLD = re.compile(r"\*\*|__|`")
_FENCE = re.compile(r"```(?:json)?", re.IGNORECASE)
_MOVE_KEY = re.compile(r"accept|give|get|(?:counter.?)?offer|\w*bids|bid|broadcasts?|whispers?", re.IGNORECASE)
_MOVE_LABEL = re.compile(rf"{LABELS}s?|vote|counter|deny|whisper to \w.*", re.IGNORECASE)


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


def in_json(text: str, is_command: IsCommand, as_speech: Callable[[str], str] = str) -> str:
    """The text with its JSON object replaced by what that says aloud and commands. Its other fields are private."""
    found = json_replies.find(text) if "{" in text else None
    if found is None:
        return text
    spoken, commands, unread = _sorted(found.fields, is_command)
    has_message = bool(spoken) or any(map(SPOKEN_KEY.fullmatch, found.fields))
    if not has_message and "[" in found.before + found.after and not found.is_broken:
        commands, unread = [], []
    if not (has_message or commands or any(map(WEIGHING_KEY.search, found.fields))):
        return text
    parts = (found.before, *map(as_speech, filter(None, spoken)), *commands, *unread, found.after)
    return "\n".join(filter(None, map(str.strip, parts)))


def _sorted(fields: dict[str, Any], is_command: IsCommand) -> tuple[list[str], list[str], list[str]]:
    """What is said, the commands, and the fields that look like part of a move but are no command."""
    spoken: list[str] = []
    commands: list[str] = []
    unread = []
    # Beside a message, a field that is named for no part of a move is private, whatever it holds.
    has_message = any(SPOKEN_KEY.fullmatch(key) for key, _ in _fields("", fields))
    for name, field in fields.items():
        count = len(commands)
        for key, value in _fields("", {name: field}):
            is_spoken = SPOKEN_KEY.fullmatch(key) and (SPOKEN_KEY.fullmatch(name) or _MOVE_LABEL.fullmatch(name))
            if has_message and not (is_spoken or _MOVE_KEY.fullmatch(key) or _MOVE_LABEL.fullmatch(key)):
                continue
            if command := "[" not in value and (
                command_on(value, is_command) or command_on(f"{key}: {value}", is_command)
            ):
                commands.append(command)
            elif is_spoken:
                spoken.append(value)
            elif "[" in value:
                commands.append(value)
        if field and len(commands) == count and _MOVE_KEY.fullmatch(name):
            unread.append(f'"{name}": {json.dumps(_without_words(field) if isinstance(field, dict | list) else field)}')
    return spoken, commands, unread


def _without_words(value: Any) -> Any:
    """What was not read may be heard, and a remark inside it may be private."""
    if isinstance(value, dict):
        return {name: _without_words(each) for name, each in value.items() if not isinstance(each, str)}
    return list(map(_without_words, value)) if isinstance(value, list) else "…" if isinstance(value, str) else value


def _fields(key: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, each in value.items():
            if not WEIGHING_KEY.search(name):
                yield from _fields(clean(name[:40]).replace("_", " "), each)
    elif isinstance(value, list):
        for each in value:
            yield from _fields(key, each)
    elif type(value) in (str, int):
        yield key, clean(str(value)).strip()
