"""Drawing a sample of messages, and checking it one message at a time."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from accounts.guests import signed_in
from games import amounts
from games.admin.coding import readings
from games.admin.coding.labelling import coder_name
from games.admin.coding.readings import InContext
from games.admin.coding.runs import subject_field, ticked
from games.admin.shared.base import desk_page, readable_match, readable_matches
from games.models import Code, Match, Sample
from games.play.errors import Refused
from games.research.claims import samples
from games.research.coding import labels
from games.research.stats.pooling import LEAST_CHECKS

_USUAL_SIZE, _MOST = 200, 100_000


class _Size(forms.Form):
    size = amounts.IntegerField(label="Messages in the sample", initial=_USUAL_SIZE, min_value=1, max_value=_MOST)


class _Draw(_Size):
    codebook = subject_field("To check")
    field_order = ["codebook"]


class _Codes(forms.Form):
    codes = forms.ModelMultipleChoiceField(Code.objects.none(), required=False)


def draw(request: HttpRequest, matches: QuerySet[Match]) -> HttpResponse:
    form = _Draw(request.POST if "draw" in request.POST else None)
    if form.is_valid():
        try:
            sample = samples.draw(matches, form.cleaned_data["codebook"], form.cleaned_data["size"])
            if earlier := matches.filter(status=Match.Status.FINISHED).count() - sample.matches.count():
                messages.warning(request, f"Matches that are in an earlier sample, and not in this one: {earlier:,}.")
            return redirect("admin:games_sample_change", sample.pk)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"form": form, "selection": ticked(request), "least": LEAST_CHECKS}
    return desk_page(request, "coding/draw_sample", "Draw a sample for people to check", **context)


@admin.register(Sample)
class SampleAdmin(admin.ModelAdmin[Sample]):
    list_display = ["__str__", "progress", "created_at"]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perms(["games.view_coding", "games.view_match"])

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def progress(self, sample: Sample) -> str:
        found = samples.progress(sample)
        return f"{len(found.checked):,} of {found.drawn:,} checked"

    def get_urls(self) -> list[Any]:
        check_page = path("<int:pk>/check/<int:message_id>/", self.admin_site.admin_view(check), name="desk_check")
        return [check_page, *super().get_urls()]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        readable_matches(request, "view_coding", *["add_coding"] * (request.method == "POST"))
        if (sample := self.get_object(request, object_id)) is None:
            raise Http404
        found = samples.progress(sample)
        form = _Size(request.POST or None, initial={"size": min(sample.population, found.drawn + _USUAL_SIZE)})
        if form.is_valid():
            samples.grow(sample, form.cleaned_data["size"])
            return redirect(request.path)
        context = {"sample": sample, "progress": found, "form": form, "least": LEAST_CHECKS}
        return desk_page(request, "coding/sample", str(sample), **context)


def check(request: HttpRequest, pk: int, message_id: int) -> HttpResponse:
    """It shows no model's label, which would sway the checker."""
    readable_matches(request, "add_coding")
    sample = get_object_or_404(Sample, pk=pk)
    message = get_object_or_404(sample.drawn, message=message_id).message
    shown = InContext.of(readable_match(request, message.match_id), message_id)
    context = _code(request, sample, shown) if sample.codebook else readings.edit(request, shown, None)
    found = samples.progress(sample)
    if context is not None:
        return desk_page(request, "coding/check", "Check a message", sample=sample, progress=found, **context)
    if found.next_message:
        return redirect("admin:desk_check", pk, found.next_message)
    messages.success(request, "Every message of the sample is checked.")
    return redirect("admin:games_sample_change", pk)


def _code(request: HttpRequest, sample: Sample, shown: InContext) -> dict[str, Any] | None:
    """A code such as “bluff” needs the truth, so this page has the speaker's numbers."""
    assert sample.codebook
    form, user, referee = _Codes(request.POST), signed_in(request), shown.match.referee
    form.fields["codes"].queryset = codes = sample.codebook.codes.all()  # type: ignore[attr-defined]
    if request.method == "POST" and form.is_valid():
        chosen = form.cleaned_data["codes"]
        labels.label(shown.entry.pk, sample.codebook, coder_name(user), chosen, user=user, is_note_only=False)
        return None
    start = referee.start(shown.seats, shown.match.deal or {})
    hands = [referee.view(start, seat).game for seat in range(shown.seats)]
    return {"shown": shown, "codes": codes, "errors": form.errors, "hands": hands, "game": referee.game}
