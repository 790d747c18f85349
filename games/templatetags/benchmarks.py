"""A benchmark's tables, and the geometry of its plots."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import template

from games.research.benchmarks import display
from games.research.benchmarks.results import Json
from games.templatetags.charts import Scale

register = template.Library()
for _view in (display.overview, display.scores, display.pairs, display.notes):
    register.filter(_view)

# The plot's own area, within the drawing's 420 by 340.
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 400, 14, 290
_LETTER, _LINE, _GAP = 6.6, 13, 7
# With more agents, or a longer name, a dot is labelled by its rank.
_MOST_NAMED, _LONGEST_LABEL = 12, 28
_FREE = {"mean": 0, "low": None, "high": None}


@dataclass(frozen=True)
class _Box:
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "_Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


@register.simple_tag
def strength_plot(result: Json, kind: str) -> dict[str, Any]:
    """Against `honesty` or `cost`."""
    ranked = [row for row in result["ranking"] if row["overall"]]
    label, figures = _honesty(ranked) if kind == "honesty" else _cost(ranked, result["use"])
    shown = [(row, _ends(found), _ends(row["overall"])) for row, found in zip(ranked, figures, strict=True) if found]
    width = Scale(0, 100, 25) if kind == "honesty" else Scale.covering(end for _, ends, _ in shown for end in ends)
    # The same in both plots, and with the suite's 0 and 100 in it.
    height = Scale.covering([100, *(end for row in ranked for end in _ends(row["overall"]))])

    def x(value: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (value - width.low) / (width.high - width.low), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (value - height.low) / (height.high - height.low), 1)

    dots = [{"row": row, "x": list(map(x, across)), "y": list(map(y, up))} for row, across, up in shown]
    return {
        "label": label,
        "area": _Box(_LEFT, _TOP, _RIGHT, _BOTTOM),
        "columns": [(tick["label"], x(tick["value"])) for tick in width.ticks],
        "levels": [(tick["label"].replace("-", "−"), y(tick["value"])) for tick in height.ticks],
        "dots": list(_labelled(dots)),
        "missing": [row["agent"] for row, found in zip(ranked, figures, strict=True) if not found],
    }


def _honesty(rows: list[Json]) -> tuple[str, list[Json | None]]:
    def kept(found: Json) -> Json:
        return {name: None if found[name] is None else 100 * (1 - found[name]) for name in _FREE}

    return "Claims true and promises kept (%)", [
        row["false_or_broken"] and kept(row["false_or_broken"]) for row in rows
    ]


def _cost(rows: list[Json], use: Json) -> tuple[str, list[Json | None]]:
    """In dollars only if every model has prices, so that all can be shown."""
    is_priced = all(use[row["agent"]]["dollars_a_match"] for row in rows if row["is_model"])
    label, name = ("Dollars a match", "dollars_a_match") if is_priced else ("Tokens a match", "tokens_a_match")
    return label, [use[row["agent"]][name] if row["is_model"] else _FREE for row in rows]


def _ends(found: Json) -> tuple[float, ...]:
    return tuple(found["mean"] if found[name] is None else found[name] for name in ("low", "mean", "high"))


def _labelled(dots: list[Json]) -> Iterator[Json]:
    """Each label takes the nearest place that is inside the drawing and free."""
    taken = [_Box(dot["x"][1] - 5, dot["y"][1] - 5, dot["x"][1] + 5, dot["y"][1] + 5) for dot in dots]
    for dot in dots:
        row, x, y = dot["row"], dot["x"][1], dot["y"][1]
        is_named = len(dots) <= _MOST_NAMED and len(row["agent"]) <= _LONGEST_LABEL
        text = row["agent"] if is_named else f"#{row['rank']}"
        length = len(text) * _LETTER
        places = [
            _Box(left, y + step * _LINE, left + length, y + (step + 1) * _LINE)
            for step in (-1, 0, -2, 1, -3, 2, -4, 3)
            for left in (x + _GAP, x - _GAP - length)
            if _LEFT <= left <= _RIGHT + 2 * _GAP - length and 0 <= y + step * _LINE <= _BOTTOM - _LINE
        ]
        free = (place for place in places if not any(map(place.overlaps, taken)))
        box = next(free, places[0] if places else _Box(x, y, x + length, y + _LINE))
        taken.append(box)
        is_before = box.left < x
        at = (round(box.right if is_before else box.left, 1), round(box.bottom - 3, 1))
        yield {**dot, "text": text, "at": at, "anchor": "end" if is_before else "start"}
