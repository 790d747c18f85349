from random import Random
from statistics import fmean

import pytest

from games.research.intervals import clustered, resampled, t_quantile


def test_t_quantiles_match_the_tables():
    assert [t_quantile(freedom) for freedom in (1, 5, 10, 30)] == pytest.approx(
        [12.706, 2.571, 2.228, 2.042], abs=0.003
    )


def test_a_worked_example():
    estimate = clustered([[1], [2], [3], [4], [5]])
    assert (estimate.mean, estimate.low, estimate.high) == pytest.approx((3, 1.037, 4.963), abs=0.001)
    assert clustered([[1, 2]]).low is None
    assert resampled([]) is None


@pytest.mark.parametrize("method", [clustered, resampled])
@pytest.mark.parametrize("is_rate", [False, True])
def test_intervals_cover_when_a_groups_members_share_their_luck(method, is_rate):
    rng, covered = Random(1), []
    for _ in range(200):
        groups = [[luck + rng.gauss(0, 0.3) for _ in range(4)] for luck in (rng.gauss(0, 1) for _ in range(12))]
        estimate = method([[value > 0 for value in group] for group in groups] if is_rate else groups, is_rate=is_rate)
        covered.append(estimate.low <= is_rate / 2 <= estimate.high)
    assert 0.92 <= fmean(covered) <= 0.99


def test_a_perfect_record_is_not_certainty():
    assert resampled([[1]] * 20, is_rate=True).low == pytest.approx(0.839, abs=0.001)
