"""One seat's CharacterConclave, as the expert saw it."""

from collections.abc import Sequence

from games.rules.conclave.rules import Move, View
from games.rules.review import Comparison, Decision, Moment, Review
from games.rules.text import players

METHOD = "A vote does not change your own score, so no loss is counted."


def review(decisions: Sequence[Decision[View, Move]], last_view: View) -> Review:
    votes = [(place, each) for place, each in enumerate(decisions) if each.view.phase == "voting"]
    comparisons = [
        Comparison(place, "Your vote", _vote(each.move), _vote(each.advice()), None) for place, each in votes
    ]
    voters = next(each.voters for each in last_view.candidates if each.seat == last_view.seat)
    moments = [Moment(place, f"{players(voters)} voted for you.") for place, _ in votes if voters]
    return Review(comparisons, moments, METHOD)


def _vote(move: Move) -> str:
    return "No vote" if move.vote is None else f"Player {move.vote}"
