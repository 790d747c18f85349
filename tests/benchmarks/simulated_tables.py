"""Agents whose strength is known. `python -m tests.benchmarks.simulated_tables` prints how the ranking does."""

from random import Random
from statistics import fmean

from games.agents.contests import schedules
from games.research.benchmarks import ranking


def drawn(strengths, deals, rng):
    """Each deal has its luck. A fifth of an agent's deals are disasters, and its meetings share out a few votes."""
    table = {name: {} for name in strengths}
    for deal in range(deals):
        luck, votes = rng.gauss(0, 30), dict.fromkeys(strengths, 0)
        lineups = schedules.in_a_ring({name: name for name in strengths}, 3, str(rng.random()), both_ways=True)
        for lineup in lineups:
            for voter in range(3):
                votes[lineup[(voter + rng.choice((1, 2))) % 3]] += 100 * len(strengths) / (3 * len(lineups))
        for name, strength in strengths.items():
            at_panel = luck + rng.gauss(0, 25) - rng.expovariate(1 / 80) * (rng.random() < 0.2)
            table[name][deal] = strength + (2 * at_panel + votes[name]) / 3
    return table


def false_alarms(agents, deals, runs):
    rng, copies = Random(1), dict.fromkeys(map(str, range(agents)), 0)
    return fmean(any(pair.is_told_apart for pair in ranking.rank(drawn(copies, deals, rng))[1]) for _ in range(runs))


def recovered(deals, runs):
    """Of four agents that are 25 apart: how often the whole order is right, and how often a pair is called wrongly."""
    rng, found = Random(2), []
    for _ in range(runs):
        places, pairs = ranking.rank(drawn({"d": 75, "c": 50, "b": 25, "a": 0}, deals, rng))
        is_wrong = any(pair.is_told_apart and pair.first < pair.second for pair in pairs)
        found.append(([place.agent for place in places] == list("dcba"), is_wrong))
    return [fmean(column) for column in zip(*found, strict=True)]


if __name__ == "__main__":
    for agents, runs in ((2, 10_000), (4, 2000), (8, 1000)):
        print(agents, "copies:", *(f"{false_alarms(agents, deals, runs):.1%}" for deals in (4, 12, 40)), flush=True)
    print("order:", *(f"{recovered(deals, 300)[0]:.0%}" for deals in (4, 12, 40)))
