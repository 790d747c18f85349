"""Finds stretches of someone's words in other texts, in time linear in both."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

BLOCK = "█"
# Shorter stretches, such as "ok, deal", are as much anyone's words as theirs.
SHORTEST_QUOTATION = 12
# A provider's JSON can hold a reply that is JSON itself, and an error can quote that.
_DEEPEST_ESCAPING = 3

_PLAIN = str.maketrans(dict.fromkeys('‘’‚‛ʼ′`"“”„‟″«»', "'") | dict.fromkeys("‐‑‒–—−", "-") | {"ı": "i"})
_SPACES = re.compile(r"\s+")
_SPACES_OR_CHARACTER = re.compile(r"(\s+)|.", re.DOTALL)
_HEX = "[0-9a-fA-F]"
_ESCAPE = re.compile(rf"\\u[dD][89abAB]{_HEX}{{2}}\\u[dD][c-fC-F]{_HEX}{{2}}|\\u{_HEX}{{4}}|\\[\"'\\/bfnrt]")
_ESCAPE_OR_CHARACTER = re.compile(rf"{_ESCAPE.pattern}|.", re.DOTALL)
_NO_LINE_BREAK = re.compile("[^\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")

Span = tuple[int, int]


def blacked_out(text: str) -> str:
    # Of the same length, since a game may charge for it and the match must still replay.
    return BLOCK * len(text)


def blacked_out_by_line(text: str) -> str:
    return _NO_LINE_BREAK.sub(BLOCK, text)


def stretches(text: str) -> set[str]:
    """Every longer quotation is a run of these."""
    folded = _folded(text)
    return {folded[start : start + SHORTEST_QUOTATION] for start in _starts(folded)}


@dataclass(frozen=True)
class Quotations:
    """As telling as the words themselves, so it is never stored."""

    stretches: frozenset[str]

    def are_in(self, text: str) -> bool:
        return any(self._spans(text, _DEEPEST_ESCAPING))

    def removed_from(self, text: str) -> str:
        """The text keeps its length and its lines."""
        parts, done = [], 0
        for start, end in sorted(self._spans(text, _DEEPEST_ESCAPING)):
            if end > done:
                parts += [text[done:start], blacked_out_by_line(text[max(start, done) : end])]
                done = end
        return "".join([*parts, text[done:]])

    def _spans(self, text: str, depth: int) -> Iterator[Span]:
        folded, size = _folded(text), SHORTEST_QUOTATION
        if found := [start for start in _starts(folded) if folded[start : start + size] in self.stretches]:
            origins = _origins(text)
            yield from ((origins[start][0], origins[start + size - 1][1]) for start in found)
        if depth and _ESCAPE.search(text) and (inner := list(self._spans(_ESCAPE.sub(_unescaped, text), depth - 1))):
            edges = [*(each.start() for each in _ESCAPE_OR_CHARACTER.finditer(text)), len(text)]
            yield from ((edges[start], edges[end]) for start, end in inner)


def _starts(folded: str) -> range:
    return range(len(folded) - SHORTEST_QUOTATION + 1)


def _folded(text: str) -> str:
    """Without what changes when words are typed again: case, white space, and the shapes of quotes and dashes."""
    return _SPACES.sub(" ", text.casefold().translate(_PLAIN))


def _origins(text: str) -> list[Span]:
    """Where each character of the folded text comes from."""
    pieces = _SPACES_OR_CHARACTER.finditer(text)
    return [each.span() for each in pieces for _ in (" " if each[1] else each[0].casefold())]


def _unescaped(escape: re.Match[str]) -> str:
    # Python's SDKs put this one in their errors.
    return "'" if escape[0] == "\\'" else str(json.loads(f'"{escape[0]}"'))
