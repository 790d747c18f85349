"""The way into a live session: by its code, or by the link that its QR code holds."""

import re
import unicodedata

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts import limits
from games.models import LiveSession, Participant, Study
from games.studies.participation import enrolment
from games.views import withdrawn

# In the browser's session.
JOINING = "live session"


@never_cache
def join(request: HttpRequest, code: str = "") -> HttpResponse:
    query = request.GET.copy()
    typed = code or query.pop("code", [""])[-1]
    if not typed.strip():
        return render(request, "studies/join.html")
    limits.spend(request, "session_codes_per_address")
    wanted = re.sub(r"[^A-Z0-9]", "", unicodedata.normalize("NFKC", typed).upper())
    session = LiveSession.objects.filter(code=wanted).select_related("study").first()
    if session is None:
        error = "No session has that code. Check it against the host's screen."
        return render(request, "studies/join.html", {"typed": typed, "error": error}, status=404)
    if request.session.get(JOINING, session.pk) != session.pk and session.has_next_round:
        # It was from an earlier session that they withdrew.
        withdrawn.forget(request.session, session.study)
    if participant := enrolment.find(session.study, request.user.pk):
        enrolment.move_to(participant, session)
    if participant and participant.session != session and _has_more_to_play(participant):
        messages.info(request, "You are still playing in this study. Finish here, and then enter that code again.")
    else:
        request.session[JOINING] = session.pk
    return redirect(f"{session.study.get_absolute_url()}?{query.urlencode()}".removesuffix("?"))


def being_joined(request: HttpRequest, study: Study) -> LiveSession | None:
    return study.sessions.filter(pk=request.session.get(JOINING, 0)).first()


def next_for(request: HttpRequest, participant: Participant) -> LiveSession | None:
    """The session that this browser is joining, if the one that it was in has no more for it to play."""
    session = being_joined(request, participant.study)
    if session is None or session == participant.session or not session.has_next_round or participant.is_preview:
        return None
    is_from_a_room = participant.session_id or participant.step == Participant.Step.RELEASED
    return session if is_from_a_room and not _has_more_to_play(participant) else None


def _has_more_to_play(participant: Participant) -> bool:
    if participant.session is None or participant.step in enrolment.ENDS:
        return False
    is_at_a_table = participant.player is not None and participant.player.match.finished_at is None
    return participant.session.has_next_round or is_at_a_table


def start_for_the_next_person(request: HttpRequest, study: Study) -> str:
    """A lab's computer stays in its session while that takes people, and then asks for the next code."""
    session = being_joined(request, study)
    return reverse("live_code") if session and not session.has_next_round else study.get_absolute_url()
