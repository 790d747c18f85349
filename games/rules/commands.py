"""Finds bracketed commands in free text, in linear time."""

import re
from dataclasses import dataclass

_BRACKET = re.compile(r"[\[\]]|\\boxed\{(?=[^{}\[\]]*+\})")
_WRAPPER_OPENS = re.compile(r"(?:\\(?:boxed|text|textbf)\{|\\\[ ?|[*`\"'“‘$\\])+\Z")
_WRAPPER_CLOSES = r"(?: ?\\\]|[*`\"'”’$}]){1,12}"
_CLOSES_AT_START = re.compile(_WRAPPER_CLOSES)
_CLOSES_AT_END = re.compile(_WRAPPER_CLOSES + r"\Z")
_LONGEST_WRAPPER = 24
_MIRROR = str.maketrans("“‘", "”’")


@dataclass(frozen=True, slots=True)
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
    return re.compile(rf"\s*+(?P<marks>[*_`\"'“‘]*+)\s*+(?:{spellings})(?![^\W\d_])", re.IGNORECASE)


def find_commands(text: str, pattern: re.Pattern[str]) -> list[Command]:
    """The commands in order. What stands inside a closed command is part of it."""
    openers, closer_of = _pair_brackets(text)
    found: list[tuple[int, re.Match[str]]] = []
    position = 0
    for start, inside in openers:
        if start >= position and (head := pattern.match(text, inside)):
            found.append((start, head))
            position = closer_of.get(start, start)

    commands = []
    for index, (start, head) in enumerate(found):
        if closed := start in closer_of:
            end = closer_of[start] + 1
            body = text[head.end() : end - 1]
            if start and text[start - 1] == "\\":
                body = body.removesuffix("\\")
        else:
            limit = found[index + 1][0] if index + 1 < len(found) else len(text)
            body = text[head.end() : limit].partition("\n")[0]
            end = head.end() + len(body)
        commands.append(Command(head.lastgroup or "", _unmarked(body, head["marks"]), closed, start, end))
    return commands


def text_between(text: str, left: Command | None, right: Command | None) -> str:
    """The prose between two commands (None is an end of the text), without their wrapping."""
    prose = text[left.end if left else 0 : right.start if right else len(text)]
    if right:
        prose = prose[: len(prose) - len(_wrapper(prose, len(prose)))]
    if left and _wrapper(text, left.start).removesuffix("\\"):
        if closers := _CLOSES_AT_START.match(prose):
            return prose[closers.end() :]
        return _CLOSES_AT_END.sub("", prose.rstrip())
    return prose


def _pair_brackets(text: str) -> tuple[list[tuple[int, int]], dict[int, int]]:
    openers: list[tuple[int, int]] = []
    closer_of: dict[int, int] = {}
    unclosed: list[int] = []
    for bracket in _BRACKET.finditer(text):
        if bracket[0] == "]":
            if unclosed:
                closer_of[unclosed.pop()] = bracket.start()
            continue
        openers.append(bracket.span())
        if bracket[0] == "[":
            unclosed.append(bracket.start())
        else:
            closer_of[bracket.start()] = text.index("}", bracket.end())
    return openers, closer_of


def _wrapper(text: str, end: int) -> str:
    match = _WRAPPER_OPENS.search(text, max(0, end - _LONGEST_WRAPPER), end)
    return match[0] if match else ""


def _unmarked(body: str, marks: str) -> str:
    """Remove the twin of the bold or quote marks that stood before the command's word."""
    if not marks:
        return body
    twin = marks[::-1].translate(_MIRROR)
    first = body.find(twin)
    if 0 <= first <= body.find(":") + 1:
        return body.replace(twin, "", 1)
    return body.rstrip().removesuffix(twin)
