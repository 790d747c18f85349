"""The way into a live session: by its code, or by the link that its QR code holds."""

import re
import unicodedata

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts import limits
from games.models import LiveSession, Study
from games.studies.participation import enrolment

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
    request.session[JOINING] = session.pk
    if participant := enrolment.find(session.study, request.user.pk):
        enrolment.move_to(participant, session)
    return redirect(f"{session.study.get_absolute_url()}?{query.urlencode()}".removesuffix("?"))


def being_joined(request: HttpRequest, study: Study) -> LiveSession | None:
    return study.sessions.filter(pk=request.session.get(JOINING, 0)).first()


def start_for_the_next_person(request: HttpRequest, study: Study) -> str:
    """A lab's computer stays in its session while that takes people, and then asks for the next code."""
    session = being_joined(request, study)
    return reverse("live_code") if session and not session.has_next_round else study.get_absolute_url()
