"""What the expert says of a move that a seat could make now."""

from collections.abc import Sequence

from games.rules.auction.rules import Move, View
from games.rules.core import Event


def appraise(view: View, events: Sequence[Event], move: Move) -> str:
    values = [lot.my_value or 0 for lot in view.lots]
    if view.phase == "conversation":
        best = view.lots[values.index(max(values))].name
        return (
            f"{best} is worth most to you, at {max(values):,}. Nothing that is said binds anyone, but each rival "
            "who agrees to leave you an item makes it cheaper."
        )
    if not move.bids:
        return f"With no bid you keep your {view.capital:,} coins, and can make no profit."
    total, profit = sum(bid for _, bid in move.bids), sum(values[item] - bid for item, bid in move.bids)
    said = [
        f"These bids use {total:,} of your {view.capital:,} coins.",
        f"If they all won, your profit would be {'at least ' * view.second_price}{profit:+,}.",
    ]
    said += [
        f"The bid on {view.lots[item].name} is {bid - values[item]:,} more than it is worth to you."
        for item, bid in move.bids
        if bid > values[item]
    ]
    if view.losers_pay:
        said.append("A losing bid is paid too, so each one is a stake.")
    elif view.second_price:
        said.append("You would pay the next highest bid, so a bid below your value saves nothing.")
    else:
        said.append("A higher bid wins more often, and leaves less profit.")
    return " ".join(said)
