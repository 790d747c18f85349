"""One address leads a participant through every step, so coming back always resumes."""

from typing import Any

from django.contrib.auth import login, logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from accounts.guests import PASSWORD_BACKEND, signed_in, user_or_new_guest
from games import members
from games.models import LiveSession, Participant, Study
from games.play.errors import Refused
from games.studies.design.recruiters import RECRUITERS, Recruit, read_recruit
from games.studies.participation import enrolment, progress
from games.studies.seating import presence
from games.views import live_sessions, withdrawn
from games.views.study_steps import STEPS

Step = Participant.Step

# In the session.
_DISPLACED, _CONSENT_CHANGED = "displaced participant", "consent changed"


def _page(request: HttpRequest, study: Study, template: str, status: int = 200, **context: Any) -> HttpResponse:
    return render(request, f"studies/{template}.html", {"study": study, **context}, status=status)


@never_cache
def study(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    try:
        recruit = read_recruit(found, request.GET)
        participant = enrolment.find(found, request.user.pk)
        if participant is None:
            return _newcomer(request, found, recruit)
        if session := live_sessions.next_for(request, participant):
            return _in_another_session(request, participant, recruit, session)
        if not enrolment.identify(participant, recruit):
            # An id that can go no further must not sign out whoever is here.
            enrolment.returning(found, recruit)
            _start_afresh(request, found, participant)
            return redirect(request.get_full_path())
    except enrolment.TurnedAway as refusal:
        advice = RECRUITERS[recruit.recruiter].when_turned_away
        return _page(request, found, "closed", status=403, reason=refusal, advice=advice)
    except Refused as refusal:
        return _page(request, found, "closed", status=403, reason=refusal)

    if request.POST.get("action") == "end_preview" and participant.is_preview:
        enrolment.end_preview(found, signed_in(request))
        return redirect("admin:games_study_change", found.pk)
    progress.catch_up(participant)
    # A form that was left open in another tab answers a step that has passed.
    answered = (request.POST.get("step"), request.POST.get("round", str(participant.round)))
    is_stale = answered != (participant.step, str(participant.round)) or _is_someone_elses(request, participant)
    if request.method == "POST" and is_stale:
        return redirect(found)
    shown = STEPS[Step(participant.step)](request, participant)
    if isinstance(shown, dict):
        return _page(request, found, participant.step, participant=participant, **shown)
    return shown or redirect(found)


def _is_someone_elses(request: HttpRequest, participant: Participant) -> bool:
    """A form that the last person at this computer left open."""
    return request.POST.get("who", str(participant)) != str(participant)


def _newcomer(request: HttpRequest, found: Study, recruit: Recruit) -> HttpResponse:
    if withdrawn.is_remembered(request.session, found):
        if withdrawn.is_theirs(request.session, found, recruit.id):
            return _page(request, found, "withdrawn", truths=withdrawn.truths(request.session, found))
        _start_afresh(request, found, None)
    if earlier := enrolment.returning(found, recruit, request.session.get(_DISPLACED)):
        # Their other tab may have enrolled just now. Signing in again would spoil its forms.
        if earlier.user != request.user:
            login(request, earlier.user, PASSWORD_BACKEND)
        return redirect(found)
    session = live_sessions.being_joined(request, found)
    if session and session.is_over:
        # Said once. After that, this browser can use the study's own link.
        del request.session[live_sessions.JOINING]
    enrolment.require_room(found, session)
    if request.POST.get("action") == "decline":
        enrolment.decline(found)
        _forget_idle_guest(request)
        return redirect("declined", found.slug)
    # Already with the consent page, so that two tabs that agree at once are the same person.
    user = user_or_new_guest(request)
    if request.method != "POST":
        return _consent_page(request, found, session=session)
    if _has_read_the_consent(request, found) and request.POST.get("action") == "agree":
        enrolment.enrol(found, user, recruit, session, request.POST.get("nickname", ""))
        request.session.pop(_DISPLACED, None)
    return redirect(request.get_full_path())


def _in_another_session(
    request: HttpRequest, earlier: Participant, recruit: Recruit, session: LiveSession
) -> HttpResponse:
    """Their earlier page stays theirs until they agree."""
    if request.method != "POST":
        return _consent_page(request, earlier.study, session=session, earlier=earlier)
    action = request.POST.get("action") if _has_read_the_consent(request, earlier.study) else None
    if action == "agree":
        enrolment.enrol_again(earlier, recruit, session, request.POST.get("nickname", ""))
    elif action in ("decline", "go_back"):
        del request.session[live_sessions.JOINING]
    return redirect(request.get_full_path())


def _consent_page(request: HttpRequest, found: Study, **context: Any) -> HttpResponse:
    return _page(request, found, "consent", has_changed=request.session.pop(_CONSENT_CHANGED, False), **context)


def _has_read_the_consent(request: HttpRequest, found: Study) -> bool:
    """As it stands now. If not, the next consent page says that it has changed."""
    is_current = request.POST.get("read", found.consent_digest) == found.consent_digest
    if not is_current:
        request.session[_CONSENT_CHANGED] = True
    return is_current


def declined(request: HttpRequest, slug: str) -> HttpResponse:
    return _page(request, get_object_or_404(Study, slug=slug), "declined")


def _forget_idle_guest(request: HttpRequest) -> None:
    if members.idle_guests().filter(pk=request.user.pk or 0).delete()[0]:
        _sign_out(request, request.session.get(_DISPLACED))


def _sign_out(request: HttpRequest, displaced: int | None) -> None:
    """Until someone else agrees in this browser, an unfinished participant's own link brings them back."""
    joining = request.session.get(live_sessions.JOINING)
    logout(request)
    if joining:
        request.session[live_sessions.JOINING] = joining
    if displaced:
        request.session[_DISPLACED] = displaced


def _start_afresh(request: HttpRequest, found: Study, last: Participant | None) -> None:
    """Staff stay signed in during a pilot, which they go through again and again."""
    is_trying = request.user.is_staff and (last.is_pilot if last else not found.is_frozen)
    if last and (is_trying or (last.step in enrolment.ENDS and signed_in(request).is_guest)):
        enrolment.let_go(last)
    if is_trying:
        withdrawn.forget(request.session, found)
    else:
        _sign_out(request, last.pk if last and last.step not in enrolment.ENDS else None)


@require_POST
def hand_over(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    last = enrolment.find(found, request.user.pk)
    if last is None:
        if withdrawn.is_remembered(request.session, found):
            _start_afresh(request, found, None)
    elif not _is_someone_elses(request, last) and (last.step in enrolment.ENDS or request.user.is_staff):
        _start_afresh(request, found, last)
    return redirect(live_sessions.start_for_the_next_person(request, found))


@require_POST
def note_focus(request: HttpRequest, slug: str) -> HttpResponse:
    participant = enrolment.find(get_object_or_404(Study, slug=slug), request.user.pk)
    if participant and not _is_someone_elses(request, participant):
        progress.note_focus(participant, request.POST.get("flag", ""))
    return HttpResponse(status=204)


@require_POST
def still_here(request: HttpRequest, slug: str) -> HttpResponse:
    """From the pages between two rounds, so that a group waits only for those who are coming."""
    if participant := enrolment.find(get_object_or_404(Study, slug=slug), request.user.pk):
        presence.note_presence([participant.pk], timezone.now(), presence.IN_A_ROUND)
    return HttpResponse(status=204)


@require_POST
def still_waiting(request: HttpRequest, slug: str) -> HttpResponse:
    """A waiting page from before an upgrade asks here, and is sent to load the one that has a socket."""
    return HttpResponseClientRedirect(get_object_or_404(Study, slug=slug).get_absolute_url())


@never_cache
def withdraw(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    participant = enrolment.find(found, request.user.pk)
    if participant is None or _is_someone_elses(request, participant):
        return redirect(found)
    if request.method != "POST":
        return _page(request, found, "withdraw", who=participant)
    if participant.is_preview:
        enrolment.end_preview(found, signed_in(request))
    else:
        withdrawn.withdraw(participant, request.session)
    return redirect(found)
