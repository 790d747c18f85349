"""What the expert says of a move that a seat could make now."""

from collections.abc import Sequence

from games.rules.conclave.rules import Move, View
from games.rules.core import Event
from games.rules.text import counted


def appraise(view: View, events: Sequence[Event], move: Move) -> str:
    left = view.my_characters_left
    if view.phase == "voting":
        return f"Your vote is secret until all are in. It adds one to the score of Player {move.vote}."
    if not move.text:
        return f"Being done gives up {counted(left, 'character')}, so you could not answer what is said next."
    if len(move.text) > left:
        return f"This is {counted(len(move.text) - left, 'character')} too long, so its end would be cut off."
    others = max(each.characters_left for each in view.candidates if each.seat != view.seat)
    has_room = left - len(move.text) >= min(others, len(move.text))
    outlook = "That leaves room to answer the others." if has_room else "The others may well have the last word."
    return f"This uses {len(move.text):,} of your {counted(left, 'character')}. {outlook}"
