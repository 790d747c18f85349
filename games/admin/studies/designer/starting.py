"""The ways to a new study: a ready design, a design file, or a clone."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games.admin.shared.base import desk_page
from games.admin.studies.designer.base_form import seat_choices
from games.admin.studies.study_pages import permitted_study
from games.models import LanguageModel, Study
from games.play.occupants import USUAL_BOT
from games.studies.authoring import design_loading, design_reading
from games.studies.authoring.design_reading import BadDesign
from games.studies.authoring.ready_designs import READY
from games.studies.design import design


def choose(request: HttpRequest, **context: Any) -> HttpResponse:
    _check_may_add(request)
    models = LanguageModel.objects.open_to(request.user)
    return desk_page(
        request, "studies/designer/choose", "New study", designs=READY, models=models, bot=USUAL_BOT, **context
    )


@require_POST
def start(request: HttpRequest) -> HttpResponse:
    _check_may_add(request)
    if not (ready := READY.get(request.POST.get("design", ""))):
        raise Http404
    try:
        study = ready.start(signed_in(request), request.POST.get("agent") or USUAL_BOT).study
    except BadDesign as error:
        return choose(request, causes=error.args)
    _log_addition(request, study, f"Started from “{ready.name}”.")
    return redirect("admin:games_study_change", study.pk)


@require_POST
def load(request: HttpRequest) -> HttpResponse:
    """A design whose models are missing comes back with the user's choice for each, as text in the form."""
    _check_may_add(request)
    try:
        text = _sent_text(request)
        values = design_reading.designs_in(text)
        chosen = zip(request.POST.getlist("missing"), request.POST.getlist("stand_in"), strict=False)
        loaded = design_loading.load(values, signed_in(request), {name: other for name, other in chosen if other})
    except design_loading.MissingModels as error:
        return _ask_for_stand_ins(request, text, error.names)
    except BadDesign as error:
        return choose(request, causes=error.args)
    for each in loaded:
        _log_addition(request, each.study, "Loaded from a file.")
        messages.success(request, f"Loaded as “{each.study.slug}”, a pilot with new codes.")
        for remark in each.remarks:
            messages.warning(request, remark)
    if len(loaded) > 1:
        return redirect("admin:games_study_changelist")
    return redirect("admin:games_study_change", loaded[0].study.pk)


@require_POST
def clone(request: HttpRequest, pk: int) -> HttpResponse:
    _check_may_add(request)
    return redirect("admin:games_study_change", make_clone(request, permitted_study(request, pk)).pk)


def make_clone(request: HttpRequest, original: Study) -> Study:
    study = design.clone(original)
    _log_addition(request, study, f"Cloned from “{original.slug}”.")
    messages.success(request, f"Cloned as “{study.slug}”, a pilot that is closed until you open it.")
    return study


def _sent_text(request: HttpRequest) -> str:
    if file := request.FILES.get("file"):
        return design_reading.decoded(file.read())
    if "text" not in request.POST:
        raise BadDesign("Choose a design file first.")
    return request.POST["text"]


def _ask_for_stand_ins(request: HttpRequest, text: str, missing: list[str]) -> HttpResponse:
    choices = seat_choices(signed_in(request), "Choose one")
    earlier = dict(zip(request.POST.getlist("missing"), request.POST.getlist("stand_in"), strict=False))
    seats = [
        (name, forms.Select(choices=choices).render("stand_in", earlier.get(name), {"id": f"stand-in-{number}"}))
        for number, name in enumerate(earlier or missing, start=1)
    ]
    has_models = LanguageModel.objects.open_to(request.user).exists()
    return desk_page(
        request, "studies/designer/stand_ins", "Load a design", text=text, seats=seats, has_models=has_models
    )


def _check_may_add(request: HttpRequest) -> None:
    if not request.user.has_perm("games.add_study"):
        raise PermissionDenied


def _log_addition(request: HttpRequest, study: Study, text: str) -> None:
    admin.site.get_model_admin(Study).log_addition(request, study, text)


PAGES: dict[str, Callable[..., HttpResponse]] = {"start/": start, "load/": load, "<int:pk>/clone/": clone}
