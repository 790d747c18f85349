"""Readers whose errors are known. `python -m tests.talk.simulated_readers RUNS` prints how the correction does."""

import sys
from dataclasses import dataclass
from random import Random
from statistics import fmean

from games.research.stats import intervals
from games.research.stats.dependence import Shared
from games.research.stats.intervals import RATE, Point
from games.research.stats.pooling import Audit, Counted


@dataclass(frozen=True)
class Study:
    """Two conditions of pairs who cycle through the deals. The reader misses a third of the cases in the first."""

    rates: tuple[float, float] = (0.3, 0.3)
    tables: int = 60
    deals: int = 30
    checks: int = 300
    # The share of messages that count toward the rate. Below 1, a missed case is missing from its count too.
    checkable: float = 1

    def draw(self, rng):
        """Both conditions' seats, as they are before and after the sample is checked."""
        luck = [rng.uniform(-0.08, 0.08) for _ in range(self.deals)]
        seats = []
        for side, rate in enumerate(self.rates):
            for table in range(self.tables):
                shares = frozenset({Shared("match", (side, table)), Shared("deal", table % self.deals)})
                at_table = rate + luck[table % self.deals] + rng.uniform(-0.08, 0.08)
                for _ in range(2):
                    own = at_table + rng.uniform(-0.1, 0.1)
                    seats.append((side, shares, [self._message(rng, own, not side) for _ in range(rng.randint(2, 10))]))
        everything = [(seat, place) for seat, (*_, said) in enumerate(seats) for place in range(len(said))]
        drawn = set(rng.sample(everything, self.checks))
        raw, checked = ([], []), ([], [])
        for seat, (side, shares, said) in enumerate(seats):
            hits, count = (sum(read[part] for _, read in said) for part in (0, 1))
            errors = [(y[0] - f[0], y[1] - f[1]) for place, (y, f) in enumerate(said) if (seat, place) in drawn]
            audit = Audit(hits, count, len(said), len(everything) / self.checks, tuple(errors))
            raw[side].append(Point(0, shares, Counted(hits, count, True)))
            checked[side].append(Point(0, shares, Counted(hits, count, True, audit)))
        return raw, checked

    def _message(self, rng, rate, is_poorly_read):
        """Its hits and its count, in truth and as read."""
        if rng.random() >= self.checkable:
            return (0, 0), (0, 0)
        is_case = rng.random() < rate
        is_missed = is_case and is_poorly_read and rng.random() < 1 / 3
        return (is_case, 1), (0, self.checkable == 1) if is_missed else (is_case, 1)

    def figures(self, runs):
        """The bias and coverage of the raw and the corrected difference, then the poorly read rate's coverage."""
        rng, truth, rows = Random(1), self.rates[0] - self.rates[1], []
        for _ in range(runs):
            raw, checked = self.draw(rng)
            found = [intervals.difference(*sides, RATE) for sides in (raw, checked)]
            row = [figure for each in found for figure in (each.mean - truth, _covers(each, truth))]
            rows.append([*row, _covers(intervals.mean(checked[0], RATE), self.rates[0])])
        return [fmean(column) for column in zip(*rows, strict=True)]


def _covers(estimate, truth):
    return not estimate.lack and estimate.low <= truth <= estimate.high


STUDIES = {
    "A code, 30% in both": Study(),
    "A code, 45% against 30%": Study((0.45, 0.3)),
    "False claims, 30% in both": Study(checkable=0.5),
    "False claims, 45% against 30%": Study((0.45, 0.3), checkable=0.5),
}
# Where the interval is known to miss its aim. It is printed, not tested.
HARD_STUDIES = {"A code, 30% in both, with 80 checks": Study(checks=80)}

if __name__ == "__main__":
    print("| design | raw: bias | raw: covers | corrected: bias | corrected: covers | covers the rate |")
    for name, study in (STUDIES | HARD_STUDIES).items():
        forms = ("+.1%", ".1%", "+.1%", ".1%", ".1%")
        print(f"| {name} | {' | '.join(map(format, study.figures(int(sys.argv[1])), forms))} |", flush=True)
