"""Whether 95% intervals are what they claim, by seeded simulation."""

from random import Random
from statistics import fmean

import pytest

from games.research.stats import clusters, intervals
from tests.research.simulated import DESIGNS, SCORE, Design, remembered, tables

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", DESIGNS)
def test_with_no_effect_one_interval_in_twenty_excludes_zero(name):
    assert 0.03 <= DESIGNS[name].false_alarms(1000) <= 0.07


@pytest.mark.parametrize("name", DESIGNS)
def test_a_known_difference_and_a_known_mean_are_covered(name):
    assert min(DESIGNS[name].coverage(600)) >= 0.93


@pytest.mark.parametrize("name", ["Score, 40 a side on 10 deals", "Score, 12 pairs against 30 alone"])
def test_a_difference_of_the_detectable_size_is_found_four_times_in_five(name):
    rng, design = Random(3), DESIGNS[name]
    size = fmean(intervals.difference(*design.draw(rng, 0)).detectable for _ in range(300))
    assert 0.75 <= fmean(intervals.difference(*design.draw(rng, size)).low > 0 for _ in range(800)) <= 0.85


def test_a_remembered_series_taken_as_independent_matches_would_mislead():
    seats = list(remembered())
    for seat in seats:
        seat.shares = frozenset(each for each in seat.shares if each.kind != clusters.SERIES)
    assert Design(seats, SCORE).false_alarms(200) > 0.15


def test_luck_that_both_conditions_share_does_not_widen_their_difference():
    sides = Design(tables(deal_luck=5), SCORE).draw(Random(4), 0)
    assert intervals.difference(*sides).standard_error < intervals.mean(sides[0]).standard_error / 3
