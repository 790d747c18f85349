"""Writes a typed move as a reply that a text player could have given."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from games.rules.core import Event
from games.rules.referee import Position, Referee, Result
from games.rules.talk import all_words_of

# A reader looks for these before it looks for JSON.
_ESCAPED = {ord(mark): f"\\u{ord(mark):04x}" for mark in "<&[［◁"}


def as_reply(referee: Referee, position: Position[Any], seat: int, move: Any) -> str | None:
    """One that has the same effect. None if the game has no way to write it."""
    if referee.game.write is None:
        return None
    wanted = referee.play(position, seat, move)
    commands, fields = referee.game.write(referee.game.view(position.state, seat), move)
    replies = [said if referee.prompt_version == 1 else f"<move>{said}</move>" for said in (commands, _as_json(fields))]
    rulings = {reply: referee.play_text(position, seat, reply) for reply in replies}
    alike = (
        reply
        for reply, ruling in rulings.items()
        if ruling.result == Result.PLAYED and _effect(ruling.events) == _effect(wanted.events)
    )
    # Readers drop odd spaces from the ends of a message, so there may be none that leaves the same budget.
    return max(alike, key=lambda reply: rulings[reply].position == wanted.position, default=None)


def _as_json(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_as_json(name)}: {_as_json(each)}" for name, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_json, value))}]"
    return json.dumps(value, ensure_ascii=False).translate(_ESCAPED)


def _effect(events: Sequence[Event]) -> list[Event]:
    """As people see it. In some games, the text of a message also holds the move's commands."""
    seen = []
    for event in events:
        if event.kind != "message":
            seen.append(event)
        elif words := all_words_of(event).strip():
            seen.append(replace(event, data={"words": words, "to": event.data["to"]}))
    return seen
