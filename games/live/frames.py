"""Reads a frame from a page."""

import json
from dataclasses import dataclass, field

from games.play.errors import Refused

MAX_FRAME_BYTES = 512 * 1024
_MAX_FIELDS = 64


@dataclass(frozen=True)
class Frame:
    kind: str
    turn: int = 0
    fields: dict[str, str] = field(default_factory=dict)


def read_frame(text: str | None) -> Frame:
    if text is None:
        raise Refused("The server reads text frames, not binary ones.")
    if len(text.encode()) > MAX_FRAME_BYTES:
        raise Refused(f"That is too large to send: the limit is {MAX_FRAME_BYTES // 1024} KiB.")
    try:
        frame = json.loads(text)
    except (ValueError, RecursionError):
        raise Refused("The frame is not valid JSON.") from None
    if not isinstance(frame, dict) or frame.get("type") not in ("move", "back", "ping"):
        raise Refused("The frame must be an object whose type is move, back or ping.")
    if frame["type"] != "move":
        return Frame(frame["type"])
    turn, fields = frame.get("turn"), frame.get("fields")
    if type(turn) is not int:
        raise Refused("A move must name its turn with a whole number.")
    if not (isinstance(fields, dict) and len(fields) <= _MAX_FIELDS and all(type(v) is str for v in fields.values())):
        raise Refused(f"A move's fields must be an object of at most {_MAX_FIELDS} strings.")
    return Frame("move", turn, fields)
