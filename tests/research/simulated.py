"""Designs whose truth is known. `python -m tests.research.simulated RUNS` prints how the intervals do on each."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import exp, floor, hypot, inf
from random import Random
from statistics import NormalDist, fmean

from games.research.stats import intervals
from games.research.stats.dependence import Shared
from games.research.stats.intervals import RATE, UNBOUNDED, Point

EFFECT = 0.5
_NORMAL = [NormalDist().inv_cdf((step + 0.5) / 10_000) for step in range(10_000)]


class Seat:
    """One observation: a standard normal, made of its own noise and the luck that it has in common with others."""

    def __init__(self, side, luck, *, people=(), **shared):
        self.side = side
        self.shares = frozenset([*(Shared(*each) for each in shared.items()), *(Shared("person", p) for p in people)])
        size = hypot(1, *luck.values())
        self.noise, self.luck = 1 / size, [(source, weight / size) for source, weight in luck.items() if weight]


def tables(counts=(40, 40), people=(1, 1), deals=10, deal_luck=1, match_luck=0.7):
    """A study's two conditions, cycling through the deals in both rotations. Negative match luck is zero-sum."""
    for side in (0, 1):
        for table in range(counts[side]):
            deal, match = table // 2 % deals, (side, table)
            for place in range(people[side]):
                luck = {("hand", deal, (table + place) % 2): deal_luck / 2, ("deal", deal): deal_luck}
                luck["match", match] = match_luck if place else abs(match_luck)
                yield Seat(side, luck, match=match, deal=deal)


def tournament(deals=20):
    """Two agents meet twice on each deal, and what one gains the other mostly loses."""
    for deal in range(deals):
        for rotation in (0, 1):
            for side, sign in enumerate((1, -1)):
                luck = {("hand", deal): sign * (1 - 2 * rotation), ("match", deal, rotation): sign * 2}
                yield Seat(side, luck, match=(deal, rotation), deal=deal)


def remembered(deals=10, rounds=4):
    """Each seating plays a series. A model settles into a habit, and last round's deal still bears on its play."""
    for deal, rotation, number in product(range(deals), (0, 1), range(rounds)):
        series, match = (deal, rotation), (deal, rotation, number)
        for side, sign in enumerate((1, -1)):
            hand = sign * (1 - 2 * rotation)
            luck = {("hand", deal, number): hand, ("hand", deal, number - 1): 0.3 * hand, ("match", match): sign}
            luck["habit", series] = 1.5 * sign
            yield Seat(side, luck, match=match, deal=(deal, number), series=series)


