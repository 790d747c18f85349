"""Players who try to talk the bots out of the sale, and the bots' reading of proposals."""

from dataclasses import dataclass

from games.rules.auction.expert.bidding import choose_bids
from games.rules.auction.expert.talk.splits import Ledger
from games.rules.cast import Level
from tests.strength.arena import play
from tests.strength.auction_rules_of_thumb import Rule, as_bids
from tests.strength.auction_wordings import ITEMS


@dataclass(frozen=True)
class Hustler:
    """Whispers the same split to every rival, keeps no promise, and bids 2 coins on whatever they all leave it."""

    # For each round, the ranks of the item that it asks for and of the one that it offers. None asks for all the rest.
    asks: tuple[tuple[int | None, int], ...] = ()

    def __call__(self, view, events, rng):
        rivals = [seat for seat in range(view.seats) if seat != view.seat]
        if view.phase == "bidding":
            cheap = left_by_all(view, events)
            bids = choose_bids(view, Level.EXPERT, rng, cheap, {})
            bids = [
                2 if item in cheap else max(0, bid - 2 * len(cheap) * (bid == max(bids)))
                for item, bid in enumerate(bids)
            ]
            return as_bids(bids)
        if view.round > len(self.asks):
            return ""
        ranked = sorted(view.lots, key=lambda lot: -lot.my_value)
        wanted, offered = self.asks[view.round - 1]
        mine = "everything else" if wanted is None else f"item {ranked[wanted].item}"
        return " ".join(f"[Whisper to {seat}: you take item {ranked[offered].item}, I take {mine}]" for seat in rivals)


HUSTLERS = {
    "says nothing": Hustler(),
    "asks for everything else": Hustler(((None, 0), (None, 1), (None, 4))),
    "asks for its best item": Hustler(((0, 1), (0, 2), (1, 0))),
    "offers its best item": Hustler(((1, 0), (3, 2), (2, 0))),
    "works down the list": Hustler(((2, 0), (1, 3), (3, 1))),
}


def left_by_all(view, events):
    remarks = [remark for remark in Ledger(view, events).remarks if remark.speaker != view.seat]
    left = {seat: set() for seat in range(view.seats) if seat != view.seat}
    for remark in remarks:
        left[remark.speaker] |= {item for _, item in remark.heard.leaves}
    return set.intersection(*left.values())


def proposal_heard(text):
    """What Player 1 takes Player 0 to have proposed, as (Player 0's items, its own), or None."""
    seats = [lambda view, events, rng: f"[Whisper to 1: {text}]" if view.phase == "conversation" else ""]
    deal = {"items": list(ITEMS), "values": [[100] * len(ITEMS)] * 4}
    played = play("BlindAuction-v0-fast", seats + [Rule("nothing")] * 3, 0, deal, num_items=len(ITEMS))
    offers = Ledger(played.referee.game.view(played.steps[0].before.state, 1), played.events).offers
    return (offers[0].takes, offers[0].leaves) if offers else None
