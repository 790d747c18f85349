"""What a review of one seat's play is made from, and what it says."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

if TYPE_CHECKING:
    from games.rules.core import Event

Move = TypeVar("Move")
View = TypeVar("View")


@dataclass(frozen=True)
class Decision(Generic[View, Move]):
    """One of a seat's turns, with all that it knew then."""

    view: View
    events: "Sequence[Event]"
    move: Move
    # The move that `bot:expert` would have made. It is worked out when asked for.
    advice: Callable[[], Move]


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
