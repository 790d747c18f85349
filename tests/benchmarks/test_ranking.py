"""The ranking, on agents whose strength is known."""

from random import Random
from statistics import fmean

import pytest

from games.research.benchmarks import ranking
from tests.benchmarks.simulated_tables import drawn, false_alarms, recovered


@pytest.mark.slow
@pytest.mark.parametrize(("agents", "deals"), [(4, 4), (4, 12), (7, 8)])
def test_copies_of_one_agent_are_seldom_told_apart_anywhere_in_the_table(agents, deals):
    assert 0.01 < false_alarms(agents, deals, 800) <= 0.05


def test_a_known_order_is_recovered():
    is_right, is_called_wrongly = recovered(40, 100)
    assert (is_right >= 0.97, is_called_wrongly) == (True, 0)


def test_a_difference_is_the_paired_t_test_of_the_shared_deals():
    """Student's data on sleep: R's t.test(paired=TRUE) gives 1.58, from 0.7001142 to 2.4598858."""
    first = dict(enumerate([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4, 99]))
    second = dict(enumerate([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]))
    places, (pair,) = ranking.rank({"b": second, "a": first})
    assert (pair.difference.low, pair.difference.high) == pytest.approx((0.7001142, 2.4598858))
    assert (pair.first, pair.deals, pair.is_told_apart, pair.more_deals) == ("a", 10, True, 0)
    assert [(each.rank, each.best, each.worst) for each in places] == [(1, 1, 1), (2, 2, 2)]


def test_the_deals_that_it_asks_for_tell_a_pair_apart_four_times_in_five():
    rng = Random(3)
    seen = drawn({"a": 0, "b": 0}, 30, rng)
    gap = fmean(seen["a"].values()) - fmean(seen["b"].values())
    seen["a"] = {deal: value - gap + 10 for deal, value in seen["a"].items()}
    (pair,) = ranking.rank(seen)[1]
    assert not pair.is_told_apart
    differences = [seen["a"][deal] - seen["b"][deal] for deal in range(30)]

    def is_found():
        again = dict(enumerate(rng.choices(differences, k=30 + pair.more_deals)))
        return ranking.rank({"a": again, "b": dict.fromkeys(again, 0)})[1][0].is_told_apart

    assert fmean(is_found() for _ in range(300)) == pytest.approx(0.8, abs=0.08)


def test_equals_share_a_rank_and_few_deals_tell_nobody_apart():
    same = {0: 1, 1: 5, 2: 2, 3: 9}
    places, pairs = ranking.rank({"b": same, "a": same, "c": {0: -90, 1: -95, 2: -99}})
    assert [(each.agent, each.rank, each.best, each.worst) for each in places] == [
        ("a", 1, 1, 3),
        ("b", 1, 1, 3),
        ("c", 3, 1, 3),
    ]
    assert [(pair.is_told_apart, pair.more_deals) for pair in pairs] == [(False, None)] * 3
