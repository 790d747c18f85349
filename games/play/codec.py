"""The rules' values as JSON, and back."""

from typing import Any

from pydantic import TypeAdapter

from games.rules import GAMES
from games.rules.core import AnyGame, Event
from games.rules.referee import Position

_EVENTS = TypeAdapter(list[Event])


_MOVES: dict[str, TypeAdapter[Any]] = {slug: TypeAdapter(game.move_type) for slug, game in GAMES.items()}
_POSITIONS: dict[str, TypeAdapter[Position[Any]]] = {
    slug: TypeAdapter(Position[game.state_type])  # type: ignore[name-defined]
    for slug, game in GAMES.items()
}


def dump_position(game: AnyGame, position: Position[Any]) -> str:
    return _POSITIONS[game.slug].dump_json(position).decode()


def load_position(game: AnyGame, stored: str) -> Position[Any]:
    return _POSITIONS[game.slug].validate_json(stored)


def dump_move(game: AnyGame, move: Any) -> Any:
    return None if move is None else _MOVES[game.slug].dump_python(move, mode="json")


def load_move(game: AnyGame, stored: Any) -> Any:
    return _MOVES[game.slug].validate_python(stored)


def dump_events(events: list[Event]) -> Any:
    return _EVENTS.dump_python(events, mode="json")


def load_events(stored: Any) -> list[Event]:
    return _EVENTS.validate_python(stored)


def read_events(json: str) -> list[Event]:
    return _EVENTS.validate_json(json)
