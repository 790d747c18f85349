"""Filters of the match list. Their choices cost no query over the matches."""

from abc import ABC, abstractmethod
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest

from games.models import LanguageModel, Match, Player
from games.rules import GAMES, VARIANTS


def _has_seat(*conditions: Q, **lookups: Any) -> Exists:
    return Exists(Player.objects.filter(*conditions, match=OuterRef("pk"), **lookups))


class _Filter(admin.SimpleListFilter, ABC):
    @abstractmethod
    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        """By value in the address: its label, and the condition on a match."""

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.known = self.choices_and_conditions()
        return [(value, label) for value, (label, _) in self.known.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Match]) -> QuerySet[Match]:
        if (value := self.value()) is None:
            return queryset
        if value not in self.known:
            raise IncorrectLookupParameters
        return queryset.filter(self.known[value][1])


class GameFilter(_Filter):
    title = parameter_name = "game"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        return {slug: (game.title, Q(game=slug)) for slug, game in GAMES.items()}


class VariantFilter(_Filter):
    title = parameter_name = "variant"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        return {variant: (variant, Q(variant=variant)) for variant in VARIANTS}


class ModelFilter(_Filter):
    title = parameter_name = "model"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        return {str(model.pk): (model.name, _has_seat(model=model)) for model in LanguageModel.objects.order_by("name")}


class WhoPlayedFilter(_Filter):
    title, parameter_name = "who played", "who"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        kind = Player.Kind
        people, machines = _has_seat(kind=kind.PERSON), _has_seat(kind__in=(kind.BOT, kind.MODEL, kind.AGENT))
        return {
            "people": ("People only", people & ~machines),
            "mixed": ("Mixed", people & machines),
            "models": ("Models only", ~_has_seat(~Q(kind=kind.MODEL))),
            "machines": ("No people", ~people),
        }
