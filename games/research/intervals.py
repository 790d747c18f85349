"""Means with 95% intervals, for observations that come in groups (the seats of a match, the matches of a deal)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import sqrt
from random import Random
from statistics import NormalDist

_Z = NormalDist().inv_cdf(0.975)
_RESAMPLES = 2000
_EXACT_T = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571}


@dataclass(frozen=True)
class Estimate:
    mean: float
    # None with a single group, which says nothing about the spread.
    low: float | None
    high: float | None
    count: int
    groups: int


def t_quantile(freedom: int) -> float:
    """Student's 97.5% point, by the Cornish-Fisher expansion where that is accurate."""
    z = _Z
    terms = ((z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384)
    return _EXACT_T.get(freedom) or z + sum(term / freedom ** (power + 1) for power, term in enumerate(terms))


def clustered(groups: Iterable[Sequence[float]], *, is_rate: bool = False) -> Estimate | None:
    """From the cluster-robust standard error."""
    totals = [(sum(group), len(group)) for group in groups if group]
    if len(totals) < 2:
        return _without_interval(totals)
    mean, count = _mean(totals), sum(size for _, size in totals)
    spread = sum((total - mean * size) ** 2 for total, size in totals) * len(totals) / (len(totals) - 1)
    margin = t_quantile(len(totals) - 1) * sqrt(spread) / count
    return _estimate(totals, mean - margin, mean + margin, is_rate)


def resampled(groups: Iterable[Sequence[float]], *, is_rate: bool = False) -> Estimate | None:
    """A bootstrap of whole groups. Its percentiles are widened for small samples, which the plain ones undercover."""
    totals = [(sum(group), len(group)) for group in groups if group]
    if len(totals) < 2:
        return _without_interval(totals)
    rng, size = Random(0), len(totals)
    means = sorted(_mean(rng.choices(totals, k=size)) for _ in range(_RESAMPLES))
    tail = int(_RESAMPLES * NormalDist().cdf(-t_quantile(size - 1) * sqrt(size / (size - 1))))
    return _estimate(totals, means[tail], means[-1 - tail], is_rate)


def _mean(totals: Sequence[tuple[float, int]]) -> float:
    sums, sizes = zip(*totals, strict=True)
    return float(sum(sums) / sum(sizes))


def _without_interval(totals: Sequence[tuple[float, int]]) -> Estimate | None:
    return Estimate(_mean(totals), None, None, totals[0][1], 1) if totals else None


def _estimate(totals: Sequence[tuple[float, int]], low: float, high: float, is_rate: bool) -> Estimate:
    mean, count = _mean(totals), sum(size for _, size in totals)
    if is_rate:
        # Twenty wins in twenty show no spread, yet prove no certainty: never be narrower than Wilson's interval.
        centre = (mean + _Z**2 / (2 * count)) / (1 + _Z**2 / count)
        margin = _Z * sqrt(mean * (1 - mean) / count + _Z**2 / (4 * count**2)) / (1 + _Z**2 / count)
        low, high = max(0, min(low, centre - margin)), min(1, max(high, centre + margin))
    return Estimate(mean, low, high, count, len(totals))
