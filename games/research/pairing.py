"""People minus an agent on the same hand: one seat of one deal, under the same treatment."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from statistics import fmean

from games.models import StudyTable
from games.research import measures
from games.research.comparison import PEOPLE, Chart, Observation, chart
from games.research.stats.intervals import Point, bounds_of_difference
from games.research.stats.pooling import Counted
from games.rules import GAMES

# A group's name, and a model's settings, which can change during a pilot.
_Who = tuple[str, str]


@dataclass(frozen=True)
class _Role:
    """Who held a hand, where, and against whom."""

    condition_id: int
    condition: str
    holder: _Who
    rivals: tuple[_Who, ...]

    @property
    def lineup(self) -> list[_Who]:
        return sorted((self.holder, *self.rivals))


_Pair = tuple[str, list[Observation], list[Observation]]


def paired_differences(seats: list[Observation], tables: Mapping[int, StudyTable]) -> list[Chart]:
    pairs = sorted(_pairs(seats, tables), key=lambda pair: pair[0])
    charts = []
    for slug, game in GAMES.items():
        own = [(row, people, agents) for row, people, agents in pairs if people[0].game == slug]
        for name, measure in measures.definitions(game).items():
            points = [(row, point) for row, people, agents in own if (point := _gap(people, agents, name))]
            # A measure of the whole match belongs to neither seat.
            if points and not measure.is_of_match:
                charts.append(chart(f"{game.title}: {measure.label}", points, bounds_of_difference(measure.bounds)))
    return charts


def _gap(people: list[Observation], agents: list[Observation], name: str) -> Point | None:
    ours, theirs = ([seat.point(name) for seat in seats if name in seat.values] for seats in (people, agents))
    if not ours or not theirs:
        return None
    gap = fmean(point.value for point in ours) - fmean(point.value for point in theirs)
    counted = [point.counted for point in (*ours, *theirs) if point.counted]
    # It is of two seats' own rates, which no sample corrects.
    labelling = Counted(gap, 1, any(each.is_model_labelled for each in counted)) if counted else None
    return Point(gap, frozenset().union(*(point.shares for point in (*ours, *theirs))), labelling)


def _pairs(seats: list[Observation], tables: Mapping[int, StudyTable]) -> Iterator[_Pair]:
    for roles in _hands(seats, tables):
        people = [role for role in roles if role.holder[0] == PEOPLE]
        agents = [role for role in roles if role.holder[0] != PEOPLE]
        for person, agent in product(people, agents):
            if row := _row(person, agent):
                yield row, roles[person], roles[agent]


def _row(person: _Role, agent: _Role) -> str | None:
    """None if the two are not comparable. Different contrasts never share a row."""
    if person.condition_id == agent.condition_id and person.lineup == agent.lineup:
        return f"{person.condition}: {PEOPLE} − {agent.holder[0]}"
    if person.rivals == agent.rivals:
        return f"{PEOPLE} ({person.condition}) − {agent.holder[0]} ({agent.condition})"
    return None


def _hands(seats: list[Observation], tables: Mapping[int, StudyTable]) -> list[dict[_Role, list[Observation]]]:
    by_match: defaultdict[int, list[Observation]] = defaultdict(list)
    for seat in seats:
        by_match[seat.match_id].append(seat)
    hands: defaultdict[tuple[str, int], dict[_Role, list[Observation]]] = defaultdict(dict)
    for match_id, seated in by_match.items():
        table = tables[match_id]
        # A stand-in, a filler or a model's lost turn changes whom everyone else at the table faced.
        is_changed = any(seat.is_filler or seat.is_spoilt or seat.values["stand_in_moves"] for seat in seated)
        if table.condition is None or is_changed:
            continue
        treatment = _treatment(table)
        who = {seat.seat: (seat.group, _text(table.model_settings.get(seat.plain_group))) for seat in seated}
        for seat in seated:
            rivals = tuple(sorted(each for place, each in who.items() if place != seat.seat))
            role = _Role(table.condition.pk, table.condition.name, who[seat.seat], rivals)
            hands[treatment, seat.seat].setdefault(role, []).append(seat)
    return list(hands.values())


def _treatment(table: StudyTable) -> str:
    """With the deal. It is read from the match, since a pilot's condition may have changed since."""
    match, instructions = table.match, table.condition.instructions if table.condition else ""
    rules = (match.variant, match.referee.options, match.is_blind, match.turn_seconds, match.prompt_version)
    return _text((*rules, table.told, instructions, match.help, match.seed, match.deal))


def _text(value: object) -> str:
    return json.dumps(value, sort_keys=True)
