"""Finds bracketed commands in free text, in linear time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from games.rules.text import narrowed

# What may lead a command, as in [Action: Accept] or "Final decision: Deny".
LABELS = r"(?:my )?(?:final )?(?:action|answer|choice|command|decision|move|reply|response|verdict)"
FINAL_LABEL = re.compile(
    r"\bfinal(?: (?:action|answer|bids|choice|decision|move|reply|response|verdict)(?: is\b|[*_ ]*+[:：\n\[])|[*_]*+:)",
    re.IGNORECASE,
)
_OPENER = r"(?-i:[\[\\])(?:(?<=\[)|boxed\{(?:\\text(?:bf)?\{)?)"
# Looks ahead for the closer, in the usual case that nothing else opens before it.
_PLAIN = r"(?=(?P<plain>(?<=\[)[^\[\]]*+(?=\])|(?<=\{)[^{}\[\]]*+(?=\}))?)"
_MARKS = r"(?P<marks>\\text(?:bf)?\{|[*_`\"'“‘]*+)"
_BRACKET = re.compile(r"[\[\]]")
_ENDS_OF_WRAPPERS = (*"{[*`\"'“‘$\\", "\\[ ")
_WRAPPER_OPENS = re.compile(r"(?:\\(?:boxed|text|textbf)\{|\\\[ ?|[*`\"'“‘$\\])+\Z")
_WRAPPER_CLOSES = r"(?: ?\\\]|[*`\"'”’$}]){1,12}"
_CLOSES_AT_START = re.compile(_WRAPPER_CLOSES)
_CLOSES_A_LINE = re.compile(_WRAPPER_CLOSES + "$", re.MULTILINE)
_LONGEST_WRAPPER = 24
_MIRROR = str.maketrans("“‘", "”’")


@dataclass(slots=True)
class Command:
    word: str
    # What follows the word: up to the closing bracket or, without one, the end of the line.
    body: str
    closed: bool
    start: int
    end: int


def heads(**words: str) -> re.Pattern[str]:
    """The pattern that `find_commands` takes: each command's name, and how it may be spelled."""
    spellings = "|".join(f"(?P<{name}>{pattern})" for name, pattern in words.items())
    label = rf"(?:{LABELS}\**+\s*+:[\s*]*+)??"
    return re.compile(rf"{_OPENER}{_PLAIN}\s*+{_MARKS}\s*+(?=[a-z]){label}(?:{spellings})(?![^\W\d_])", re.IGNORECASE)


def find_commands(written: str, pattern: re.Pattern[str]) -> list[Command]:
    """The commands in order. What stands inside a closed command is part of it."""
    commands: list[Command] = []
    closer_of: dict[int, int] | None = None
    position, text = 0, narrowed(written)
    while position < len(text) and (head := pattern.search(text, position)):
        start, position = head.span()
        if (close := head.end("plain")) < 0:
            if text[start] != "[":
                continue
            closer_of = _pair_brackets(text) if closer_of is None else closer_of
            close = closer_of.get(start, -1)

        if close < 0:
            following = pattern.search(text, position)
            body = written[position : following.start() if following else len(text)].partition("\n")[0]
            end = position + len(body)
        else:
            body, end = written[position:close], close + 1
            if text[start] != "[" and text.count("{", start, position) == 2 and text.startswith("}", end):
                end += 1
            position = end
            if start and text[start - 1] == "\\":
                body = body.removesuffix("\\")
        if "：" in body and ":" not in body.partition("：")[0]:
            body = body.replace("：", ":", 1)
        marks = head["marks"]
        commands.append(
            Command(head.lastgroup or "", _unmarked(body, marks) if marks else body, close >= 0, start, end)
        )
    return commands


def text_between(text: str, left: Command | None, right: Command | None) -> str:
    """The prose between two commands (None is an end of the text), without their wrapping."""
    prose = text[left.end if left else 0 : right.start if right else len(text)]
    if right and prose.endswith(_ENDS_OF_WRAPPERS):
        prose = prose[: len(prose) - len(_wrapper(prose, len(prose)))]
    if left and text.endswith(_ENDS_OF_WRAPPERS, 0, left.start) and _wrapper(text, left.start).removesuffix("\\"):
        if closers := _CLOSES_AT_START.match(prose):
            return prose[closers.end() :]
        return _CLOSES_A_LINE.sub("", prose.rstrip(), count=1)
    return prose


def outside(text: str, commands: Sequence[Command]) -> str:
    """The text with a line break in place of each of these commands."""
    ends, starts = [0, *(each.end for each in commands)], [*(each.start for each in commands), len(text)]
    return "\n".join([text[end:start] for end, start in zip(ends, starts, strict=True)])


def _pair_brackets(text: str) -> dict[int, int]:
    closer_of: dict[int, int] = {}
    unclosed: list[int] = []
    for bracket in _BRACKET.finditer(text):
        if bracket[0] == "[":
            unclosed.append(bracket.start())
        elif unclosed:
            closer_of[unclosed.pop()] = bracket.start()
    return closer_of


def _wrapper(text: str, end: int) -> str:
    match = _WRAPPER_OPENS.search(text, max(0, end - _LONGEST_WRAPPER), end)
    return match[0] if match else ""


def _unmarked(body: str, marks: str) -> str:
    """Remove the twin of the bold or quote marks that stood before the command's word."""
    twin = "}" if marks.endswith("{") else marks[::-1].translate(_MIRROR)
    first = body.find(twin)
    if 0 <= first <= body.find(":") + 1:
        return body.replace(twin, "", 1)
    return body.rstrip().removesuffix(twin)
