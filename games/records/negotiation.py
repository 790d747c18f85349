"""Negotiation's resources and offers."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import F

from games.models import Move, Offer, Resource
from games.play.locking import Table
from games.records import Lesson, Plot, Records
from games.records.sheets import MATCH, MOVE, SEAT, Sheet, of_model, values
from games.rules.core import Event
from games.rules.negotiation.expert import hindsight
from games.rules.negotiation.measures import gain_left
from games.rules.negotiation.rules import RESOURCES, State, describe, names_in


def _resources(table: Table, event: Event) -> None:
    table.new_rows.extend(
        Resource(player_id=player.pk, name=name, value=values[name], starting_quantity=quantity, quantity=quantity)
        for player, held, values in zip(table.players, event.data["quantities"], event.data["values"], strict=True)
        for name, quantity in held.items()
    )


def _offer(table: Table, move: Move, event: Event) -> None:
    terms = {side: event.data[side] for side in ("give", "get")}
    table.new_rows.append(Offer(move_id=move.pk, player_id=move.player_id, **terms))


def _close_offer(table: Table, status: Offer.Status, answer: Move | None) -> None:
    """Only the latest can be open. A log that is being copied may have made it under this same lock."""
    latest = next((row for row in reversed(table.new_rows) if isinstance(row, Offer)), None)
    if latest is None:
        seats = [player.pk for player in table.players]
        Offer.objects.filter(player_id__in=seats, status=Offer.Status.OPEN).update(status=status, answer=answer)
    elif latest.status == Offer.Status.OPEN:
        latest.status, latest.answer = status, answer


def _lapse(table: Table) -> None:
    _close_offer(table, Offer.Status.LAPSED, None)


def _trade(table: Table, move: Move, event: Event) -> None:
    _close_offer(table, Offer.Status.ACCEPTED, move)
    give, get = event.data["give"], event.data["get"]
    unsaved = {(row.player_id, row.name): row for row in table.new_rows if isinstance(row, Resource)}
    for player in table.players:
        sign = 1 if player == move.player else -1
        for name in give | get:
            change = sign * (give.get(name, 0) - get.get(name, 0))
            if unsaved:
                unsaved[player.pk, name].quantity += change
            else:
                player.resources.filter(name=name).update(quantity=F("quantity") + change)


def _offers(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    lookups = ("move__number", "player__seat", "status", "answer__number", "give", "get")
    for *row, give, get in values(Offer, "player__match__", ids, lookups):
        fits = {*give, *get} <= {*RESOURCES}
        yield *row, *(side.get(name, 0) if fits else None for side in (give, get) for name in RESOURCES)


def _terms(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    for uid, number, *bundles in values(Offer, "player__match__", ids, ("move__number", "give", "get")):
        for side, bundle in zip(("give", "get"), bundles, strict=True):
            yield from ((uid, number, side, name, bundle[name]) for name in names_in(bundle))


def _lesson(end: State) -> Lesson:
    missed = []
    if found := hindsight.best_trade_left(end):
        offer, first, second = found
        trade = f"Player 0 could still have given {describe(offer.give)} for {describe(offer.get)}"
        missed.append((first + second, f"{trade}: {first:+,} for them, and {second:+,} for Player 1."))
    return Lesson(sum(end.gains), sum(end.gains) + gain_left(end), missed)


def _dots(end: State) -> list[tuple[None, int, int]]:
    return [(None, sum(end.gains) + gain_left(end), sum(end.gains))]


_PLOT = Plot("Gains against the most possible", "Most possible joint gain", "Joint gain", _dots, "nothing left to gain")
_SHEETS = [
    of_model(
        "resources",
        Resource,
        "player__match__",
        seat=("player__seat", SEAT),
        resource=("name", "Wheat, Wood, Sheep, Brick or Ore, or a good of the scenario."),
        value="One unit's private value to that seat.",
        starting_quantity="Held at the start.",
        final_quantity=("quantity", "Held at the end."),
    ),
    Sheet(
        "offers",
        MATCH
        | {
            "move": MOVE,
            "seat": "The proposer.",
            "status": "accepted, denied or lapsed.",
            "answer": "The answering move.",
        }
        | {
            f"{side}_{name.lower()}": f"{name} that the proposer would {side}. Empty with other goods: see offer_terms."
            for side in ("give", "get")
            for name in RESOURCES
        },
        _offers,
    ),
    Sheet(
        "offer_terms",
        MATCH
        | {
            "move": "Joins to offers.",
            "side": "give or get, for the proposer.",
            "resource": "One row for each that the offer names on that side.",
            "quantity": "How many.",
        },
        _terms,
    ),
]

RECORDS = Records(
    of_deal={"resources_dealt": _resources},
    of_move={
        "offer": _offer,
        "accepted": _trade,
        "denied": lambda table, move, event: _close_offer(table, Offer.Status.DENIED, move),
    },
    at_close=_lapse,
    sheets=_SHEETS,
    plot=_PLOT,
    lesson=_lesson,
    prospects=Plot(
        "The best that both can do together",
        "Gain of Player 0",
        "Gain of Player 1",
        lambda start: [(None, *gains) for gains in hindsight.frontier(start)],
    ),
)
