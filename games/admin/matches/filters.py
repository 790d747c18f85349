"""Filters of the match list. Their choices cost no query over the matches."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, QueryDict

from games.admin.shared.base import works_blind
from games.models import Condition, LanguageModel, Match, Player, Study
from games.rules import GAMES, VARIANTS
from games.rules.variants import with_plain_name


def _has_seat(*conditions: Q, **lookups: Any) -> Exists:
    return Exists(Player.objects.filter(*conditions, match=OuterRef("pk"), **lookups))


class _Filter(admin.SimpleListFilter, ABC):
    @abstractmethod
    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        """By value in the address: its label, and the condition on a match."""

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.known = self.choices_and_conditions()
        return [(value, label) for value, (label, _) in self.known.items()]

    def has_output(self) -> bool:
        # Django passes over a filter without choices, and would then list every match for a value that is gone.
        return super().has_output() or self.value() is not None

    def queryset(self, request: HttpRequest, queryset: QuerySet[Match]) -> QuerySet[Match]:
        if (value := self.value()) is None:
            return queryset
        if value not in self.known:
            raise IncorrectLookupParameters
        return queryset.filter(self.known[value][1])


class StudyFilter(_Filter):
    title = parameter_name = "study"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        studies = Study.objects.order_by("-pk").values_list("pk", "title", "slug")
        return {str(pk): (f"{title} ({slug})", Q(study_table__study=pk)) for pk, title, slug in studies}

    def choices(self, changelist: Any) -> Iterator[Any]:
        """Another study has other conditions."""
        for choice in super().choices(changelist):
            query = QueryDict(choice["query_string"].removeprefix("?"), mutable=True)
            query.pop(ConditionFilter.parameter_name, None)
            yield {**choice, "query_string": f"?{query.urlencode()}"}


class ConditionFilter(_Filter):
    """Offered once a study is chosen, except to someone who works blind."""

    title = parameter_name = "condition"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        study, chosen = self.request.GET.get(StudyFilter.parameter_name), self.value()
        return {
            str(pk): (name, Q(study_table__condition=pk))
            for pk, name, its_study in Condition.objects.values_list("pk", "name", "study")
            if (str(its_study) == study or str(pk) == chosen) and not works_blind(self.request)
        }


class GameFilter(_Filter):
    title = parameter_name = "game"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        return {slug: (game.title, Q(game=slug)) for slug, game in GAMES.items()}


class VariantFilter(_Filter):
    title = parameter_name = "variant"

    def choices_and_conditions(self) -> dict[str, tuple[str, Any]]:
        return {variant: (with_plain_name(variant), Q(variant=variant)) for variant in VARIANTS}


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
