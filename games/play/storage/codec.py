"""The rules' values as JSON, and back."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from games.rules.core import AnyGame, Event
from games.rules.referee import Position

_EVENTS = TypeAdapter(list[Event])
_moves: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def _position_format(state_type: Any) -> tuple[TypeAdapter[Position[Any]], str]:
    """Also how a stored position starts: with a digest of the fields that its classes have."""
    adapter: TypeAdapter[Position[Any]] = TypeAdapter(Position[state_type])
    shape = hashlib.sha256(json.dumps(adapter.json_schema()).encode()).hexdigest()[:12]
    return adapter, f'{{"shape":"{shape}",'


_positions: Callable[[Any], tuple[TypeAdapter[Position[Any]], str]] = cache(_position_format)


def dump_position(game: AnyGame, position: Position[Any]) -> str:
    adapter, start = _positions(game.state_type)
    return start + adapter.dump_json(position).decode()[1:]


def is_current(game: AnyGame, stored: str) -> bool:
    return stored.startswith(_positions(game.state_type)[1])


def load_position(game: AnyGame, stored: str) -> Position[Any]:
    return _positions(game.state_type)[0].validate_json(stored)


def dump_move(game: AnyGame, move: Any) -> Any:
    return None if move is None else _moves(game.move_type).dump_python(move, mode="json")


def load_move(game: AnyGame, stored: Any) -> Any:
    return _moves(game.move_type).validate_python(stored)


def dump_events(events: list[Event]) -> Any:
    return _EVENTS.dump_python(events, mode="json")


def load_events(stored: Any) -> list[Event]:
    return _EVENTS.validate_python(stored)


def read_events(stored: str) -> list[Event]:
    return _EVENTS.validate_json(stored)
