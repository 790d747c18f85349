"""Who sits with whom on one deal. In each schedule, every agent sits in every seat equally often."""

from collections.abc import Mapping, Sequence
from hashlib import sha256
from itertools import combinations

from games.play.lobby import neighbours

Lineup = tuple[str, ...]


def everyone(agents: Sequence[str], players: int, deal: int = 0) -> list[Lineup]:
    """Every combination, and each deal has other neighbours."""
    groups = combinations(agents, players) if len(agents) > players else [tuple(agents)]
    ring = neighbours.ring(min(len(agents), players), deal)
    return [
        tuple(group[ring[(seat + shift) % len(group)]] for seat in range(players))
        for group in groups
        for shift in range(len(group))
    ]


def in_a_ring(lots: Mapping[str, str], players: int, draw: str, *, both_ways: bool) -> list[Lineup]:
    """The agents stand in a ring, and each opens a table of those who come next.

    An agent's place follows from the draw and its own lot alone, so a newcomer changes only the tables that it joins.
    """
    ring = sorted(lots, key=lambda agent: sha256(f"{draw}/{lots[agent]}".encode()).digest())
    rings = [ring, ring[::-1]] if both_ways and len(ring) > 2 else [ring]
    return [_from(each, first, players) for each in rings for first in range(len(each))]


def rivals(panel: Sequence[str], players: int) -> list[Lineup]:
    """The groups of a panel that fill a table's other seats. Each member has as many seats as any other."""
    groups = [_from(panel, first, players - 1) for first in range(len(panel))]
    return list({tuple(sorted(group)): group for group in reversed(groups)}.values())[::-1]


def against(agent: str, panel: Sequence[str], players: int, deal: int) -> list[tuple[int, Lineup]]:
    """Each with the agent's seat. Every second deal mirrors the panel."""
    groups = [group[::-1] if deal % 2 else group for group in rivals(panel, players)]
    return [(seat, _from((agent, *group), -seat, players)) for group in groups for seat in range(players)]


def _from(ring: Sequence[str], first: int, count: int) -> Lineup:
    return tuple(ring[(first + step) % len(ring)] for step in range(count))
