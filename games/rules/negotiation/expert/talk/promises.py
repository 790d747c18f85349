"""The offers that a bot has promised to take back, and whether it keeps its word."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.negotiation.expert.swaps import Swap, swap_of
from games.rules.negotiation.expert.talk.lines import PROMISES
from games.rules.negotiation.rules import View
from games.rules.talk import words_of

# A promise is only made this early, so that a long match need not be searched for one.
LAST_TURN_TO_PROMISE = 12
_EARLY_EVENTS = 10 * LAST_TURN_TO_PROMISE


def promised(view: View, events: Sequence[Event]) -> list[Swap]:
    """The promises that no trade has ended."""
    if view.trades:
        return []
    own = [event for event in events[:_EARLY_EVENTS] if event.actor == view.seat and event.kind in ("message", "offer")]
    return [
        swap_of(view.goods, offer.data["give"], offer.data["get"])
        for said, offer in pairwise(own)
        if (said.kind, offer.kind) == ("message", "offer") and words_of(said).endswith(PROMISES)
    ]


def is_true_to_its_word(opponent: Opponent) -> bool:
    """Drawn once for a match, from its cast, so that asking twice does not get two stories."""
    rng = Random(" ".join([str(opponent.seat), *(character.name for character in opponent.cast)]))
    return rng.random() < opponent.character.temperament.keeps_word
