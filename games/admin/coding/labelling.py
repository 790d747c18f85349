"""Codebooks, labelling from the transcript, and models as coders."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet, TextField
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games.admin.shared.base import RecordAdmin, desk_page, readable_match, readable_matches, works_blind
from games.models import Code, Codebook, Coding, CodingRun, LanguageModel, Match, Message, Player
from games.research.coding import labels, model_coder
from games.research.pseudonyms import pseudonym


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
    clear = forms.BooleanField(required=False)

    def clean(self) -> None:
        if any(code.codebook != self.cleaned_data.get("codebook") for code in self.cleaned_data.get("codes", [])):
            raise forms.ValidationError("That code is not in this codebook.")


@require_POST
def label(request: HttpRequest, pk: int) -> HttpResponse:
    match, form, user = readable_match(request, pk, "add_coding"), _Label(request.POST), signed_in(request)
    if not form.is_valid():
        return HttpResponseBadRequest(form.errors.as_text(), content_type="text/plain")
    given = form.cleaned_data
    message = get_object_or_404(match.messages, pk=given["message"])
    mine = message.codings.filter(codebook=given["codebook"], user=user)
    if given["clear"]:
        mine.delete()
    else:
        # Pseudonyms change with the secret key, and a coder must not become two.
        earlier = Coding.objects.filter(user=user).values_list("coder", flat=True).first()
        coder = earlier or pseudonym(Player.Kind.PERSON, user.pk)
        details = {"user": user, "note": given["note"], "was_blind": works_blind(request)}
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


class CodeInline(admin.StackedInline[Code, Codebook]):
    model = Code
    extra = 1
    formfield_overrides = {TextField: {"widget": forms.Textarea({"rows": 2, "cols": 70})}}

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Earlier coders never saw a new code, yet would count as having ruled it out.
        return super().has_add_permission(request, obj) and not (obj and obj.pk and obj.codings.exists())


@admin.register(Codebook)
class CodebookAdmin(admin.ModelAdmin[Codebook]):
    inlines = [CodeInline]

    def get_readonly_fields(self, request: HttpRequest, obj: Codebook | None = None) -> list[str]:
        return ["agreement"] if obj else []

    def agreement(self, codebook: Codebook) -> str:
        context = {"codes": codebook.codes.all(), "rows": labels.agreement(codebook)}
        return render_to_string("admin/desk/coding/agreement.html", context)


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
        return ", ".join(code.name for code in coding.codes.all())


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
