"""One tidy table of the CSV export. Each column's description goes into the data dictionary."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Model

from games.models import Move, Player

Rows = Iterable[Sequence[Any]]

MATCH = {"match": "The match's id, the same in every export."}
SEAT = "The seat, from 0."
MOVE = "The move's number in the match, from 1."


@dataclass(frozen=True)
class Sheet:
    name: str
    # Descriptions by column. Every table starts with the match.
    columns: dict[str, str]
    # From a batch of match ids, and whether to give real names.
    rows: Callable[[list[int], bool], Rows]


def values(model: type[Model], path: str, ids: list[int], lookups: Iterable[str]) -> Any:
    found = model._default_manager.filter(**{f"{path}in": ids}).order_by(
        f"{path}id", "seat" if model is Player else "pk"
    )
    return found.values_list(f"{path}uid", *lookups)


def of_model(name: str, model: type[Model], path: str, /, **columns: str | tuple[str, str]) -> Sheet:
    """A column is its description, or its lookup and its description."""
    pairs = {column: spec if isinstance(spec, tuple) else (column, spec) for column, spec in columns.items()}
    descriptions = MATCH | {column: description for column, (_, description) in pairs.items()}
    return Sheet(name, descriptions, lambda ids, _: values(model, path, ids, (lookup for lookup, _ in pairs.values())))


def of_events(name: str, game: str, kind: str, /, **columns: str) -> Sheet:
    """A row for each of one game's events of a kind, with these keys of its data. It needs no model."""

    def rows(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
        for uid, number, events in values(Move, "match__", ids, ("number", "events")).filter(match__game=game):
            for event in events:
                if event["kind"] == kind:
                    yield uid, number, event["actor"], *map(event["data"].get, columns)

    return Sheet(name, MATCH | {"move": MOVE, "seat": "Who did it; empty for the game itself."} | columns, rows)
