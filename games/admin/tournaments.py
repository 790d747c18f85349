from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

from games.admin.fields import OptionsField, OptionsForm, TypedAmounts, agent_choices, variant_field
from games.agents import caps, ledger, tournaments
from games.models import Tournament
from games.research import standings

_DESIGN = ["variant", "agents", "players", "deals", "seed", "options"]
_LIMITS = ["concurrency", "cap_dollars", "cap_tokens"]


class TournamentForm(OptionsForm):
    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.errors:
            return
        self.instance.options = self.instance.options or {}
        try:
            tournaments.check(self.instance)
        except ValueError as error:
            self.add_error(None, str(error))


@admin.register(Tournament)
class TournamentAdmin(TypedAmounts, admin.ModelAdmin[Tournament]):
    form = TournamentForm
    list_display = ["__str__", "agents", "status", "progress", "pause_reason"]
    actions = ["pause", "resume"]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "variant":
            return variant_field()
        if db_field.name == "options":
            return OptionsField()
        if db_field.name == "agents":
            return forms.MultipleChoiceField(choices=agent_choices(request.user), widget=forms.CheckboxSelectMultiple)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_fields(self, request: HttpRequest, obj: Tournament | None = None) -> list[Any]:
        return [*self.get_readonly_fields(request, obj), *_LIMITS] if obj else [*_DESIGN, *_LIMITS]

    def get_readonly_fields(self, request: HttpRequest, obj: Tournament | None = None) -> list[str]:
        return ["standings", "progress", "status", "pause_reason", *_DESIGN] if obj else []

    def save_model(self, request: HttpRequest, obj: Tournament, form: Any, change: bool) -> None:
        obj.save(update_fields=_LIMITS if change else None)

    def progress(self, tournament: Tournament) -> str:
        done = tournaments.matches_done(tournament)
        return f"{done} of {tournaments.size(tournament)} matches; {ledger.spent_so_far(caps.calls_of(tournament))}"

    def standings(self, tournament: Tournament) -> str:
        result = standings.standings(tournament)
        context = {"headings": standings.HEADINGS, "rows": standings.as_table(result), "tournament": tournament}
        return render_to_string("admin/desk/standings.html", context | {"footnote": standings.footnote(result)})

    @admin.action(permissions=["change"], description="Pause")
    def pause(self, request: HttpRequest, queryset: QuerySet[Tournament]) -> None:
        for tournament in queryset:
            tournaments.pause(tournament.pk, f"Paused by {request.user}.")
            self.log_change(request, tournament, "Paused.")

    @admin.action(permissions=["change"], description="Resume on the server, and replay spoilt matches")
    def resume(self, request: HttpRequest, queryset: QuerySet[Tournament]) -> None:
        for tournament in queryset:
            replaced = tournaments.resume(tournament.pk, in_server=True)
            if tournament.status == Tournament.Status.FINISHED and not replaced:
                self.message_user(request, f"{tournament} is finished, with no spoilt match.")
                continue
            self.message_user(request, f"{tournament} is resumed. Spoilt matches to play again: {replaced}.")
            self.log_change(request, tournament, "Resumed.")
