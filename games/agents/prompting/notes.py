"""Takes a model's notes out of its reply, before any game reads it. Whatever may be notes stays private."""

import re
from dataclasses import dataclass

from games.play.series.memory import MOST_NOTES
from games.rules.reader import json_replies, structured
from games.rules.text import clean

_TAG = re.compile(
    r"(?:\\?<|&lt;)\s*+(?P<closes>[/\\]?)\s*+notes?(?:\s++\w++=[^<>]{0,80}+)?\s*+(?:\\?>|&gt;)"
    r"|(?P<square>\[(?P<ends>/?)notes\])",
    re.IGNORECASE,
)
_END_OF_REASONING = re.compile(
    r"<\s*+/\s*+(?:seed:)?(?:think|thinking|thought|reasoning)\s*+>|[\[［◁]/think[\]］▷]|<\|end_of_thought\|>"
    r"|<\|channel\|>\s*+final",
    re.IGNORECASE,
)
_START_OF_MOVE = re.compile(r"<(?:move|answer)>", re.IGNORECASE)
_END_OF_MOVE = re.compile(r"</(?:move|answer)>", re.IGNORECASE)
# As in a reply that repeats the instruction.
_PLACEHOLDERS = ("…", "...")


@dataclass(frozen=True)
class Noted:
    # For the game to read.
    rest: str
    # All that was taken out, as it was written.
    private: str
    # None leaves the seat's notes as they were.
    notes: str | None


@dataclass(frozen=True)
class _Block:
    start: int
    end: int
    # None if it is private, but not clearly meant to be kept.
    notes: str | None


def taken_from_json(reply: str) -> Noted:
    """For a seat that replies by schema. No game reads the field, so it can stay."""
    found = json_replies.find(reply)
    if found is None:
        return taken_from(reply)
    written = found.fields.get(structured.NOTES)
    notes = _tidied(clean(written)) if isinstance(written, str) else ""
    return Noted(reply, "", notes or None)


def taken_from(reply: str) -> Noted:
    rest, private, notes, done = [], [], None, 0
    # What a model drafts while it reasons is not its last word.
    answer_starts = max((tag.end() for tag in _END_OF_REASONING.finditer(reply)), default=0)
    for block in _blocks(reply):
        rest.append(reply[done : block.start])
        private.append(reply[block.start : block.end])
        done = block.end
        if block.notes is not None and block.end >= answer_starts and block.notes.strip() not in _PLACEHOLDERS:
            notes = _tidied(block.notes)
    return Noted("".join([*rest, reply[done:]]), "\n".join(private), notes)


def _blocks(reply: str) -> list[_Block]:
    blocks: list[_Block] = []
    tags = list(_TAG.finditer(reply))
    for tag, following in zip(tags, [*tags[1:], None], strict=False):
        done = blocks[-1].end if blocks else 0
        if tag.start() < done:
            continue
        if _closes(tag):
            blocks.append(_never_opened(reply, done, tag))
        elif following and _closes(following):
            blocks.append(_Block(tag.start(), following.end(), reply[tag.end() : following.start()]))
        else:
            blocks.append(_never_closed(reply, tag, following.start() if following else len(reply)))
    return blocks


def _closes(tag: re.Match[str]) -> bool:
    return bool(tag["closes"] or tag["ends"])


def _never_opened(reply: str, earliest: int, closer: re.Match[str]) -> _Block:
    ends = (
        tag.end() for end in (_END_OF_MOVE, _END_OF_REASONING) for tag in end.finditer(reply, earliest, closer.end())
    )
    return _Block(max(ends, default=earliest), closer.end(), None)


def _never_closed(reply: str, opener: re.Match[str], latest: int) -> _Block:
    """It runs up to the move, if there is one. In mid-line, the tag is only being talked about."""
    stops = (stop.search(reply, opener.end(), latest) for stop in (_START_OF_MOVE, _END_OF_REASONING))
    end = min((stop.start() for stop in stops if stop), default=latest)
    is_meant = not opener["square"] and reply[max(0, opener.start() - 1) : opener.start()] in ("", "\n", ">")
    text = reply[opener.end() : end]
    return _Block(opener.start(), end, text if is_meant and text.strip() else None)


def _tidied(notes: str) -> str:
    return "\n".join(filter(None, map(str.strip, notes.splitlines())))[:MOST_NOTES].rstrip()