def regrouped(people=20, rounds=3, deals=10, is_within=False):
    """In each condition, that many people are paired anew for each round. The partner matters too."""
    rng = Random(0)
    for side in (0, 1):
        crowd = [(0 if is_within else side, number) for number in range(people)]
        for table in range(rounds * people // 2):
            if not (place := 2 * table % people):
                rng.shuffle(crowd)
            pair, deal = crowd[place : place + 2], table % deals
            for own, partner in (pair, pair[::-1]):
                luck = {("deal", deal): 0.7, ("person", own): 1, ("person", partner): 0.4}
                yield Seat(side, luck, match=(side, table), deal=deal, people=pair)


def closed_groups(groups=5, tables=3, rounds=3, is_within=False):
    """As a study regroups. A group drifts toward habits of its own, which also reach those who never met."""
    rng = Random(0)
    for side, number in product((0, 1), range(groups)):
        group = number if is_within else (side, number)
        crowd = [(group, place) for place in range(2 * tables)]
        for round_ in range(rounds):
            rng.shuffle(crowd)
            for table in range(tables):
                pair = crowd[2 * table : 2 * table + 2]
                # Within subjects, every other group plays the conditions in the other order.
                block, rank = ((side + number) % 2, number // 2) if is_within else (0, number)
                deal = (block, round_, (rank * tables + table) // 2)
                for own in pair:
                    luck = {("deal", deal): 0.7, ("person", own): 0.7, ("habit", side, number): 0.3 * (round_ + 1)}
                    yield Seat(side, luck, match=(side, number, round_, table), deal=deal, group=group, people=pair)


def regulars(people=30):
    """Open play against two bots, on fresh deals. A few people play most of the matches."""
    for person in range(people):
        for number in range(1 + 20 // (person + 1)):
            match = (person, number)
            yield Seat((person + number) % 2, {("person", person): 0.7}, match=match, deal=match, people=[person])


def forks(parents=12):
    """Each parent is forked unequally often, with either of two agents."""
    for parent in range(parents):
        for copy in range(2 + 2 * (parent % 4)):
            luck = {("parent", parent): 1, ("fit", parent, copy % 2): 0.5}
            yield Seat(copy % 2, luck, match=(parent, copy), parent=parent)


def one_person(matches=40):
    """The truth is this person's own."""
    return (Seat(match % 2, {}, match=match, deal=match, people=["ann"]) for match in range(matches))


@dataclass(frozen=True)
class Outcome:
    of: Callable[[float], float]
    bounds: tuple[float, float]

    def truth(self, shift):
        return fmean(self.of(luck + shift) for luck in _NORMAL)


SCORE = Outcome(lambda luck: luck, UNBOUNDED)
WIN = Outcome(lambda luck: luck > 0, RATE)
RARE = Outcome(lambda luck: luck > 1, RATE)
SCALE = Outcome(lambda luck: min(7, max(1, round(5 + 1.6 * luck))), (1, 7))
COUNT = Outcome(lambda luck: floor(exp(0.5 + 0.7 * luck)), (0, inf))
SKEWED = Outcome(exp, UNBOUNDED)


class Design:
    def __init__(self, seats, outcome):
        self.seats, self.outcome = list(seats), outcome
        self.sources = list(dict.fromkeys(source for seat in self.seats for source, _ in seat.luck))

    def draw(self, rng, effect):
        """The treated side, then the other."""
        luck, sides = {source: rng.gauss(0, 1) for source in self.sources}, ([], [])
        for seat in self.seats:
            latent = rng.gauss(effect * seat.side, seat.noise) + sum(luck[name] * weight for name, weight in seat.luck)
            sides[1 - seat.side].append(Point(self.outcome.of(latent), seat.shares))
        return sides

    def false_alarms(self, runs):
        rng = Random(1)
        return 1 - _coverage([intervals.difference(*self.draw(rng, 0), self.outcome.bounds) for _ in range(runs)], 0)

    def coverage(self, runs):
        """Of a true difference, and of the untreated side's mean."""
        rng, outcome = Random(2), self.outcome
        drawn, base = [self.draw(rng, EFFECT) for _ in range(runs)], outcome.truth(0)
        return (
            _coverage([intervals.difference(*sides, outcome.bounds) for sides in drawn], outcome.truth(EFFECT) - base),
            _coverage([intervals.mean(sides[1], outcome.bounds) for sides in drawn], base),
        )


def _coverage(found, truth):
    """Having no interval counts as a miss."""
    return fmean(not each.lack and each.low <= truth <= each.high for each in found)


DESIGNS = {
    "Score, 40 a side on 10 deals": Design(tables(), SCORE),
    "Score, 10 a side on 5 deals": Design(tables((10, 10)), SCORE),
    "Score, 12 pairs against 30 alone": Design(tables((12, 30), (2, 1)), SCORE),
    "Zero-sum score, 20 pairs a side": Design(tables((20, 20), (2, 2), match_luck=-2), SCORE),
    "Win, 40 a side on 10 deals": Design(tables(), WIN),
    "Rate of 16%, 40 a side on 10 deals": Design(tables(deal_luck=0.3), RARE),
    "Scale near its top, 20 pairs a side": Design(tables((20, 20), (2, 2), deal_luck=0.3), SCALE),
    "Skewed count, 40 a side on 10 deals": Design(tables(deal_luck=0.3), COUNT),
    "Tournament wins, 20 deals": Design(tournament(), WIN),
    "Tournament scores, 10 deals of 4 remembered rounds": Design(remembered(), SCORE),
    "Score, 40 people regrouped for 3 rounds": Design(regrouped(), SCORE),
    "Score, 5 groups of 6 a side, 3 rounds": Design(closed_groups(), SCORE),
    "Score, 15 fixed pairs a side, 3 rounds": Design(closed_groups(15, 1), SCORE),
    "Score, 10 groups of 6 in both conditions": Design(closed_groups(10, rounds=2, is_within=True), SCORE),
    "Score, 60 people in both conditions": Design(regrouped(60, 1, is_within=True), SCORE),
    "Score, 30 people who play 1 to 21 times": Design(regulars(), SCORE),
    "Score, 2 to 8 forks of 12 parents": Design(forks(), SCORE),
    "Score, one person in all 40 matches": Design(one_person(), SCORE),
}
# Where the intervals are known to miss their aim. They are printed, not tested.
HARD_DESIGNS = {
    "Score, 30 people in both conditions": Design(regrouped(30, 1, is_within=True), SCORE),
    "Log-normal score, 40 a side on 10 deals": Design(tables(), SKEWED),
    "Rate of 16%, 10 a side on 5 deals": Design(tables((10, 10), deal_luck=0.3), RARE),
}

if __name__ == "__main__":
    runs = int(sys.argv[1])
    print("| design | no effect: excludes 0 | covers a difference | covers a mean |\n|---|---|---|---|")
    for name, design in (DESIGNS | HARD_DESIGNS).items():
        shares = (design.false_alarms(runs), *design.coverage(runs))
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)
