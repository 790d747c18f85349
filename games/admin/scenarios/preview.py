"""What each role of a scenario will read, and what there is to gain."""

from dataclasses import dataclass, replace
from typing import Any

from games.play.lobby.shelf import Entry
from games.records import records_of
from games.rules import observation
from games.rules.referee import Referee
from games.rules.scenarios.casting import Part, casting_of
from games.studies.classroom.projector import Scatter

_DEALS = 100


@dataclass(frozen=True)
class Role:
    part: Part
    # The game's own, for its panel.
    view: Any
    prompt: str


@dataclass(frozen=True)
class Preview:
    entry: Entry
    roles: list[Role]
    scatter: Scatter | None
    # The least and the most that a table could gain in all, over some deals.
    at_stake: tuple[int, int] | None


def of(entry: Entry) -> Preview:
    game, count = entry.game, len(entry.scenario["roles"])
    referee, seats = Referee.of(next(iter(game.variants)), entry.options, forgiving=True), max(game.seats[0], count)
    states = [referee.start_unchecked(seats, referee.deal(seats, seed)).state for seed in range(_DEALS)]
    casting, records = casting_of(referee.options, seats), records_of(game)
    assert casting
    views = [game.view(states[0], seat) for seat in range(count)]
    roles = [Role(casting.part_of(seat), view, observation.briefing(referee, view)) for seat, view in enumerate(views)]
    scatter = None
    if plot := records.prospects:
        named = {axis: getattr(plot, axis) for axis in ("across", "up")}
        for seat, role in enumerate(casting.roles[:2]):
            named = {axis: label.replace(f"Player {seat}", role) for axis, label in named.items()}
        scatter = Scatter(
            replace(plot, **named), {"One deal": [(across, up) for _, across, up in plot.dots(states[0])]}
        )
    best = [records.lesson(state).best for state in states] if records.lesson else []
    return Preview(entry, roles, scatter, (min(best), max(best)) if best else None)
