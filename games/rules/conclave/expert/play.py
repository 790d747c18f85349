"""The bots that have a level."""

from collections.abc import Sequence
from random import Random

from games.rules.cast import Level, Opponent
from games.rules.conclave.expert.talk import speaking
from games.rules.conclave.expert.talk.table import Table
from games.rules.conclave.rules import View
from games.rules.core import Event
from games.rules.meanings import BotMove

# How far a level may misjudge a seat's merit, either way.
_MISJUDGING = {Level.EASY: 0.1, Level.MEDIUM: 0.04, Level.EXPERT: 0.0}
_SAID_SOMETHING = 1


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> BotMove:
    if view.phase == "discussion":
        line = speaking.speak(view, events, opponent, rng)
        return BotMove(line.words, (line,) if line.words else ())
    return BotMove(f"[Vote: {_vote(Table(view, events, opponent), rng)}]")


def _vote(table: Table, rng: Random) -> int:
    opponent, promised = table.opponent, table.promised
    if promised is not None and rng.random() < opponent.character.temperament.keeps_word:
        return promised
    # It breaks its word for any other real speaker, but not for noise or silence.
    others = [seat for seat, merit in table.merits.items() if seat != promised and merit > _SAID_SOMETHING]
    others = table.view.others if promised is None or not others else others
    if judged := [seat for seat in opponent.favourites if seat in others]:
        return judged[0]
    # All the bots at a table lean the same way, or their votes would scatter into ties. The cast is new each match.
    leaning, error = Random("".join(character.name for character in opponent.cast)), _MISJUDGING[opponent.level]
    errors = [leaning.uniform(-error, error) for _ in table.view.candidates]
    return max(others, key=lambda seat: (table.merits[seat] * (1 + errors[seat]), opponent.cast[seat].name))
