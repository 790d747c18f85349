"""What a review of one seat's play says."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Comparison:
    """A bid, an offer, a verdict or a vote, beside the expert's."""

    # Its place among the seat's decisions.
    decision: int
    subject: str
    played: str
    advised: str
    # What the expert's choice was worth more, in points of score. None where that cannot be said.
    loss: float | None
    comment: str = ""


@dataclass(frozen=True, slots=True)
class Moment:
    """Something that decided the match, in plain words to the seat."""

    decision: int
    text: str


@dataclass(frozen=True)
class Review:
    comparisons: Sequence[Comparison]
    # At most three, the weightiest first.
    moments: Sequence[Moment]
    # A sentence or two for the seat, on how a loss is counted.
    method: str

    @property
    def loss(self) -> float:
        return round(sum(comparison.loss or 0 for comparison in self.comparisons), 1)
