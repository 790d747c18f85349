"""Writes a typed move as a reply that a text player could have given."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from games.rules.core import Event
from games.rules.referee import Position, Referee, Result

# A reader looks for these before it looks for JSON.
_ESCAPED = {ord(mark): f"\\u{ord(mark):04x}" for mark in "<&[［◁"}


def as_reply(referee: Referee, position: Position[Any], seat: int, move: Any) -> str | None:
    """One that has the same effect. None if the game has no way to write it."""
    if referee.game.write is None:
        return None
    wanted = _effect(referee.play(position, seat, move).events)
    commands, fields = referee.game.write(referee.game.view(position.state, seat), move)
    for said in (commands, _as_json(fields)):
        reply = said if referee.prompt_version == 1 else f"<move>{said}</move>"
        ruling = referee.play_text(position, seat, reply)
        if ruling.result == Result.PLAYED and _effect(ruling.events) == wanted:
            return reply
    return None


def _as_json(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{name}": {_as_json(each)}' for name, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_json, value))}]"
    return json.dumps(value, ensure_ascii=False).translate(_ESCAPED)


def _effect(events: Sequence[Event]) -> list[Event]:
    """As people see it. In some games, the text of a message also holds the move's commands."""
    seen = (
        replace(event, data=event.data | {"text": event.data["prose"]}) if "prose" in event.data else event
        for event in events
    )
    return [event for event in seen if event.kind != "message" or event.data["text"]]
