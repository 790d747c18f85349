"""What each game's events become: rows that a researcher can query, and tables of the CSV export.

A game names its module in `Game.records`. That module's `RECORDS` is all that shared code knows of them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

from games.models import Move
from games.play.locking import Table
from games.records.sheets import Sheet
from games.rules.core import AnyGame, Event


@dataclass(frozen=True)
class Plot:
    """How a projector draws a room's finished matches, or the scenario editor a deal."""

    title: str
    across: str
    up: str
    # From a state: a seat, or None for the whole match, and where its dot goes.
    dots: Callable[[Any], Iterable[tuple[int | None, float, float]]]
    # What it means to be on the line where both axes are equal. Empty if they are not on one scale.
    diagonal: str = ""


@dataclass(frozen=True)
class Lesson:
    """What a table made of its deal, for a class."""

    reached: int
    best: int
    # Each with what it would have added, in words that call the seats "Player 0" and so on.
    missed: list[tuple[int, str]]


@dataclass(frozen=True)
class Records:
    # By kind of event. A kind that is not listed stays in the log alone.
    of_deal: Mapping[str, Callable[[Table, Event], None]] = field(default_factory=dict)
    of_move: Mapping[str, Callable[[Table, Move, Event], None]] = field(default_factory=dict)
    # However the match ends.
    at_close: Callable[[Table], None] = lambda table: None
    sheets: Sequence[Sheet] = ()
    plot: Plot | None = None
    # From the last state.
    lesson: Callable[[Any], Lesson] | None = None
    # What there is to gain, from the first state.
    prospects: Plot | None = None


def records_of(game: AnyGame) -> Records:
    return _imported(game.records)


@cache
def _imported(module: str) -> Records:
    records: Records = import_module(module).RECORDS
    return records
