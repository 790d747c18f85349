"""Every mean and difference that Parley shows, with its interval. docs/statistics.md gives the method."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, sqrt
from operator import mul
from statistics import NormalDist, fmean
from typing import NamedTuple

from games.research.stats import pooling
from games.research.stats.dependence import GROUP, Blocks, Shares
from games.research.stats.pooling import Basis, Counted
from games.research.stats.t_distribution import t_quantile

Bounds = tuple[float, float]
UNBOUNDED: Bounds = (-inf, inf)
RATE: Bounds = (0, 1)
LEVEL = 0.95
POWER = 0.8
TOO_FEW, NO_SPREAD = "too few", "no spread"
# An interval needs more independent clusters than this, counted as if they were of equal size.
TOO_FEW_CLUSTERS = 3
# Of the variance by groups alone. Set by simulation.
_LEAST_OF_GROUPS = 2 / 3
_ROUNDING = 1e-9


class Point(NamedTuple):
    value: float
    shares: Shares
    # If all of a sample have it, their counts are pooled, and their values are not used.
    counted: Counted | None = None


@dataclass(frozen=True)
class Estimate:
    mean: float
    count: int
    low: float | None = None
    high: float | None = None
    # Why there is no interval.
    lack: str = ""
    # The kinds of thing that every observation shares. The interval says nothing about others of that kind.
    given: tuple[str, ...] = ()
    standard_error: float = 0
    freedom: float = 0
    basis: Basis | None = None

    @property
    def detectable(self) -> float | None:
        """The true difference that a two-sided test with this standard error finds with `POWER`."""
        if not self.standard_error:
            return None
        return (t_quantile((1 + LEVEL) / 2, self.freedom) + t_quantile(POWER, self.freedom)) * self.standard_error


def mean(points: Sequence[Point], bounds: Bounds = UNBOUNDED) -> Estimate | None:
    if not (seats := _counted(points)):
        return _mean(points, bounds)
    (values,), basis = _pooled(points)
    if bounds == RATE:
        basis = replace(basis, counts=(sum(seat.hits for seat in seats), sum(seat.out_of for seat in seats)))
    found = _mean(values, UNBOUNDED if basis.checks else bounds)
    return found and _within(replace(found, basis=basis), bounds)


def difference(
    first: Sequence[Point], second: Sequence[Point], bounds: Bounds = UNBOUNDED, level: float = LEVEL
) -> Estimate | None:
    """The first mean minus the second. Luck that both share, such as a deal's, cancels. `bounds` are the values'."""
    if not (_counted(first) and _counted(second)):
        return _difference(first, second, bounds, level)
    (one, other), basis = _pooled(first, second)
    found = _difference(one, other, UNBOUNDED if basis.checks else bounds, level)
    return found and _within(replace(found, basis=basis), bounds_of_difference(bounds))


def clusters_needed(found: Estimate, level: float, most: int) -> int | None:
    """With how many in all a test at this level would find a true difference of this size, with `POWER`."""
    spread = found.standard_error * sqrt(found.freedom + 1)

    def is_enough(count: int) -> bool:
        quantiles = t_quantile((1 + level) / 2, count - 1) + t_quantile(POWER, count - 1)
        return quantiles * spread < abs(found.mean) * sqrt(count)

    counts = range(TOO_FEW_CLUSTERS + 1, most + 1)
    place = bisect_left(counts, True, key=is_enough)
    return counts[place] if spread and place < len(counts) else None


def _counted(points: Sequence[Point]) -> list[Counted]:
    seats = [point.counted for point in points if point.counted]
    return seats if len(seats) == len(points) else []


def _pooled(*samples: Sequence[Point]) -> tuple[list[list[Point]], Basis]:
    """A corrected rate is never set against one that needs correcting and cannot be."""
    counted = list(map(_counted, samples))
    by_model = [any(seat.is_model_labelled for seat in seats) for seats in counted]
    is_sound = all(map(pooling.can_stand, counted))
    checks = [pooling.checks_of(seats) * (is_sound and needs) for seats, needs in zip(counted, by_model, strict=True)]
    values = (pooling.linearised(seats, corrects=bool(own)) for seats, own in zip(counted, checks, strict=True))
    pooled = [
        [point._replace(value=value) for point, value in zip(points, own, strict=True) if value is not None]
        for points, own in zip(samples, values, strict=True)
    ]
    return pooled, Basis(any(by_model), sum(checks))


def _within(found: Estimate, bounds: Bounds) -> Estimate:
    def kept(value: float) -> float:
        return min(max(value, bounds[0]), bounds[1])

    low, high = (None if end is None else kept(end) for end in (found.low, found.high))
    return replace(found, mean=kept(found.mean), low=low, high=high)


def _mean(points: Sequence[Point], bounds: Bounds) -> Estimate | None:
    if not points:
        return None
    blocks = Blocks([point.shares for point in points])
    side = _Side(points, blocks.places, blocks, bounds)
    bare = Estimate(side.mean, len(points))
    if side.is_too_few:
        return replace(bare, lack=TOO_FEW)
    error, freedom = side.standard_error(), _freedom(side.clusters)
    if error:
        margins = _margins(t_quantile((1 + LEVEL) / 2, freedom) * error, side.mean, side.bounds)
    else:
        margins = _margins_without_spread(side.clusters, side.mean, side.bounds, LEVEL)
    return _with_interval(bare, margins, blocks, error, freedom)


def _difference(first: Sequence[Point], second: Sequence[Point], bounds: Bounds, level: float) -> Estimate | None:
    if not first or not second:
        return None
    blocks = Blocks([point.shares for point in (*first, *second)])
    one = _Side(first, blocks.places[: len(first)], blocks, bounds)
    other = _Side(second, blocks.places[len(first) :], blocks, bounds)
    bare = Estimate(one.mean - other.mean, len(first) + len(second))
    if one.is_too_few or other.is_too_few:
        return replace(bare, lack=TOO_FEW)

    # The smaller side has the larger part in the error.
    weights = [(a * other.count + b * one.count) / bare.count for a, b in zip(one.weights, other.weights, strict=True)]
    clusters = 1 / _dot(weights, blocks.around(weights))
    residuals = [a - b for a, b in zip(one.residuals(), other.residuals(), strict=True)]
    error, freedom = _standard_error(residuals, blocks, max(one.magnitude, other.magnitude)), _freedom(clusters)
    if error:
        margins = _combined_margins(one, other, error, t_quantile((1 + level) / 2, freedom), level)
    else:
        margins = _margins_without_spread(clusters, bare.mean, bounds_of_difference(one.bounds), level)
    return _with_interval(bare, margins, blocks, error, freedom)


def bounds_of_difference(bounds: Bounds) -> Bounds:
    low, high = bounds
    return low - high, high - low


class _Side:
    """One sample, summed by block."""

    def __init__(self, points: Sequence[Point], places: Sequence[int], blocks: Blocks, bounds: Bounds) -> None:
        values = [point.value for point in points]
        least, most = min(values), max(values)
        self.blocks, self.count, self.mean = blocks, len(values), min(max(fmean(values), least), most)
        self.is_constant, self.magnitude = least == most, max(-least, most)
        if points[0].counted:
            # A seat's part in a pooled rate can lie beyond the rate's bounds.
            least = most = self.mean
        # A game that declares a bound wrongly must not break the page.
        self.bounds = min(bounds[0], least), max(bounds[1], most)
        self.weights, self._deviations = [0.0] * blocks.count, [0.0] * blocks.count
        for value, place in zip(values, places, strict=True):
            self.weights[place] += 1 / self.count
            self._deviations[place] += (value - self.mean) / self.count
        self._leverages = blocks.around(self.weights)
        self.clusters = 1 / _dot(self.weights, self._leverages)

    @property
    def is_too_few(self) -> bool:
        return self.clusters < TOO_FEW_CLUSTERS + _ROUNDING

    def residuals(self) -> list[float]:
        """A large cluster pulls the mean toward itself and so looks too typical. This undoes that, as CR2 does."""
        return [
            deviation / sqrt(1 - leverage) if leverage < 1 - _ROUNDING else deviation
            for deviation, leverage in zip(self._deviations, self._leverages, strict=True)
        ]

    def standard_error(self) -> float:
        return _standard_error(self.residuals(), self.blocks, self.magnitude)


def _standard_error(residuals: Sequence[float], blocks: Blocks, magnitude: float) -> float:
    """From the products of all pairs that share anything."""
    variance = _dot(residuals, blocks.around(residuals))
    if blocks.kinds:
        # With crossed ties that sum is noisy, and can even be negative. The floor was set by simulation.
        variance = max(variance, min(_dot(residuals, blocks.around(residuals, kind)) for kind in blocks.kinds) / 2)
        if GROUP in blocks.kinds:
            # Groups are few, so what their shared deals seem to cancel is mostly noise.
            variance = max(variance, _dot(residuals, blocks.around(residuals, GROUP)) * _LEAST_OF_GROUPS)
        if variance <= _ROUNDING * _dot(residuals, residuals):
            variance = _dot(residuals, residuals)
    error = sqrt(variance)
    return error if error > _ROUNDING * magnitude else 0


def _freedom(clusters: float) -> float:
    return max(2, round(clusters - 1, 2))


def _margins(plain: float, centre: float, bounds: Bounds) -> tuple[float, float]:
    """Below and above. Wilson's idea for any bounds: the variance shrinks with the room that is left to each."""
    if not plain or centre in bounds:
        return plain, plain
    below, above = plain / (centre - bounds[0]), plain / (bounds[1] - centre)
    lean, squeeze = (below - above) / 2, 1 + below * above
    reach = sqrt(lean**2 + squeeze)
    return plain * (reach - lean) / squeeze, plain * (reach + lean) / squeeze


