"""Plain read-only lists of a match's rows."""

import json
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from games.admin.shared.base import RecordAdmin, may_see_accounts
from games.models import Bid, Guess, Item, Message, ModelCall, Move, Offer, Player, Resource, Valuation, Vote
from games.research.search import holding


@admin.register(Player)
class PlayerAdmin(RecordAdmin):
    list_display = ["__str__", "match", "kind", "score", "reward"]
    list_filter = ["kind"]
    list_select_related = ["match"]

    def get_exclude(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [] if may_see_accounts(request) else ["user"]


@admin.register(Move)
class MoveAdmin(RecordAdmin):
    list_display = ["__str__", "match", "player", "author", "result", "cause", "created_at"]
    list_filter = ["author", "result"]
    list_select_related = ["match", "player"]


@admin.register(Message)
class MessageAdmin(RecordAdmin):
    list_display = ["__str__", "match", "sender", "recipient"]
    list_select_related = ["match", "sender", "recipient"]
    search_fields = ["text"]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        return holding(queryset, search_term) if search_term.strip() else queryset, False


@admin.register(Item)
class ItemAdmin(RecordAdmin):
    list_display = ["name", "match", "buyer", "price"]
    list_select_related = ["match", "buyer"]


@admin.register(Valuation, Bid)
class AmountAdmin(RecordAdmin):
    match_path = "item__match"
    list_display = ["__str__", "item__match", "item", "player"]
    list_select_related = ["item__match", "player"]


class SeatRecordAdmin(RecordAdmin):
    match_path = "player__match"
    list_select_related = ["player__match"]


@admin.register(Resource)
class ResourceAdmin(SeatRecordAdmin):
    list_display = ["name", "player__match", "player", "value", "starting_quantity", "quantity"]


@admin.register(Offer)
class OfferAdmin(SeatRecordAdmin):
    list_display = ["__str__", "player__match", "player", "give", "get"]
    list_filter = ["status"]


@admin.register(Vote)
class VoteAdmin(SeatRecordAdmin):
    list_display = ["__str__", "player__match", "player"]
    list_select_related = ["player__match", "candidate"]


@admin.register(ModelCall)
class ModelCallAdmin(RecordAdmin):
    list_display = [
        "__str__",
        "model",
        "match",
        "outcome",
        "input_tokens",
        "output_tokens",
        "cost",
        "latency_ms",
    ]
    exclude = ["stored_request", "prompt_link"]
    readonly_fields = ["request_body"]
    list_filter = ["model", "outcome"]
    list_select_related = ["model", "match"]

    @admin.display(description="Request")
    def request_body(self, call: ModelCall) -> str:
        return json.dumps(call.request, ensure_ascii=False)


@admin.register(Guess)
class GuessAdmin(RecordAdmin):
    match_path = "guesser__match"
    list_display = ["__str__", "guesser__match", "guesser", "subject", "is_late"]
    list_filter = ["is_late"]
    list_select_related = ["guesser__match", "subject"]
