"""The estimates against statsmodels and SciPy where the methods coincide, and at their edges."""

from itertools import product
from math import inf
from random import Random

import pytest

from games.research.coding.labels import kappa_with_people
from games.research.stats import intervals
from games.research.stats.dependence import Blocks, Shared
from games.research.stats.intervals import NO_SPREAD, RATE, TOO_FEW, Point
from games.research.stats.t_distribution import t_quantile

SCALE = (1, 7)


def point(value, **shared):
    return Point(value, frozenset(Shared(*each) for each in shared.items()))


def apart(values, name="a"):
    return [point(value, match=(name, number)) for number, value in enumerate(values)]


def ends(estimate):
    return estimate.low, estimate.high


@pytest.fixture
def fit():
    # Imported late, so that collecting the other tests does not load pandas.
    from statsmodels.regression.linear_model import OLS

    return lambda values, columns, kind, **options: OLS(values, columns).fit(
        cov_type=kind, cov_kwds=options or None, use_t=True
    )


def test_t_quantiles_match_scipys():
    from scipy.stats import t

    for probability, freedom in product((0.8, 0.975, 0.9995), (2, 2.37, 3, 9, 41.5, 100_000)):
        assert t_quantile(probability, freedom) == pytest.approx(t.ppf(probability, freedom), rel=1e-4)


def test_means_and_differences_on_shared_deals_match_statsmodels(fit):
    rng = Random(1)
    luck = [rng.gauss(0, 2) for _ in range(8)]
    rows = [(deal, side, luck[deal] + rng.gauss(side, 1)) for deal in range(8) for side in (0, 1) for _ in range(3)]
    deals, sides, values = (list(column) for column in zip(*rows, strict=True))
    points = [point(value, deal=deal, match=number) for number, (deal, _, value) in enumerate(rows)]

    theirs = fit(values, [1] * len(values), "cluster", groups=deals)
    assert ends(intervals.mean(points)) == pytest.approx(theirs.conf_int()[0])

    ours = intervals.difference(*([p for p, side in zip(points, sides, strict=True) if side == s] for s in (1, 0)))
    theirs = fit(values, [[1, side] for side in sides], "cluster", groups=deals, use_correction=False)
    assert (ours.mean, ours.freedom) == (pytest.approx(theirs.params[1]), 7)
    assert ours.standard_error == pytest.approx(theirs.bse[1] * (8 / 7) ** 0.5)


def test_unequal_independent_samples_have_welchs_error(fit):
    first, second = [3, 9, 4, 12, 7], [1, 2, 2, 4, 3, 1, 5, 2, 2]
    theirs = fit(first + second, [[1, 1]] * 5 + [[1, 0]] * 9, "HC2")
    assert intervals.difference(apart(first), apart(second, "b")).standard_error == pytest.approx(theirs.bse[1])


def test_people_who_play_every_deal_match_two_way_clustering(fit):
    from numpy import array

    rng, cells = Random(2), list(product(range(6), range(9)))
    deals, people = ([rng.gauss(0, 1) for _ in range(count)] for count in (6, 9))
    values = [deals[deal] + people[person] + rng.gauss(0, 0.5) for deal, person in cells]
    ours = intervals.mean([point(v, deal=d, person=p) for v, (d, p) in zip(values, cells, strict=True)])
    theirs = fit(values, [1] * 54, "cluster", groups=array(cells), use_correction=False)
    # Each observation is tied to 14 of the 54.
    assert ours.standard_error == pytest.approx(theirs.bse[0] / (1 - 14 / 54) ** 0.5)


def test_rates_match_wilsons_interval():
    from scipy.stats import norm
    from statsmodels.stats.proportion import proportion_confint

    assert ends(intervals.mean(apart([1] * 20), RATE)) == pytest.approx(proportion_confint(20, 20, method="wilson"))
    # With an estimated variance: one observation fewer, and Student's quantile.
    theirs = proportion_confint(0.15 * 19, 19, alpha=2 * norm.sf(t_quantile(0.975, 19)), method="wilson")
    assert ends(intervals.mean(apart([1] * 3 + [0] * 17), RATE)) == pytest.approx(theirs)


