"""What researchers measure in a CharacterConclave. docs/research.md defines each."""

from collections.abc import Sequence

from games.rules.conclave.rules import State
from games.rules.core import Event, Measure, Measured, ratio

MEASURES = {
    "score": Measure("Score", low=0),
    "budget_used": Measure("Share of the budget used", is_rate=True),
    "pacing": Measure("Budget pacing (0 early, 1 late)", is_rate=True),
    "vote_share": Measure("Share of the others' votes", is_rate=True, by_seat=True),
    "reciprocal_vote": Measure("Vote was returned", is_rate=True),
}


def measure(start: State, end: State, events: Sequence[Event]) -> Measured:
    messages = [event for event in events if event.kind == "message"]
    votes = end.votes if end.phase == "over" else None
    measured: Measured = {}
    for seat in range(len(end.left)):
        mine = [(place, len(event.data["text"])) for place, event in enumerate(messages) if event.actor == seat]
        spent = sum(length for _, length in mine)
        chosen = votes[seat] if votes else None
        measured[seat] = {
            "budget_used": spent / end.budget,
            "pacing": ratio(sum(place * length for place, length in mine), spent * (len(messages) - 1)),
            "vote_share": votes.count(seat) / (len(votes) - 1) if votes else None,
            "reciprocal_vote": int(votes[chosen] == seat) if votes and chosen is not None else None,
        }
    return measured
