"""The host's page of a live session, and its projector."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from games.admin.shared.base import desk_page
from games.admin.studies.study_pages import log_change, permitted_study
from games.models import LiveSession, Match
from games.play.errors import Refused
from games.studies.classroom import attendance, hosting, projector
from games.studies.seating import capacity
from games.views.access import absolute


def _session(request: HttpRequest, pk: int, code: str) -> LiveSession:
    return get_object_or_404(permitted_study(request, pk, "change_study").sessions, code=code)


def _way_in(request: HttpRequest, session: LiveSession) -> dict[str, Any]:
    address = absolute(request, reverse("live_code")).split("://")[1].removesuffix("/")
    return {"session": session, "link": absolute(request, session.get_absolute_url()), "address": address}


@require_POST
def open_session(request: HttpRequest, pk: int) -> HttpResponse:
    study = permitted_study(request, pk, "change_study")
    try:
        return redirect("admin:study_host", pk, hosting.open_session(study).code)
    except Refused as refusal:
        messages.error(request, f"No session was opened. {refusal}")
        return redirect("admin:games_study_change", pk)


def host(request: HttpRequest, pk: int, code: str) -> HttpResponse:
    session = _session(request, pk, code)
    return desk_page(
        request,
        "studies/sessions/host",
        f"Session {session.code}",
        study=session.study,
        attendance=attendance.of(session),
        running=hosting.matches_of(session).filter(status=Match.Status.RUNNING).count(),
        fault=capacity.fault(session.study) if session.has_next_round else "",
        **_way_in(request, session),
    )


def project(request: HttpRequest, pk: int, code: str) -> HttpResponse:
    session = _session(request, pk, code)
    context = _way_in(request, session) | {"screen": projector.screen(session), "messages": ()}
    return render(request, "admin/desk/studies/sessions/projector.html", context)


@require_POST
def control(request: HttpRequest, pk: int, code: str) -> HttpResponse:
    session, number = _session(request, pk, code), request.POST.get("round", "")
    acts: dict[str, Callable[[], None]] = {
        "start": lambda: hosting.start_round(session, int(number) if number.isdecimal() and len(number) < 4 else 0),
        "pause": lambda: hosting.set_paused(session, True),
        "resume": lambda: hosting.set_paused(session, False),
        "add_time": lambda: hosting.add_time(session),
        "show_results": lambda: hosting.show(session, shows_results=True),
        "hide_results": lambda: hosting.show(session, shows_results=False),
        "show_names": lambda: hosting.show(session, shows_names=True),
        "hide_names": lambda: hosting.show(session, shows_names=False),
        "end": lambda: hosting.end(session),
    }
    chosen = request.POST.get("act", "")
    if chosen not in acts:
        return HttpResponseBadRequest("There is no such act.")
    try:
        acts[chosen]()
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        # These change what people went through, so a researcher can look them up.
        record = f"Session {session.code}, round {session.round}: {chosen.replace('_', ' ')}."
        log_change(request, session.study, record)
        if chosen == "add_time":
            messages.success(request, "Every open turn has a minute more.")
    return redirect("admin:study_host", pk, code)


PAGES: dict[str, Callable[..., HttpResponseBase]] = {
    "sessions/": open_session,
    "sessions/<slug:code>/": host,
    "sessions/<slug:code>/projector/": project,
    "sessions/<slug:code>/control/": control,
}
