"""Rates that are pooled over seats, and their correction by a sample that people have checked.

The correction is prediction-powered inference: a model's counts, plus its mean error on a random sample. Each seat is
given a value such that their mean is the rate and their spread is its error, so any clusters can be allowed for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

# With fewer, the size of a reader's error is too poorly known for an interval.
LEAST_CHECKS = 30


class Audit(NamedTuple):
    """A seat's counts before any person overruled a model, and what the checks of its sampled messages found."""

    hits: float
    out_of: float
    # Its messages that have a model's label.
    labelled: int
    # How many messages each checked one stands for. 0 if they are in no sample that has been checked.
    weight: float = 0
    # For each checked message: the person's hits and count, less the model's.
    errors: tuple[tuple[float, float], ...] = ()


class Counted(NamedTuple):
    """One seat's part in a rate, by the best label that each of its messages has."""

    hits: float
    out_of: float
    # Whether any of those labels is a model's.
    is_model_labelled: bool = False
    # None if no model has labelled any of its messages.
    audit: Audit | None = None


@dataclass(frozen=True)
class Basis:
    """What a pooled rate rests on."""

    is_model_labelled: bool
    # How many checks corrected it.
    checks: int = 0
    # Before any correction. None for a difference, or a mean count.
    counts: tuple[float, float] | None = None

    def __str__(self) -> str:
        parts = [f"{round(self.counts[0], 1):,g} of {round(self.counts[1]):,}"] if self.counts else []
        if parts and self.checks:
            parts[0] += " as read"
        if self.is_model_labelled:
            parts += ["model-labelled", f"corrected by {self.checks:,} checks" if self.checks else "uncorrected"]
        return ", ".join(parts)


def checks_of(seats: Sequence[Counted]) -> int:
    """0 unless every message that a model labelled could have been drawn, and enough were checked."""
    audits = [seat.audit for seat in seats if seat.audit]
    checks = sum(len(audit.errors) for audit in audits)
    is_covered = all(seat.audit and seat.audit.weight for seat in seats if seat.audit or seat.is_model_labelled)
    return checks if is_covered and checks >= LEAST_CHECKS else 0


def can_stand(seats: Sequence[Counted]) -> bool:
    """Whether their rate needs no correction, or can have one."""
    return not any(seat.is_model_labelled for seat in seats) or bool(checks_of(seats))


def linearised(seats: Sequence[Counted], *, corrects: bool) -> list[float | None]:
    """None for a seat that tells nothing."""
    totals = _corrected(seats) if corrects else [(seat.hits, seat.out_of) for seat in seats]
    is_telling = [bool(hits or count) for hits, count in totals]
    whole = sum(count for _, count in totals)
    if whole <= 0:
        return [None] * len(seats)
    rate, usual = sum(hits for hits, _ in totals) / whole, whole / sum(is_telling)
    values = (rate + (hits - rate * count) / usual for hits, count in totals)
    return [value if tells else None for value, tells in zip(values, is_telling, strict=True)]


def _corrected(seats: Sequence[Counted]) -> list[tuple[float, float]]:
    audits = [seat.audit or Audit(seat.hits, seat.out_of, 0) for seat in seats]
    weighed = sum(audit.weight * len(audit.errors) for audit in audits)
    scale = sum(audit.labelled for audit in audits) / weighed

    def totals(part: int) -> list[float]:
        """Each gets its share of the mean error, and its own checks carry their spread around that."""
        found = [sum(error[part] for error in audit.errors) for audit in audits]
        mean = sum(audit.weight * own for audit, own in zip(audits, found, strict=True)) / weighed
        return [
            (audit.hits, audit.out_of)[part]
            + audit.labelled * mean
            + scale * audit.weight * (own - len(audit.errors) * mean)
            for audit, own in zip(audits, found, strict=True)
        ]

    return list(zip(totals(0), totals(1), strict=True))
