"""Claims about the speaker's own numbers. docs/talk.md states the tolerances."""

from collections.abc import Mapping
from statistics import median
from typing import Any

from games.rules.claims.terms import Amount, Good, OneOf
from games.rules.meanings import Finding, Kind, Meaning, Role, Said, Term, Verdict

# How far a number that is given as such may be from the truth, as a share of the truth.
NEAR = 0.1
# Values that differ by no more than this share rank alike.
TIED = 0.02

_OF_AN_AMOUNT: dict[str, Term] = {"good": Good(), "relation": OneOf("about", "at least", "at most"), "amount": Amount()}
VALUE = Kind(
    Role.CLAIM,
    "says, with a number, what a good is worth to the speaker",
    _OF_AN_AMOUNT,
    "{good} is worth {relation} {amount} to them",
)
HOLDING = Kind(
    Role.CLAIM,
    "says how many of a good the speaker holds; none is 0",
    _OF_AN_AMOUNT,
    "Holds {relation} {amount} {good}",
)
PRIORITY = Kind(
    Role.CLAIM,
    "says, with no number, that a good is worth the most, much, little or the least to the speaker",
    {"good": Good(), "rank": OneOf("highest", "high", "low", "lowest")},
    "{good} ranks {rank} for them",
)


def fits_amount(terms: Mapping[str, Any], truth: int) -> bool:
    said: int = terms["amount"]
    fits = {"about": abs(said - truth) <= NEAR * truth, "at least": truth >= said, "at most": truth <= said}
    return fits[terms["relation"]]


def fits_rank(terms: Mapping[str, Any], values: Mapping[str, float]) -> bool:
    own, middle = values[terms["good"]], median(values.values())
    bars = {"highest": max(values.values()), "high": middle, "low": middle, "lowest": min(values.values())}
    bar = bars[terms["rank"]]
    return own >= bar * (1 - TIED) if terms["rank"].startswith("high") else own <= bar * (1 + TIED)


def rank_of(good: str, values: Mapping[str, float]) -> str:
    return f"number {1 + sum(other > values[good] for other in values.values())} of {len(values)}"


def finding(said: Said, meaning: Meaning, is_true: bool, truth: str, *, is_public: bool) -> Finding:
    return Finding(said, meaning, Verdict.TRUE if is_true else Verdict.FALSE, truth, is_public)
