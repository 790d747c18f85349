"""BlindAuction's expert, at every level."""

from collections.abc import Sequence
from random import Random

from games.rules.auction.bidding import choose_bids
from games.rules.auction.review import review
from games.rules.auction.rules import View
from games.rules.auction.setup import redeal
from games.rules.cast import Opponent
from games.rules.core import Engine, Event


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    if view.phase == "conversation":
        return ""
    bids = choose_bids(view, opponent.level, rng)
    return " ".join(f"[Bid on Item {item}: {amount}]" for item, amount in enumerate(bids) if amount)


ENGINE = Engine(play=play, review=review, redeal=redeal)
