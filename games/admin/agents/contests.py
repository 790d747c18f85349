"""What the pages of tournaments and of benchmarks share: who plays, the limits, and pausing and resuming."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from games.admin.agents.tournament_forms import EntrantInline
from games.admin.shared.fields import TypedAmounts, agent_choices
from games.admin.shared.page_actions import ActsAfterSaving, back_to_its_page
from games.agents.contests import entrants, tournament_forecast, tournaments
from games.agents.contests.tournament_forecast import Estimate
from games.models import LanguageModel, Tournament

LIMITS = ["concurrency", "cap_dollars", "cap_tokens"]
_WAITING = "Not started yet."


class ContestAdmin(TypedAmounts, ActsAfterSaving):
    change_form_template = "admin/desk/agents/tournament_form.html"
    list_display = ["__str__", "names", "status", "progress", "pause_reason"]
    actions = ["pause", "resume"]

    def agents_on_offer(self, request: Any) -> list[tuple[str, str]]:
        return agent_choices(request.user)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "agents":
            return forms.MultipleChoiceField(
                label="Bots and models",
                required=False,
                choices=self.agents_on_offer(request),
                widget=forms.CheckboxSelectMultiple,
                help_text="A model that is ticked here plays with no prompt but its own.",
            )
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        if obj is None:
            form.entrant_forms = EntrantInline(self.model, self.admin_site).get_formset(request)
        return form

    def get_inlines(self, request: HttpRequest, obj: Tournament | None) -> list[Any]:
        return [] if obj else [EntrantInline]

    def has_change_permission(self, request: HttpRequest, obj: Tournament | None = None) -> bool:
        return request.user.has_perm("games.change_tournament") and not (obj and closed_model(request, obj))

    def save_model(self, request: HttpRequest, obj: Tournament, form: Any, change: bool) -> None:
        if not change and form.cleaned_data.get("waits", True):
            obj.status, obj.pause_reason = Tournament.Status.PAUSED, _WAITING
        obj.save(update_fields=form.changed_data if change else None)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        added = formset.save(commit=False)
        entrants.check(added)
        for entrant in added:
            entrant.save()

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        tournament = context["original"]
        if tournament:
            kinds = set(tournaments.spoilt_matches(tournament).values_list("is_spoilt", flat=True))
            context["to_replay"] = " and ".join("spoilt" if each else "aborted" for each in sorted(kinds, reverse=True))
        return super().render_change_form(request, context, *args, **kwargs)

    def response_add(self, request: HttpRequest, obj: Tournament, post_url_continue: str | None = None) -> HttpResponse:
        if "_addanother" in request.POST:
            return super().response_add(request, obj, post_url_continue)
        return redirect(f"admin:games_{self.opts.model_name}_change", obj.pk)

    @admin.display(description="Agents")
    def names(self, tournament: Tournament) -> str:
        return ", ".join(tournament.agents)

    @admin.display(description="Agents")
    def who_plays(self, tournament: Tournament) -> str:
        prompts = {each.title: each.prompt for each in entrants.of_tournament(tournament)}
        agents = [(name, prompts.get(name)) for name in tournament.agents]
        return render_to_string("admin/desk/agents/entrants.html", {"agents": agents})

    @admin.action(permissions=["change"], description="Pause")
    def pause(self, request: HttpRequest, queryset: QuerySet[Tournament]) -> HttpResponse | None:
        for tournament in queryset:
            tournaments.pause(tournament.pk, f"Paused by {request.user}.")
            self.log_change(request, tournament, "Paused.")
        return back_to_its_page(request, queryset)

    @admin.action(permissions=["change"], description="Resume on the server, and replay spoilt or aborted matches")
    def resume(self, request: HttpRequest, queryset: QuerySet[Tournament]) -> HttpResponse | None:
        for tournament in queryset:
            if closed := closed_model(request, tournament):
                messages.error(request, f"{tournament} seats {closed}, a model that you may not use.")
                continue
            replaced = tournaments.resume(tournament.pk, in_server=True)
            if tournament.status == Tournament.Status.FINISHED and not (replaced or tournament.is_benchmark):
                self.message_user(request, f"{tournament} is finished, with no spoilt or aborted match.")
                continue
            again = f" Matches to play again: {replaced}." if replaced else ""
            self.message_user(request, f"{tournament} is under way.{again}")
            self.log_change(request, tournament, "Resumed.")
        return back_to_its_page(request, queryset)


def closed_model(request: HttpRequest, tournament: Tournament) -> LanguageModel | None:
    """The command line may seat any model, and so may have set up what this user could not."""
    if request.user.is_superuser:
        return None
    readers = LanguageModel.objects.filter(pk=getattr(tournament, "reader_id", None) or 0)
    return (
        (tournaments.models_of(tournament) | readers)
        .exclude(pk__in=LanguageModel.objects.open_to(request.user))
        .first()
    )


def as_likely_use(found: list[Estimate], remarks: list[str]) -> str:
    context = {
        "headings": tournament_forecast.HEADINGS,
        "rows": tournament_forecast.as_table(found),
        "remarks": remarks,
    }
    return render_to_string("admin/desk/agents/likely_use.html", context)
