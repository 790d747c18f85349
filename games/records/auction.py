"""BlindAuction's items, valuations and bids."""

from collections.abc import Iterator

from games.models import Bid, Item, Move, Valuation
from games.play.locking import Table
from games.records import Lesson, Plot, Records
from games.records.sheets import SEAT, of_model
from games.rules.auction.rules import State, view
from games.rules.core import Event


def _items(table: Table, event: Event) -> None:
    items = Item.objects.bulk_create(
        Item(match=table.match, number=number, name=name) for number, name in enumerate(event.data["items"])
    )
    Valuation.objects.bulk_create(
        Valuation(item=item, player=player, value=value)
        for player, values in zip(table.players, event.data["values"], strict=True)
        for item, value in zip(items, values, strict=True)
    )


def _bids(table: Table, move: Move, event: Event) -> None:
    items = {item.number: item for item in table.match.items.all()}
    Bid.objects.bulk_create(
        Bid(move=move, item=items[bid["item"]], player=move.player, amount=bid["amount"]) for bid in event.data["bids"]
    )


def _sales(table: Table, move: Move, event: Event) -> None:
    for sale in event.data["sales"]:
        if sale["buyer"] is not None:
            table.match.items.filter(number=sale["item"]).update(
                buyer=table.players[sale["buyer"]], price=sale["price"]
            )


def _dots(end: State) -> Iterator[tuple[int, int, int]]:
    for seat, (values, bids) in enumerate(zip(end.values, end.bids, strict=True)):
        yield from ((seat, value, bid) for value, bid in zip(values, bids or (), strict=False) if bid)


def _lesson(end: State) -> Lesson:
    missed, sales = [], view(end, None).sales
    highest = [max(values) for values in zip(*end.values, strict=True)]
    for sale in sales:
        if (most := highest[sale.item]) > sale.value:
            keenest = [values[sale.item] for values in end.values].index(most)
            fate = (
                "went unsold" if sale.buyer is None else f"went to Player {sale.buyer}, who valued it at {sale.value:,}"
            )
            missed.append((most - sale.value, f"{sale.name} {fate}. It was worth {most:,} to Player {keenest}."))
    return Lesson(sum(sale.value for sale in sales), sum(highest), missed)


def _two_highest(start: State) -> list[tuple[None, int, int]]:
    return [(None, ranked[-2], ranked[-1]) for ranked in map(sorted, zip(*start.values, strict=True))]


_PROSPECTS = Plot("Each lot's two highest values", "Next highest value", "Highest value", _two_highest, "a dead heat")
_PLOT = Plot("Bids against values", "Value to the bidder", "Bid", _dots, "bid equals value")
_SHEETS = [
    of_model(
        "items",
        Item,
        "match__",
        item=("number", "The item, from 0."),
        name="Its name.",
        buyer=("buyer__seat", "The buyer's seat; empty if unsold."),
        price="Coins that the buyer paid: their bid, or under price=second the next highest, which may be 0.",
    ),
    of_model(
        "valuations",
        Valuation,
        "item__match__",
        item=("item__number", "Joins to items."),
        seat=("player__seat", SEAT),
        value="Its private value to that seat.",
    ),
    of_model(
        "bids",
        Bid,
        "item__match__",
        item=("item__number", "Joins to items."),
        seat=("player__seat", SEAT),
        amount="Coins bid. What the buyer paid is the price in items.",
    ),
]

RECORDS = Records(
    of_deal={"items_dealt": _items},
    of_move={"bids": _bids, "sales": _sales},
    sheets=_SHEETS,
    plot=_PLOT,
    lesson=_lesson,
    prospects=_PROSPECTS,
)
