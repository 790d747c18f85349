"""The bots that have a level."""

from collections.abc import Sequence
from random import Random

from games.rules.cast import Level, Opponent
from games.rules.conclave.expert.talk import speaking
from games.rules.conclave.expert.talk.table import Table
from games.rules.conclave.rules import View
from games.rules.core import Event

# How far a level may misjudge a seat's merit, either way.
_MISJUDGING = {Level.EASY: 0.1, Level.MEDIUM: 0.04, Level.EXPERT: 0.0}


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    if view.phase == "discussion":
        return speaking.speak(view, events, opponent, rng)
    return f"[Vote: {_vote(Table(view, events, opponent), rng)}]"


def _vote(table: Table, rng: Random) -> int:
    opponent, promised = table.opponent, table.promised
    if promised is not None and rng.random() < opponent.character.temperament.keeps_word:
        return promised
    # All the bots at a table lean the same way, or their votes would scatter into ties. The cast is new each match.
    leaning, error = Random("".join(character.name for character in opponent.cast)), _MISJUDGING[opponent.level]
    errors = [leaning.uniform(-error, error) for _ in table.view.candidates]
    return max(table.merits, key=lambda seat: (table.merits[seat] * (1 + errors[seat]), opponent.cast[seat].name))
