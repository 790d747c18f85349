"""The bots that have a level."""

from collections.abc import Sequence
from random import Random

from games.rules.cast import Level, Opponent
from games.rules.conclave import speaking
from games.rules.conclave.rules import View
from games.rules.conclave.table import Table
from games.rules.core import Event

# How far a level may misjudge a seat's merit, either way. More would scatter the votes into ties.
_MISJUDGING = {Level.EASY: 0.04, Level.MEDIUM: 0.02, Level.EXPERT: 0.0}


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    if view.phase == "discussion":
        return speaking.speak(view, events, opponent, rng)
    return f"[Vote: {_vote(Table(view, events, opponent), rng)}]"


def _vote(table: Table, rng: Random) -> int:
    opponent, promised = table.opponent, table.promised
    if promised is not None and rng.random() < opponent.character.temperament.keeps_word:
        return promised
    error = _MISJUDGING[opponent.level]
    seen = {seat: merit * (1 + rng.uniform(-error, error)) for seat, merit in table.merits.items()}
    # Every bot breaks a tie in the same order, which is drawn anew for each match and so favours no seat.
    return max(seen, key=lambda seat: (seen[seat], opponent.cast[seat].name))
