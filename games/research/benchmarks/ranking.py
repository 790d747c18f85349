"""Ranks agents by a figure for each deal, and says which can be told apart."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from math import comb
from statistics import fmean

from games.research.stats import intervals
from games.research.stats.dependence import DEAL, Shared, Shares
from games.research.stats.intervals import LEVEL, Estimate, Point

MOST_DEALS_FORESEEN = 10_000
_DIGITS = 6

ByDeal = Mapping[int, float]


@dataclass(frozen=True)
class Pair:
    """The first is ranked no lower."""

    first: str
    second: str
    deals: int
    difference: Estimate | None
    is_told_apart: bool
    # None if that cannot be said, or is too many.
    more_deals: int | None


@dataclass(frozen=True)
class Place:
    agent: str
    rank: int
    # Those that its pairs leave open.
    best: int
    worst: int


def of_deal(deal: int) -> Shares:
    return frozenset({Shared(DEAL, deal)})


def points(values: ByDeal) -> list[Point]:
    return [Point(value, of_deal(deal)) for deal, value in sorted(values.items())]


def rank(agents: Mapping[str, ByDeal]) -> tuple[list[Place], list[Pair]]:
    """Each agent has at least one deal. Equal means share a rank."""
    means = {agent: round(fmean(values.values()), _DIGITS) for agent, values in agents.items()}
    order = sorted(agents, key=lambda agent: (-means[agent], agent))
    # Bonferroni's: the pairs share one chance of a false alarm.
    level = 1 - (1 - LEVEL) / max(1, comb(len(order), 2))
    pairs = [_compared(first, second, agents, level) for first, second in combinations(order, 2)]
    # On the deals that two share, the lower of them may be the better.
    wins = [
        (pair.first, pair.second) if pair.difference.mean > 0 else (pair.second, pair.first)
        for pair in pairs
        if pair.is_told_apart and pair.difference
    ]
    places = [
        Place(
            agent,
            1 + sum(mean > means[agent] for mean in means.values()),
            1 + sum(loser == agent for _, loser in wins),
            len(order) - sum(winner == agent for winner, _ in wins),
        )
        for agent in order
    ]
    return places, pairs


def _compared(first: str, second: str, agents: Mapping[str, ByDeal], level: float) -> Pair:
    shared = agents[first].keys() & agents[second].keys()
    one, other = (points({deal: agents[agent][deal] for deal in shared}) for agent in (first, second))
    found = intervals.difference(one, other, level=level)
    if found is None or found.low is None or found.high is None:
        return Pair(first, second, len(shared), found, False, None)
    if not found.low <= 0 <= found.high:
        return Pair(first, second, len(shared), found, True, 0)
    needed = intervals.clusters_needed(found, level, MOST_DEALS_FORESEEN)
    return Pair(first, second, len(shared), found, False, needed and max(1, needed - len(shared)))
