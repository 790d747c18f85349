"""Whether a sample that people check really corrects a model's rate."""

from random import Random

import pytest

from games.research.stats import intervals
from games.research.stats.dependence import Shared
from games.research.stats.intervals import RATE, Point
from games.research.stats.pooling import Audit, Counted
from tests.talk.simulated_readers import STUDIES


@pytest.mark.slow
@pytest.mark.parametrize("name", ["A code, 45% against 30%", "False claims, 30% in both"])
def test_a_reader_that_misses_a_third_in_one_condition_biases_the_raw_difference_and_not_the_corrected(name):
    raw_bias, raw_coverage, bias, coverage, _ = STUDIES[name].figures(2000)
    assert raw_bias < -0.07
    assert raw_coverage < 0.6
    assert abs(bias) < 0.01
    assert 0.93 <= coverage <= 0.97


def independent_messages():
    """The truth and a poor reader's label for each. The first 400 are the sample."""
    rng = Random(7)
    truths = [rng.random() < 0.35 for _ in range(4000)]
    return [(int(truth), int(rng.random() < (0.67 if truth else 0.05))) for truth in truths]


def seats(labels, checked, weight=10):
    return [
        Point(
            0,
            frozenset({Shared("match", at)}),
            Counted(f, 1, True, Audit(f, 1, 1, weight, ((y - f, 0),) * (at < checked))),
        )
        for at, (y, f) in enumerate(labels)
    ]


def test_without_clusters_it_agrees_with_ppi_py():
    """From ppi_py 0.2.3: `ppi_mean_pointestimate` and `ppi_mean_ci`, with alpha=0.05 and lam=3600/4000."""
    found = intervals.mean(seats(independent_messages(), 400), RATE)
    assert found.mean == pytest.approx(0.34, abs=1e-6)
    assert (found.low, found.high) == pytest.approx((0.303645, 0.376355), abs=0.001)
    assert str(found.basis).endswith("model-labelled, corrected by 400 checks")


def test_too_few_checks_or_a_match_outside_every_sample_leave_a_rate_uncorrected():
    labels = independent_messages()[:200]
    raw = sum(f for _, f in labels) / 200
    outside = Point(0, frozenset({Shared("match", "other")}), Counted(0, 0, True, Audit(0, 0, 1)))
    for points in (seats(labels, 29), [*seats(labels, 100), outside]):
        found = intervals.mean(points, RATE)
        assert (found.mean, str(found.basis)) == (
            pytest.approx(raw),
            f"{round(raw * 200)} of 200, model-labelled, uncorrected",
        )
    assert intervals.mean(seats(labels, 30), RATE).basis.checks == 30
    mixed = intervals.difference(seats(labels, 100), seats(labels, 29), RATE)
    assert (mixed.mean, str(mixed.basis)) == (pytest.approx(0), "model-labelled, uncorrected")


def test_a_part_that_was_sampled_more_densely_counts_for_no_more():
    rightly_read, all_missed = [(1, 1)] * 900, [(1, 0)] * 100
    points = [*seats(rightly_read, 30, weight=30), *seats(all_missed, 100, weight=1)]
    assert intervals.mean(points, RATE).mean == pytest.approx(1)


def test_a_rate_is_pooled_over_seats_and_says_its_counts():
    counts = [(1, 1), (0, 0), (1, 9), (2, 5), (0, 5), (0, 4)]
    found = intervals.mean(
        [Point(0, frozenset({Shared("match", at)}), Counted(*own)) for at, own in enumerate(counts)], RATE
    )
    assert (found.mean, found.count, str(found.basis)) == (pytest.approx(4 / 24), 5, "4 of 24")
    assert 0 < found.low < found.mean < found.high < 1
