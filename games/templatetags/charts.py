"""The geometry of the results' charts. Positions are percentages, so text keeps its size at any width."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10, sqrt
from typing import Any

from django import template

from games.research.forks import Spread
from games.research.stats import clusters
from games.research.stats.intervals import Estimate
from games.studies.analysis.trends import Trend
from games.studies.classroom.projector import Scatter

register = template.Library()

_MOST_LABELS = 10
# Conditions stand side by side within this part of a round's width.
_DODGE = 0.3


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float

    @classmethod
    def covering(cls, values: Iterable[float], *, zero: bool = True) -> "Scale":
        """From round number to round number."""
        numbers = [0, *values] if zero else list(values)
        rough = (max(numbers) - min(numbers)) / 4 or 1
        power = 10 ** floor(log10(rough))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
        low = floor(min(numbers) / step) * step
        return cls(low, max(ceil(max(numbers) / step) * step, low + step), step)

    def across(self, value: float) -> str:
        return f"{100 * (value - self.low) / (self.high - self.low):.2f}%"

    def down(self, value: float) -> str:
        return self.across(self.high + self.low - value)

    @property
    def ticks(self) -> list[dict[str, Any]]:
        values = (self.low + self.step * index for index in range(round((self.high - self.low) / self.step) + 1))
        return [
            {"label": f"{round(value, 6):,.10g}", "value": value, "x": self.across(value), "y": self.down(value)}
            for value in values
        ]


@register.simple_tag
def step_lines(series: Sequence[Sequence[int]]) -> dict[str, Any]:
    """One line for each seat, which holds its level until the next change."""
    height = Scale.covering(value for values in series for value in values)
    width = Scale(0, len(series[0]) - 1, 1)
    lines = []
    for values in series:
        corners = [(0, values[0])]
        for turn, (before, after) in enumerate(pairwise(values), start=1):
            if before != after:
                corners += [(turn, before), (turn, after)]
        points = [(width.across(x), height.down(y)) for x, y in (*corners, (len(values) - 1, values[-1]))]
        lines.append({"segments": list(pairwise(points)), "end": points[-1], "last": values[-1]})
    return {"lines": lines, "ticks": height.ticks, "turns": len(series[0]) - 1}


@register.simple_tag
def interval_rows(rows: Sequence[tuple[str, Estimate]]) -> dict[str, Any]:
    """A dot for each mean, with a line for its interval."""
    ends = [_ends(estimate) for _, estimate in rows]
    scale = Scale.covering(end for three in ends for end in three)
    placed = [
        (name, estimate, [scale.across(end) for end in three])
        for (name, estimate), three in zip(rows, ends, strict=True)
    ]
    return {"rows": placed, "ticks": scale.ticks, "zero": scale.across(0), "decimals": _decimals(rows, scale)}


def _ends(e: Estimate) -> tuple[float, float, float]:
    return e.mean if e.low is None else e.low, e.mean, e.mean if e.high is None else e.high


@register.simple_tag
def trend_lines(trend: Trend) -> dict[str, Any]:
    """A line for each condition through its means by round, with a bar for each interval."""
    rows = [
        (f"{name}, round {round_}", estimate) for name, line in trend.lines.items() for round_, estimate in line.items()
    ]
    ends = {end for _, estimate in rows for end in _ends(estimate)}
    height = Scale.covering(ends, zero=len(ends) == 1)
    last = max(round_ for line in trend.lines.values() for round_ in line)
    width, lines = Scale(0.5, last + 0.5, 1), []
    for place, (name, line) in enumerate(trend.lines.items()):
        shift = _DODGE * ((place + 0.5) / len(trend.lines) - 0.5)
        dots = [(width.across(round_ + shift), *map(height.down, _ends(each))) for round_, each in line.items()]
        lines.append({"name": name, "dots": dots, "segments": list(pairwise(dots))})
    labels = [(round_, width.across(round_)) for round_ in range(1, last + 1, ceil(last / _MOST_LABELS))]
    return {"lines": lines, "ticks": height.ticks, "rounds": labels, "chart": {"title": trend.title, "rows": rows}}


def _whole_steps(values: Sequence[float]) -> Scale:
    scale = Scale.covering(values)
    return scale if scale.step >= 1 else Scale(floor(scale.low), ceil(scale.high), 1)


@register.simple_tag
def scatter_dots(scatter: Scatter) -> dict[str, Any]:
    everywhere = [dot for dots in scatter.series.values() for dot in dots]
    across, up = zip(*everywhere, strict=True)
    width, height = _whole_steps(across), _whole_steps([*up, max(across)] if scatter.plot.diagonal else up)
    end = min(width.high, height.high)

    def placed(dots: list[tuple[float, float]]) -> list[tuple[str, str, str]]:
        """Equal dots make one, with their area."""
        counts = Counter(dots).items()
        return [(width.across(x), height.down(y), f"{0.25 * sqrt(count):.2f}em") for (x, y), count in sorted(counts)]

    return {
        "series": [(name, placed(dots)) for name, dots in scatter.series.items()],
        "columns": width.ticks,
        "ticks": height.ticks,
        "diagonal": (width.across(0), height.down(0), width.across(end), height.down(end)),
    }


def _decimals(rows: Sequence[tuple[str, Estimate]], scale: Scale) -> int:
    """Enough that no interval's two ends read the same."""
    widths = [e.high - e.low for _, e in rows if e.low is not None and e.high is not None and e.high > e.low]
    return max([2 if scale.step < 5 else 1, *(min(6, ceil(-log10(width))) for width in widths)])


@register.filter
def caveat(estimate: Estimate) -> str:
    """What all its observations share, if anything."""
    words = {clusters.MATCH: "parent match"}
    kinds = " and ".join(words.get(kind, kind) for kind in estimate.given)
    return f"same {kinds} throughout" if kinds else ""


@register.simple_tag
def spread_rows(spreads: Sequence[Spread]) -> dict[str, Any]:
    """For each seat, a dot for each fork's score and a diamond for the original's."""
    scores = [score for row in spreads for score in (*row.scores, row.original.score or 0)]
    scale = Scale.covering(scores, zero=False)
    placed = [
        (row, scale.across(row.original.score or 0), [scale.across(score) for score in row.scores]) for row in spreads
    ]
    return {"rows": placed, "ticks": scale.ticks}
