"""Reads a frame from a page."""

import json
import time
from dataclasses import dataclass, field

from games.play.errors import Refused

MAX_FRAME_BYTES = 512 * 1024
_MAX_FIELDS = 64
FRAMES_PER_SECOND = 20
FRAMES_AT_ONCE = 100


class Allowance:
    """A socket's token bucket."""

    def __init__(self) -> None:
        self._frames, self._at = float(FRAMES_AT_ONCE), time.monotonic()

    def spend(self) -> bool:
        now = time.monotonic()
        self._frames = min(FRAMES_AT_ONCE, self._frames + (now - self._at) * FRAMES_PER_SECOND) - 1
        self._at = now
        return self._frames >= 0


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
