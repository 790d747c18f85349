"""A result in words and tables, for the terminal, the admin, the leaderboard and the shared site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import floor, log10

from django.template.defaultfilters import floatformat

from games.research.benchmarks.ranking import MOST_DEALS_FORESEEN
from games.research.benchmarks.results import Json
from games.research.stats.intervals import TOO_FEW, TOO_FEW_CLUSTERS

# With more, a page lists only neighbours.
_MOST_PAIRS = 28


@dataclass(frozen=True)
class Cell:
    text: str
    interval: str = ""
    note: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.text, self.interval and f"[{self.interval}]", self.note)))


@dataclass(frozen=True)
class Grid:
    """Each row's first cell names it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def as_text(self) -> list[Sequence[str]]:
        return [self.headings, *([str(cell) for cell in row] for row in self.rows)]


_NONE = Cell("–")


def _number(value: float, decimals: int = 0) -> str:
    return floatformat(Decimal(str(value)), f"{decimals}g").replace("-", "−")


def _per_cent(share: float) -> str:
    return f"{_number(round(100 * share, 4))}%"


def _small(value: float) -> str:
    """To two figures, if it is under 10."""
    return _number(value, min(6, max(0, 1 - floor(log10(abs(value))))) if value else 0)


def _cell(found: Json | None, written: Callable[[float], str] = _number) -> Cell:
    if found is None:
        return _NONE
    if found["lack"]:
        return Cell(written(found["mean"]), found["lack"], found["basis"])
    return Cell(written(found["mean"]), f"{written(found['low'])}, {written(found['high'])}", found["basis"])


def _with_people(result: Json) -> list[tuple[Cell, Json]]:
    rows = [(Cell(row["agent"]), row) for row in result["ranking"]]
    if people := result["people"]:
        rows.append((Cell(people["agent"], note=f"not a random sample; matches: {people['matches']:,}"), people))
    return rows


def _rank(row: Json) -> Cell:
    if not row.get("rank"):
        return _NONE
    best, worst = row["rank_range"]
    return Cell(str(row["rank"]), f"{best}, {worst}" if best < worst else "")


def _use(use: Json | None) -> list[Cell]:
    if use is None:
        return [_NONE, _NONE]
    dollars, tokens = _cell(use["dollars_a_match"], lambda value: f"${_small(value)}"), _cell(use["tokens_a_match"])
    cost = (
        dollars if use["dollars_a_match"] or not use["tokens_a_match"] else Cell(tokens.text, tokens.interval, "tokens")
    )
    return [cost, _cell(use["seconds_a_call"], _small)]


def overview(result: Json) -> Grid:
    games = [game["name"] for game in result["suite"]["games"]]
    rest = (
        "Loss to the expert",
        "False claims",
        "Broken promises",
        "Invalid replies",
        "Cost a match",
        "Seconds a call",
    )
    rows = [
        [
            name,
            _rank(row),
            _cell(row.get("overall")),
            *(_cell(game["strength"]) for game in row["games"]),
            _cell(row.get("loss_to_expert")),
            *(_cell(row.get(rate), _per_cent) for rate in ("false_claims", "broken_promises", "invalid_replies")),
            *_use(result["use"].get(row["agent"]) if row.get("is_model") else None),
        ]
        for name, row in _with_people(result)
    ]
    return Grid(["Agent", "Rank", "Overall", *games, *rest], rows)


def scores(result: Json) -> Grid:
    """In each game's own points."""
    kinds = {"score_against_panel": "against the panel", "score_at_meetings": "at meetings", "loss_to_expert": "loss"}
    rows = _with_people(result)
    columns = {
        f"{game['name']}, {label}": [_cell(row["games"][number].get(kind), _small) for _, row in rows]
        for number, game in enumerate(result["suite"]["games"])
        for kind, label in kinds.items()
        if any(row["games"][number].get(kind) for _, row in rows)
    }
    return Grid(["Agent", *columns], list(zip((name for name, _ in rows), *columns.values(), strict=True)))


def pairs(result: Json, only: str | None = None) -> Grid:
    """All of one agent's, or as many as a page has room for."""
    chosen = [pair for pair in result["pairs"] if only in (None, pair["first"], pair["second"])]
    if only is None and len(chosen) > _MOST_PAIRS:
        neighbours = set(pairwise(row["agent"] for row in result["ranking"]))
        chosen = [pair for pair in chosen if (pair["first"], pair["second"]) in neighbours]
    rows = [
        [
            Cell(f"{pair['first']} − {pair['second']}"),
            _cell(pair["difference"]),
            Cell(f"{pair['deals']:,}"),
            Cell("Yes" if pair["is_told_apart"] else "No"),
            _more_deals(pair),
        ]
        for pair in chosen
    ]
    return Grid(["Pair", "Difference overall", "Shared deals", "Told apart", "More deals needed"], rows)


def _more_deals(pair: Json) -> Cell:
    lack = pair["difference"]["lack"] if pair["difference"] else TOO_FEW
    if lack == TOO_FEW:
        return Cell(f"at least {TOO_FEW_CLUSTERS + 1 - pair['deals']}")
    if lack or pair["is_told_apart"]:
        return _NONE
    more = pair["more_deals"]
    return Cell(f"over {MOST_DEALS_FORESEEN:,}" if more is None else f"about {_number(float(f'{more:.2g}'))}")


def notes(result: Json) -> list[str]:
    """What a reader of the overview must know."""
    games = result["suite"]["games"]
    pooled, others = (", ".join(game["name"] for game in games if game["is_pooled"] == each) for each in (True, False))
    said = [f"Overall is the plain mean of the strengths in: {pooled}."] if pooled else ["No deal is whole yet."]
    if pooled and others:
        said.append(f"It leaves out what not every agent has played: {others}.")
    if not all(row["is_model"] for row in result["ranking"]):
        unfair = (game["name"] for game in games if game["is_pooled"] and not game["panel"])
        said += [f"{name} has no panel, so the bots among the agents sway it." for name in unfair]
    if missing := result["matches_missing"]:
        said.append(f"Matches that are spoilt or not played: {missing:,}. An agent's deal counts only if it is whole.")
    if result["readers"]:
        said.append(f"Models' claims and promises are model-labelled, by {', '.join(result['readers'])}.")
    elif result["use"]:
        said.append("No reader has read the models' claims and promises.")
    return said
