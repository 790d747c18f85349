from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

from games.admin.agents.contests import LIMITS, ContestAdmin, as_likely_use
from games.admin.agents.tournament_forms import TournamentForm
from games.admin.shared.fields import OptionsField, bot_choices, variant_field
from games.agents import caps, ledger
from games.agents.contests import tournament_forecast, tournaments
from games.models import Tournament
from games.play.errors import Refused
from games.play.lobby import shelf
from games.research import standings
from games.rules import game_of
from games.views.option_fields import ScenarioField

_DESIGN = ["variant", "who_plays", "panel", "meetings", "players", "deals", "rounds", "has_memory", "seed", "rules"]
_STATE = ["standings", "progress", "status", "pause_reason", "likely_use"]


@admin.register(Tournament)
class TournamentAdmin(ContestAdmin):
    form = TournamentForm

    def get_queryset(self, request: HttpRequest) -> QuerySet[Tournament]:
        return super().get_queryset(request).filter(benchmark=None)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "variant":
            return variant_field()
        if db_field.name == "options":
            return OptionsField()
        if db_field.name == "panel":
            return forms.MultipleChoiceField(
                required=False, choices=bot_choices(), widget=forms.CheckboxSelectMultiple, help_text=db_field.help_text
            )
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_fieldsets(self, request: HttpRequest, obj: Tournament | None = None) -> list[Any]:
        if obj:
            return [(None, {"fields": _STATE}), ("Design", {"fields": _DESIGN}), ("Limits", {"fields": LIMITS})]
        return [
            ("Game", {"fields": ["variant", "scenario", "options", "players"]}),
            ("Who plays", {"fields": ["agents"]}),
            ("Fewer matches for many agents", {"fields": ["panel", "meetings"], "classes": ["collapse"]}),
            ("Length", {"fields": ["deals", "rounds", "has_memory", "seed"]}),
            ("Limits", {"fields": [*LIMITS, "waits"]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Tournament | None = None) -> list[str]:
        return [*_STATE, *_DESIGN] if obj else []

    @admin.display(description="Options")
    def rules(self, tournament: Tournament) -> str:
        known = {option.name: option for option in game_of(tournament.variant).options}
        shown = (f"{name}={known[name].shown(value)}" for name, value in tournament.options.items())
        return ", ".join(shown) or "The usual ones."

    def get_form(self, request: HttpRequest, obj: Tournament | None = None, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, *args, **kwargs)
        if obj is None:
            form.base_fields["scenario"] = ScenarioField(shelf.open_to(request.user))
        return form

    def progress(self, tournament: Tournament) -> str:
        done = tournaments.matches_done(tournament)
        return f"{done} of {tournaments.size(tournament)} matches; {ledger.spent_so_far(caps.calls_of(tournament))}"

    def standings(self, tournament: Tournament) -> str:
        result = standings.standings(tournament)
        context = {
            "headings": standings.HEADINGS,
            "rows": standings.as_table(result),
            "by_round": standings.by_round(result),
            "by_role": standings.by_role(result),
            "talk": standings.of_talk(result),
            "footnote": standings.footnote(result),
            "tournament": tournament,
        }
        return render_to_string("admin/desk/agents/standings.html", context)

    @admin.display(description="Still to spend")
    def likely_use(self, tournament: Tournament) -> str:
        if not (left := sum(tournament_forecast.matches_left(tournament))):
            return "Nothing."
        try:
            found = tournament_forecast.of_tournament(tournament, left)
        except (Refused, ValueError) as problem:
            # Such as a model that has been deleted since.
            return str(problem)
        return as_likely_use(found, tournament_forecast.remarks(found))
