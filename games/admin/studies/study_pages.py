"""The pages that watch a study, report it and export it."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games import amounts
from games.admin.shared import exports
from games.admin.shared.base import closed_to, desk_page, readable_matches
from games.models import Participant, Simulation, Study
from games.play.errors import Refused
from games.research.archive.csv_text import csv_file
from games.studies.analysis import data, funnel
from games.studies.analysis.report import findings as findings_of
from games.studies.authoring import stages
from games.studies.design import recruiters
from games.studies.design.cohort import Cohort
from games.studies.participation import enrolment
from games.studies.simulation import simulation
from games.views import withdrawn
from games.views.access import absolute


def permitted_study(request: HttpRequest, pk: int, permission: str = "view_study") -> Study:
    if not request.user.has_perm(f"games.{permission}"):
        raise PermissionDenied
    return get_object_or_404(Study, pk=pk)


def _cohort(request: HttpRequest, pk: int, permission: str = "view_study") -> Cohort:
    study = permitted_study(request, pk, permission)
    return Cohort(study, request.GET["pilot"] != "0") if "pilot" in request.GET else Cohort.current(study)


def _takes_part(request: HttpRequest, cohort: Cohort) -> bool:
    """Whether the user's own condition, or who sat with them, is still to be kept from them."""
    is_drawn = Q(step=Participant.Step.WAITING, condition__isnull=False)
    is_seated = Q(sittings__player__match__in=closed_to(request.user.pk))
    return cohort.people.filter(is_drawn | is_seated, user=request.user.pk).exists()


def readable_cohort(request: HttpRequest, pk: int, permission: str = "view_study") -> Cohort:
    """For what lists its people, and so says who was who."""
    if _takes_part(request, cohort := _cohort(request, pk, permission)):
        raise PermissionDenied(
            "You take part in this study, and this would tell you who is who. It opens to you once you have reached "
            "the debrief or withdrawn."
        )
    return cohort


def cohort_page(request: HttpRequest, cohort: Cohort, name: str, **context: Any) -> HttpResponse:
    study = cohort.study
    has_both = study.is_frozen and Cohort(study, is_pilot=True).people.exists()
    context["takes_part"] = _takes_part(request, cohort)
    return desk_page(
        request,
        f"studies/{name}",
        f"{study}: {name.replace('_', ' ')}",
        study=study,
        cohort=cohort,
        has_both=has_both,
        **context,
    )


def as_file(name: str, content: Any, content_type: str = "text/csv") -> HttpResponse:
    return HttpResponse(content, content_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})


def log_change(request: HttpRequest, study: Study, text: str) -> None:
    admin.site.get_model_admin(Study).log_change(request, study, text)


def live(request: HttpRequest, pk: int) -> HttpResponse:
    cohort = _cohort(request, pk)
    link = absolute(request, cohort.study.get_absolute_url())
    return cohort_page(
        request,
        cohort,
        "live",
        link=link,
        links=recruiters.links(cohort.study, link),
        **funnel.progress(cohort, closed_to(request.user.pk)),
    )


def findings(request: HttpRequest, pk: int) -> HttpResponse:
    cohort, with_flagged = _cohort(request, pk), "unflagged" not in request.GET
    found = findings_of(cohort, readable_matches(request), with_flagged=with_flagged, may_wait=False)
    return cohort_page(request, cohort, "report", **found)


@require_POST
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    study, chosen = permitted_study(request, pk), request.POST.get("condition", "")
    condition = get_object_or_404(study.conditions, pk=int(chosen) if chosen.isdecimal() and len(chosen) < 18 else 0)
    enrolment.start_preview(condition, signed_in(request))
    withdrawn.forget(request.session, study)
    return redirect(study)


@require_POST
def stage(request: HttpRequest, pk: int) -> HttpResponse:
    study, is_launch = permitted_study(request, pk, "change_study"), request.POST.get("to") != "pilot"
    ended = [each for each in study.sessions.order_by("pk") if each.is_pilot == is_launch and not each.is_over]
    if ended and "ends_sessions" not in request.POST:
        return cohort_page(request, Cohort.current(study), "ending_sessions", sessions=ended, is_launch=is_launch)
    try:
        (stages.launch if is_launch else stages.back_to_pilot)(study)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("admin:games_study_change", pk)
    done = "Launched and open. Its design is frozen." if is_launch else "It is a pilot again."
    log_change(request, study, done)
    messages.success(request, done)
    return redirect("admin:study_live", pk)


def export(request: HttpRequest, pk: int, extension: str) -> HttpResponseBase:
    cohort = readable_cohort(request, pk)
    return exports.download(request, cohort.matches, extension, [cohort])


def people(request: HttpRequest, pk: int) -> HttpResponse:
    cohort = readable_cohort(request, pk)
    readable_matches(request, "export_match")
    listing = data.people([cohort])
    return as_file(f"{cohort.file_stem}-people.csv", csv_file(listing.columns, listing.rows))


@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    study, who = permitted_study(request, pk, "pay_study"), request.POST.get("who", "").strip()
    everyone = list(study.participants.filter(is_preview=False)) if who else []
    numbered = [each for each in everyone if who.lower() in (str(each).lower(), f"#{each.pk}")]
    alike = [each for each in everyone if who.lower() == each.recruiter_id.lower()]
    found = list(dict.fromkeys(numbered + ([each for each in alike if each.recruiter_id == who] or alike)))
    if len(found) == 1:
        withdrawn.withdraw(found[0])
        log_change(request, study, f"Withdrew {found[0]}.")
        messages.success(request, f"{found[0]} is withdrawn.")
    elif found:
        numbers = " or ".join(f"#{each.pk}" for each in found)
        messages.error(request, f"More than one participant has that id or number. See the key, and type {numbers}.")
    else:
        messages.error(request, "No participant has that id.")
    return redirect("admin:study_live", pk)


class SimulationForm(forms.Form):
    participants = amounts.IntegerField(min_value=1, max_value=simulation.MOST_PARTICIPANTS)
    gap_seconds = amounts.IntegerField(
        label="Mean seconds between arrivals", min_value=0, max_value=simulation.LONGEST_GAP
    )


def simulate(request: HttpRequest, pk: int) -> HttpResponse:
    study = permitted_study(request, pk, "change_study" if request.method == "POST" else "view_study")
    latest = Simulation.objects.filter(study=study).defer("export").first()
    size = min(study.target_size, simulation.MOST_PARTICIPANTS)
    initial = vars(latest) if latest else {"participants": size, "gap_seconds": simulation.USUAL_GAP}
    form = SimulationForm(request.POST or None, initial=initial)
    if form.is_valid():
        simulation.request(study, **form.cleaned_data)
        return redirect("admin:study_simulate", pk)
    return desk_page(request, "studies/simulation", f"{study}: simulation", study=study, form=form, simulation=latest)


def sample(request: HttpRequest, pk: int) -> HttpResponse:
    study = permitted_study(request, pk)
    found = get_object_or_404(Simulation.objects.exclude(report=""), study=study)
    return as_file(f"{study.slug}-simulated.zip", bytes(found.export), "application/zip")


PAGES: dict[str, Callable[..., HttpResponseBase]] = {
    "live/": live,
    "report/": findings,
    "preview/": preview,
    "stage/": stage,
    "export/<slug:extension>/": export,
    "people/": people,
    "withdraw/": withdraw,
    "simulate/": simulate,
    "simulate/export/": sample,
}
