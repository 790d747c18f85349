"""Having a model label many messages."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games.admin.shared.base import desk_page
from games.models import Codebook, CodingRun, LanguageModel, Match
from games.models.desk import CLAIMS
from games.research.coding import runs


def subject_field(label: str) -> "forms.ModelChoiceField[Codebook]":
    field = forms.ModelChoiceField(Codebook.objects.order_by("name"), label=label, required=False)
    field.empty_label = CLAIMS.capitalize()
    field.label_from_instance = lambda codebook: f"The codes of {codebook}"  # type: ignore[method-assign,assignment]
    return field


def ticked(request: HttpRequest) -> list[tuple[str, str]]:
    """What an action's own page must send again, to come back to the same matches."""
    names = ("action", "select_across", "_selected_action")
    return [(name, value) for name in names for value in request.POST.getlist(name)]


class _Run(forms.Form):
    model = forms.ModelChoiceField(LanguageModel.objects.none())
    codebook = subject_field("To label")


def start_run(request: HttpRequest, matches: QuerySet[Match]) -> HttpResponse:
    """Start is offered only beside the cost of just that choice."""
    finished = Match.objects.filter(pk__in=matches.values("pk"), status=Match.Status.FINISHED)
    form = _Run(request.POST if {"estimate", "start"} & request.POST.keys() else None)
    form.fields["model"] = forms.ModelChoiceField(LanguageModel.objects.open_to(request.user))
    context: dict[str, Any] = {"form": form, "selection": ticked(request), "count": finished.count()}
    if form.is_valid():
        run = CodingRun(**form.cleaned_data)
        run.concurrency = min(run.model.concurrency, runs.MOST_AT_ONCE)
        choice = f"{run.model_id} {run.codebook_id}"
        if request.POST.get("start") == choice:
            messages.success(request, f"Started: {runs.start(run, finished)}.")
            return redirect("admin:games_codingrun_changelist")
        context |= {"forecast": runs.forecast(run, finished), "run": run, "choice": choice}
    return desk_page(request, "coding/start_run", "Have a model read or code messages", **context)


@admin.register(CodingRun)
class CodingRunAdmin(admin.ModelAdmin[CodingRun]):
    list_display = fields = readonly_fields = ["__str__", "status", "progress", "unreadable", "stop_reason"]  # type: ignore[assignment]
    list_select_related = ["model", "codebook"]
    list_per_page = 25
    actions = ["stop", "resume"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def progress(self, run: CodingRun) -> str:
        wanted, left = (messages_of(run, run.matches.all()).count() for messages_of in (runs.wanted, runs.unlabelled))
        return f"{wanted - left} of {wanted} model-labelled"

    @admin.action(permissions=["change"], description="Stop")
    def stop(self, request: HttpRequest, queryset: QuerySet[CodingRun]) -> None:
        runs.stop(queryset, f"Stopped by {request.user}.")

    @admin.action(permissions=["change"], description="Resume, and retry the unreadable")
    def resume(self, request: HttpRequest, queryset: QuerySet[CodingRun]) -> None:
        usable = LanguageModel.objects.open_to(request.user)
        for run in queryset.exclude(model__in=usable):
            messages.error(request, f"{run.model} is not a model that you may use.")
        runs.resume(queryset.filter(model__in=usable))
