"""New secrets for a seat, with which the match so far could still have happened."""

from collections.abc import Collection, Sequence
from random import Random

from games.rules.core import Deal, Event
from games.rules.negotiation.rules import Bundle, Goods
from games.rules.negotiation.setup import MAX_QUANTITY, goods_of, make_deal
from games.rules.options import Options


def redeal(options: Options, deal: Deal, seats: Collection[int], events: Sequence[Event], rng: Random) -> Deal:
    if options["open_values"]:
        return deal
    fresh = make_deal(options, 2, rng)
    for seat in seats:
        drawn, needed = fresh["quantities"][seat], _needed_at_the_start(goods_of(options), seat, events)
        fresh["quantities"][seat] = {name: min(MAX_QUANTITY, max(drawn[name], needed[name])) for name in drawn}
    return {key: [(fresh if seat in seats else deal)[key][seat] for seat in (0, 1)] for key in fresh}


def _needed_at_the_start(goods: Goods, seat: int, events: Sequence[Event]) -> Bundle:
    needed, got = dict.fromkeys(goods, 0), dict.fromkeys(goods, 0)
    for event in events:
        if event.kind not in ("offer", "accepted"):
            continue
        # Both kinds give the terms from the proposer's side.
        is_proposer = (event.actor == seat) == (event.kind == "offer")
        give, get = (event.data[side] for side in (("give", "get") if is_proposer else ("get", "give")))
        if is_proposer or event.kind == "accepted":
            for name, quantity in give.items():
                needed[name] = max(needed[name], quantity - got[name])
        if event.kind == "accepted":
            got = {name: got[name] + get.get(name, 0) - give.get(name, 0) for name in goods}
    return needed
