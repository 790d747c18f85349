"""Labelling from the transcript, and models as coders."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games.admin.shared.base import RecordAdmin, desk_page, readable_match, readable_matches, works_blind
from games.models import Code, Codebook, Coding, CodingRun, LanguageModel, Match, Message, Player
from games.research.coding import labels, model_coder
from games.research.pseudonyms import pseudonym

# In the address to which a transcript sends its labels.
SHOWS_NAMES = "shows_names"


def chosen_codebook(request: HttpRequest) -> Codebook | None:
    return (
        Codebook.objects.filter(pk=request.session.get("codebook", 0)).first()
        or Codebook.objects.order_by("pk").first()
    )


class _Preferences(forms.Form):
    codebook = forms.ModelChoiceField(Codebook.objects.all(), required=False)
    blind = forms.BooleanField(required=False)
    match = forms.IntegerField(required=False, min_value=1)


@require_POST
def preferences(request: HttpRequest) -> HttpResponse:
    readable_matches(request)
    form = _Preferences(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest(form.errors.as_text(), content_type="text/plain")
    request.session["codes_blind"] = form.cleaned_data["blind"]
    if codebook := form.cleaned_data["codebook"]:
        request.session["codebook"] = codebook.pk
    match_id = form.cleaned_data["match"]
    return redirect("admin:games_match_change", match_id) if match_id else redirect("admin:games_match_changelist")


class _Label(forms.Form):
    message = forms.IntegerField()
    codebook = forms.ModelChoiceField(Codebook.objects.all())
    codes = forms.ModelMultipleChoiceField(Code.objects.all(), required=False)
    note = forms.CharField(required=False, max_length=2000)
    none_applies = forms.BooleanField(required=False)
    clear = forms.BooleanField(required=False)
    # The label as the page last knew it: its codes' ids in order, a bar, and its note.
    before = forms.CharField(required=False, strip=False)

    def clean(self) -> None:
        if any(code.codebook != self.cleaned_data.get("codebook") for code in self.cleaned_data.get("codes", [])):
            raise forms.ValidationError("That code is not in this codebook.")


def _as_known_to_a_page(coding: Coding | None) -> str:
    return f"{' '.join(str(code.pk) for code in coding.codes.all())}|{coding.note}" if coding else "|"


@require_POST
def label(request: HttpRequest, pk: int) -> HttpResponse:
    match, form, user = readable_match(request, pk, "add_coding"), _Label(request.POST), signed_in(request)
    if not form.is_valid():
        return HttpResponseBadRequest(form.errors.as_text(), content_type="text/plain")
    given = form.cleaned_data
    message = get_object_or_404(match.messages, pk=given["message"])
    mine = message.codings.filter(codebook=given["codebook"], user=user)
    if given["before"] and given["before"] != _as_known_to_a_page(mine.first()):
        return HttpResponse("This label has been changed on another page.", status=409)
    if given["clear"]:
        mine.delete()
    else:
        # Pseudonyms change with the secret key, and a coder must not become two.
        earlier = Coding.objects.filter(user=user).values_list("coder", flat=True).first()
        coder = earlier or pseudonym(Player.Kind.PERSON, user.pk)
        # The page may be from before the switch, and so may the label that this one changes.
        saw_names = SHOWS_NAMES in request.GET or mine.filter(was_blind=False).exists()
        details = {
            "user": user,
            "note": given["note"],
            "is_note_only": bool(given["note"]) and not (given["codes"] or given["none_applies"]),
            "was_blind": works_blind(request) and not saw_names,
        }
        labels.label(message.pk, given["codebook"], coder, given["codes"], **details)
    return HttpResponse(status=204)


class _Run(forms.Form):
    model = forms.ModelChoiceField(LanguageModel.objects.none())
    codebook = forms.ModelChoiceField(Codebook.objects.all())


def start_run(request: HttpRequest, matches: QuerySet[Match]) -> HttpResponse:
    finished = matches.filter(status=Match.Status.FINISHED)
    form = _Run(request.POST if "start" in request.POST else None, initial={"codebook": chosen_codebook(request)})
    form.fields["model"] = forms.ModelChoiceField(LanguageModel.objects.open_to(request.user))
    if form.is_valid():
        with transaction.atomic():
            run = CodingRun.objects.create(**form.cleaned_data)
            run.matches.set(finished.values_list("pk", flat=True))
        messages.success(request, f"Started: {run}.")
        return redirect("admin:games_codingrun_changelist")
    selection = [
        (name, value)
        for name in ("action", "select_across", "_selected_action")
        for value in request.POST.getlist(name)
    ]
    count = Message.objects.filter(match__in=finished.values("pk")).count()
    return desk_page(
        request, "coding/start_run", "Have a model code messages", form=form, selection=selection, count=count
    )


@admin.register(Coding)
class CodingAdmin(RecordAdmin):
    match_path = "message__match"
    list_display = ["message", "__str__", "labels", "note"]
    list_filter = ["codebook", "is_model_labelled", "codes"]
    list_select_related = ["message", "user"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Coding]:
        codings = super().get_queryset(request).prefetch_related("codes")
        return codings.filter(user=request.user.pk) if works_blind(request) else codings

    def labels(self, coding: Coding) -> str:
        return ", ".join(code.name for code in coding.codes.all()) or ("" if coding.is_note_only else "none applies")


@admin.register(CodingRun)
class CodingRunAdmin(admin.ModelAdmin[CodingRun]):
    list_display = fields = readonly_fields = ["__str__", "status", "progress", "unreadable", "stop_reason"]  # type: ignore[assignment]
    actions = ["stop", "resume"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def progress(self, run: CodingRun) -> str:
        wanted = model_coder.messages_of(run)
        return f"{model_coder.codings_of(run).filter(message__in=wanted).count()} of {wanted.count()} model-labelled"

    @admin.action(permissions=["change"], description="Stop")
    def stop(self, request: HttpRequest, queryset: QuerySet[CodingRun]) -> None:
        stopped: dict[str, Any] = {"status": CodingRun.Status.STOPPED, "stop_reason": f"Stopped by {request.user}."}
        queryset.filter(status=CodingRun.Status.RUNNING).update(**stopped)

    @admin.action(permissions=["change"], description="Resume, and retry the unreadable")
    def resume(self, request: HttpRequest, queryset: QuerySet[CodingRun]) -> None:
        queryset.update(status=CodingRun.Status.RUNNING, stop_reason="", cursor=0, unreadable=0)
