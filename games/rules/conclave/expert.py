"""The bots that have a level."""

from collections.abc import Sequence
from random import Random

from games.rules import talk
from games.rules.cast import Opponent
from games.rules.conclave import bots
from games.rules.conclave.rules import View
from games.rules.core import Event


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    if view.phase == "discussion":
        line = bots.greedy(view, events, rng)
        return talk.fresh_line([line] * (len(line) <= view.my_characters_left), talk.already_said(events), rng)
    said = {seat: talk.already_said(event for event in events if event.actor == seat) for seat in view.others}
    return f"[Vote: {max(view.others, key=lambda seat: (len(said[seat]), rng.random()))}]"