def _margins_without_spread(count: float, centre: float, bounds: Bounds, level: float) -> tuple[float, float]:
    """Twenty wins in twenty prove no certainty. As many as Wilson's interval allows could lie at either bound."""
    square = NormalDist().inv_cdf((1 + level) / 2) ** 2
    unseen = square / (count + square)
    return unseen * (centre - bounds[0]), unseen * (bounds[1] - centre)


def _combined_margins(one: _Side, other: _Side, error: float, quantile: float, level: float) -> tuple[float, float]:
    """Newcombe's way: from each side's own margins, which keeps a difference within its bounds."""
    errors = one.standard_error(), other.standard_error()
    correlation = (errors[0] ** 2 + errors[1] ** 2 - error**2) / (2 * errors[0] * errors[1]) if all(errors) else 0
    correlation = max(-1, min(1, correlation))

    def margins(side: _Side, own_error: float) -> tuple[float, float]:
        if side.is_constant and side.bounds[1] - side.bounds[0] < inf:
            return _margins_without_spread(side.count, side.mean, side.bounds, level)
        return _margins(quantile * own_error, side.mean, side.bounds)

    def together(a: float, b: float) -> float:
        return sqrt((a - b) ** 2 + 2 * (1 - correlation) * a * b)

    (one_below, one_above), (other_below, other_above) = margins(one, errors[0]), margins(other, errors[1])
    return together(one_below, other_above), together(one_above, other_below)


def _with_interval(
    bare: Estimate, margins: tuple[float, float], blocks: Blocks, error: float, freedom: float
) -> Estimate:
    if not 0 < sum(margins) < inf:
        return replace(bare, lack=NO_SPREAD)
    given = tuple(sorted({each.kind for each in blocks.common}))
    low, high = bare.mean - margins[0], bare.mean + margins[1]
    return replace(bare, low=low, high=high, given=given, standard_error=error, freedom=freedom)


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return float(sum(map(mul, first, second)))
