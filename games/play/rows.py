"""Turns the rules' events into rows that a researcher can query."""

from collections.abc import Callable

from django.db.models import F

from games.models import Bid, Item, Message, Move, Offer, Resource, Valuation, Vote
from games.play import statements
from games.play.table import Table
from games.rules.core import Event


def store_deal(table: Table, events: list[Event]) -> None:
    for event in events:
        _DEAL_WRITERS[event.kind](table, event)


def store_move(table: Table, move: Move, events: list[Event]) -> None:
    for event in events:
        if writer := _MOVE_WRITERS.get(event.kind):
            writer(table, move, event)


def _items(table: Table, event: Event) -> None:
    items = Item.objects.bulk_create(
        Item(match=table.match, number=number, name=name) for number, name in enumerate(event.data["items"])
    )
    Valuation.objects.bulk_create(
        Valuation(item=item, player=player, value=value)
        for player, values in zip(table.players, event.data["values"], strict=True)
        for item, value in zip(items, values, strict=True)
    )


def _resources(table: Table, event: Event) -> None:
    Resource.objects.bulk_create(
        Resource(player=player, name=name, value=values[name], starting_quantity=quantity, quantity=quantity)
        for player, held, values in zip(table.players, event.data["quantities"], event.data["values"], strict=True)
        for name, quantity in held.items()
    )


def _message(table: Table, move: Move, event: Event) -> None:
    recipient = None if event.data["to"] is None else table.players[event.data["to"]].pk
    where = {"match_id": move.match_id, "move_id": move.pk, "sender_id": move.player_id, "recipient_id": recipient}
    statements.insert(Message(**where, text=event.data["text"]))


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


def _vote(table: Table, move: Move, event: Event) -> None:
    if event.data["candidate"] is not None:
        Vote.objects.create(move=move, player=move.player, candidate=table.players[event.data["candidate"]])


def _offer(table: Table, move: Move, event: Event) -> None:
    statements.insert(Offer(move_id=move.pk, player_id=move.player_id, give=event.data["give"], get=event.data["get"]))


def _close_offer(table: Table, status: Offer.Status, answer: Move | None) -> None:
    seats = [player.pk for player in table.players]
    Offer.objects.filter(player_id__in=seats, status=Offer.Status.OPEN).update(status=status, answer=answer)


def lapse_offers(table: Table) -> None:
    """However a match ends, an offer that is still open lapses."""
    _close_offer(table, Offer.Status.LAPSED, None)


def _trade(table: Table, move: Move, event: Event) -> None:
    _close_offer(table, Offer.Status.ACCEPTED, move)
    give, get = event.data["give"], event.data["get"]
    for player in table.players:
        sign = 1 if player == move.player else -1
        for name in give | get:
            change = sign * (give.get(name, 0) - get.get(name, 0))
            player.resources.filter(name=name).update(quantity=F("quantity") + change)


_DEAL_WRITERS: dict[str, Callable[[Table, Event], None]] = {"items_dealt": _items, "resources_dealt": _resources}
_MOVE_WRITERS: dict[str, Callable[[Table, Move, Event], None]] = {
    "message": _message,
    "bids": _bids,
    "sales": _sales,
    "vote": _vote,
    "offer": _offer,
    "accepted": _trade,
    "denied": lambda table, move, event: _close_offer(table, Offer.Status.DENIED, move),
    "end": lambda table, move, event: lapse_offers(table),
}