def test_a_difference_of_rates_nears_newcombes_interval():
    from statsmodels.stats.proportion import confint_proportions_2indep

    for wins in (0, 12):
        ours = intervals.difference(apart([1] * 30 + [0] * 170), apart([1] * wins + [0] * (200 - wins), "b"), RATE)
        assert ends(ours) == pytest.approx(confint_proportions_2indep(30, 200, wins, 200, "newcomb"), abs=0.001)


def test_kappa_matches_statsmodels():
    from statsmodels.stats.inter_rater import cohens_kappa

    table = [[40, 3], [11, 6]]
    units = [(model, [person]) for model, person in product((0, 1), (0, 1)) for _ in range(table[model][person])]
    assert kappa_with_people(units) == pytest.approx(cohens_kappa(table).kappa)


def test_ties_are_summed_as_by_looking_at_every_pair():
    rng = Random(3)
    shares = [
        frozenset({Shared("deal", rng.randrange(12)), *(Shared("person", rng.randrange(30)) for _ in range(3))})
        for _ in range(60)
    ]
    values, blocks = [rng.random() for _ in shares], Blocks(shares)
    totals = [0] * blocks.count
    for value, place in zip(values, blocks.places, strict=True):
        totals[place] += value
    expected = [sum(value for value, other in zip(values, shares, strict=True) if own & other) for own in shares]
    assert [blocks.around(totals)[place] for place in blocks.places] == pytest.approx(expected)


def test_too_few():
    assert intervals.mean([]) is None
    assert intervals.difference(apart([1, 2]), []) is None
    three_deals = [point(number, match=number, deal=number % 3) for number in range(300)]
    mostly_one_person = [point(number, match=number, person=max(number, 80)) for number in range(100)]
    for points in (apart([4]), apart([2, 4]), apart([0.5, 0.5]), three_deals, mostly_one_person):
        for estimate in (intervals.mean(points), intervals.difference(apart(range(50), "b"), points)):
            assert (*ends(estimate), estimate.lack, estimate.detectable) == (None, None, TOO_FEW, None)


def test_values_that_never_vary_get_no_interval_of_zero_width():
    assert intervals.mean(apart([0.1] * 30)).lack == NO_SPREAD
    assert intervals.mean(apart([0] * 30), (0, inf)).lack == NO_SPREAD
    zero_sum = [point(sign * match / 7, match=match) for match in range(30) for sign in (1, -1)]
    assert intervals.mean(zero_sum).lack == NO_SPREAD
    low, high = ends(intervals.mean(apart([4] * 10), SCALE))
    assert 3 < low < 3.5 < 4.5 < high < 5
    alike = [[point(deal % 2, deal=deal, match=(side, deal)) for deal in range(10)] for side in "ab"]
    assert intervals.difference(*alike).lack == NO_SPREAD
    assert ends(intervals.difference(*alike, RATE)) == pytest.approx((-0.278, 0.278), abs=0.001)


def test_intervals_keep_within_bounds():
    samples = [[a, b, c, c] for a, b, c in product((1, 2, 7), repeat=3)]
    for first in samples:
        estimate = intervals.mean(apart(first), SCALE)
        assert 1 <= estimate.low <= estimate.mean <= estimate.high <= 7
        assert estimate.low < estimate.high
        for second, name in product(samples, "ab"):
            gap = intervals.difference(apart(first), apart(second, name), SCALE)
            assert -6 <= gap.low <= gap.mean <= gap.high <= 6
            assert gap.high - gap.low > 0.1
    assert intervals.mean(apart([0, 0, 0, 0, 9]), (0, inf)).low > 0


def test_what_everything_shares_is_held_fixed_and_named():
    values = [3, 1, 4, 1, 5, 9, 2, 6]
    one_person = intervals.mean([point(value, match=number, person="ann") for number, value in enumerate(values)])
    independent = intervals.mean(apart(values))
    assert (ends(one_person), one_person.given, independent.given) == (ends(independent), ("person",), ())
