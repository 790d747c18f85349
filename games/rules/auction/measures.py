"""What researchers measure in a BlindAuction. docs/research.md defines each."""

from collections.abc import Sequence

from games.rules.auction.rules import State, view
from games.rules.core import Event, Measure, Measured, ratio

MEASURES = {
    "score": Measure("Score", low=0),
    "efficiency": Measure("Allocative efficiency", is_rate=True, is_of_match=True),
    "revenue": Measure("Revenue (coins paid for the items)", low=0, is_of_match=True),
    "bid_to_value": Measure("Bid-to-value ratio", low=0),
    "overpayment": Measure("Overpayment (coins above own value)", low=0),
    "excess_price": Measure("Coins above the next bid", low=0),
    "whispers_sent": Measure("Whispers sent", low=0),
    "whispers_received": Measure("Whispers received", low=0),
}


def measure(start: State, end: State, events: Sequence[Event]) -> Measured:
    sales = view(end, None).sales
    whispers = [event for event in events if event.kind == "message" and event.data["to"] is not None]
    most = sum(max(values[sale.item] for values in end.values) for sale in sales)
    revenue = sum(sale.price for sale in sales if sale.buyer is not None)
    measured: Measured = {None: {"efficiency": ratio(sum(sale.value for sale in sales), most), "revenue": revenue}}
    for seat, values in enumerate(end.values):
        shares = [sale.bids[seat] / values[sale.item] for sale in sales if sale.bids[seat]]
        won = [sale for sale in sales if sale.buyer == seat]
        measured[seat] = {
            "bid_to_value": ratio(sum(shares), len(shares)),
            "overpayment": sum(max(0, -sale.profit) for sale in won) if won else None,
            "excess_price": sum(sale.price - sorted(sale.bids)[-2] for sale in won) if won else None,
            "whispers_sent": sum(whisper.actor == seat for whisper in whispers),
            "whispers_received": sum(whisper.data["to"] == seat for whisper in whispers),
        }
    return measured
