"""What each game's events become: rows that a researcher can query, and tables of the CSV export.

A game names its module in `Game.records`. That module's `RECORDS` is all that shared code knows of them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

from games.models import Move
from games.play.table import Table
from games.records.sheets import Sheet
from games.rules.core import AnyGame, Event


@dataclass(frozen=True)
class Records:
    # By kind of event. A kind that is not listed stays in the log alone.
    of_deal: Mapping[str, Callable[[Table, Event], None]] = field(default_factory=dict)
    of_move: Mapping[str, Callable[[Table, Move, Event], None]] = field(default_factory=dict)
    # However the match ends.
    at_close: Callable[[Table], None] = lambda table: None
    sheets: Sequence[Sheet] = ()


def records_of(game: AnyGame) -> Records:
    return _imported(game.records)


@cache
def _imported(module: str) -> Records:
    records: Records = import_module(module).RECORDS
    return records
