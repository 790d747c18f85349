"""BlindAuction's chart."""

from collections.abc import Sequence
from typing import Any

from django import template

from games.rules.auction.rules import View
from games.templatetags.charts import Scale

register = template.Library()


@register.simple_tag
def bids_against_values(view: View, hands: Sequence[View]) -> dict[str, Any]:
    """Per item, a row for each seat that bid or whose value the viewer may know."""
    items = []
    for sale in view.sales:
        values = {hand.seat: hand.lots[sale.item].my_value for hand in hands} | {sale.buyer: sale.value}
        values |= dict(enumerate(view.lots[sale.item].values))
        rows = [
            {"seat": seat, "bid": bid, "value": values.get(seat), "won": seat == sale.buyer}
            for seat, bid in sorted(enumerate(sale.bids), key=lambda entry: -entry[1])
            if bid or values.get(seat)
        ]
        items.append((sale, rows))
    every_row: list[dict[str, Any]] = [row for _, rows in items for row in rows]
    scale = Scale.covering(max(row["bid"], row["value"] or 0) for row in every_row)
    for row in every_row:
        row |= {"bid_x": scale.across(row["bid"]), "value_x": scale.across(row["value"] or 0)}
    return {"items": items}
