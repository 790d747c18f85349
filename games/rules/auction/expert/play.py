"""BlindAuction's expert, at every level."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from games.rules.auction.expert.appraisal import appraise
from games.rules.auction.expert.bidding import choose_bids
from games.rules.auction.expert.review import review
from games.rules.auction.expert.talk.splits import Ledger
from games.rules.auction.expert.talk.turn import Turn
from games.rules.auction.rules import View
from games.rules.auction.setup import redeal
from games.rules.cast import Opponent
from games.rules.core import Engine, Event
from games.rules.meanings import BotMove


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> BotMove:
    ledger = Ledger(view, events, tuple(character.name.casefold() for character in opponent.cast[: view.seats]))
    if view.phase == "conversation":
        return Turn(view, events, opponent, ledger, rng).take()
    keeps_word = rng.random() < opponent.character.temperament.keeps_word
    promised = Counter(item for deal in ledger.own_deals() for item in deal.share_of(opponent.seat))
    bids = choose_bids(view, opponent.level, rng, ledger.given_up if keeps_word else (), promised)
    return BotMove(" ".join(f"[Bid on Item {item}: {amount}]" for item, amount in enumerate(bids) if amount))


ENGINE = Engine(play=play, review=review, redeal=redeal, appraise=appraise)
