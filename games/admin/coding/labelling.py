"""Labelling from the transcript."""

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from accounts.models import User
from games.admin.shared.base import RecordAdmin, readable_match, readable_matches, works_blind
from games.models import Code, Codebook, Coding, MessageReading, Player
from games.research.coding import labels
from games.research.pseudonyms import pseudonym

# In the address to which a transcript sends its labels.
SHOWS_NAMES = "shows_names"


def chosen_codebook(request: HttpRequest) -> Codebook | None:
    return (
        Codebook.objects.filter(pk=request.session.get("codebook", 0)).first()
        or Codebook.objects.order_by("pk").first()
    )


def coder_name(user: User) -> str:
    """Pseudonyms change with the secret key, and a coder must not become two."""
    as_coder = Coding.objects.filter(user=user).values_list("coder", flat=True).first()
    as_reader = MessageReading.objects.filter(user=user).values_list("reader", flat=True).first()
    return as_coder or as_reader or pseudonym(Player.Kind.PERSON, user.pk)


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
        # The page may be from before the switch, and so may the label that this one changes.
        saw_names = SHOWS_NAMES in request.GET or mine.filter(was_blind=False).exists()
        details = {
            "user": user,
            "note": given["note"],
            "is_note_only": bool(given["note"]) and not (given["codes"] or given["none_applies"]),
            "was_blind": works_blind(request) and not saw_names,
        }
        labels.label(message.pk, given["codebook"], coder_name(user), given["codes"], **details)
    return HttpResponse(status=204)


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
