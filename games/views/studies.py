"""One address leads a participant through every step, so coming back always resumes."""

from collections.abc import Callable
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
from games.models import Participant, Question, Study
from games.play.errors import Refused
from games.rules import game_of
from games.studies import design, enrolment, waiting_room, withdrawal
from games.studies.forms import QuestionsForm, read_recruit

Step = Participant.Step


def _page(request: HttpRequest, study: Study, template: str, status: int = 200, **context: Any) -> HttpResponse:
    return render(request, f"studies/{template}.html", {"study": study, **context}, status=status)


@never_cache
def study(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    if request.session.get(f"withdrew from {found.pk}"):
        return _page(request, found, "withdrawn")
    try:
        participant = enrolment.find(found, request.user.pk)
        if participant is None:
            return _newcomer(request, found)
        enrolment.identify(participant, read_recruit(request.GET))
    except Refused as refusal:
        return _page(request, found, "closed", status=403, reason=refusal)

    if request.POST.get("action") == "end_preview" and participant.is_preview:
        enrolment.end_preview(found, signed_in(request))
        return redirect("admin:games_study_change", found.pk)
    enrolment.catch_up(participant)
    # A form that was left open in another tab answers a step that has passed.
    if request.method == "POST" and request.POST.get("step") != participant.step:
        return redirect(found)
    shown = _STEPS[Step(participant.step)](request, participant)
    if isinstance(shown, dict):
        return _page(request, found, participant.step, participant=participant, **shown)
    return shown or redirect(found)


def _newcomer(request: HttpRequest, found: Study) -> HttpResponse:
    recruit = read_recruit(request.GET)
    if earlier := enrolment.returning(found, recruit):
        # Their other tab may have enrolled just now. Signing in again would spoil its forms.
        if earlier.user != request.user:
            login(request, earlier.user, PASSWORD_BACKEND)
        return redirect(found)
    if not waiting_room.is_seating(found):
        raise Refused("This study is not taking new participants.")
    if request.POST.get("action") == "decline":
        enrolment.decline(found)
        _forget_idle_guest(request)
        return _page(request, found, "declined")
    # Already with the consent page, so that two tabs that agree at once are the same person.
    user = user_or_new_guest(request)
    if request.POST.get("action") == "agree":
        enrolment.enrol(found, user, recruit)
        return redirect(request.get_full_path())
    return _page(request, found, "consent")


def _forget_idle_guest(request: HttpRequest) -> None:
    if members.idle_guests().filter(pk=request.user.pk or 0).delete()[0]:
        logout(request)


# A step returns its template's context, a response, or None when the participant has moved on.
Shown = dict[str, Any] | HttpResponse | None


def _confirming(following: Step) -> Callable[[HttpRequest, Participant], Shown]:
    def step(request: HttpRequest, participant: Participant) -> Shown:
        if request.method != "POST":
            return {}
        enrolment.move_on(participant, Step(participant.step), following)
        return None

    return step


def _instructions(request: HttpRequest, participant: Participant) -> Shown:
    checks = participant.study.questions.filter(kind=Question.Kind.COMPREHENSION)
    form = QuestionsForm(list(checks), request.POST or None)
    if form.is_bound:
        enrolment.attempt_checks(participant, passed=form.is_valid())
        if participant.step != Step.INSTRUCTIONS:
            return None
    games = {game.slug: game for game in (game_of(each.variant) for each in participant.study.conditions.all())}
    return {"form": form, "games": games.values()}


def _practice(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {}
    if request.POST.get("action") == "skip":
        enrolment.skip_practice(participant)
        return None
    enrolment.start_practice(participant)
    return redirect(participant.practice.match) if participant.practice else None


def _ready(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {}
    enrolment.queue(participant)
    return None


def _waiting(request: HttpRequest, participant: Participant) -> Shown:
    waiting_room.note_presence(participant)
    return {"poll_seconds": waiting_room.POLL_SECONDS, "left": _time_left(participant)}


def _time_left(participant: Participant) -> str:
    waited = (timezone.now() - (participant.queued_at or timezone.now())).total_seconds()
    minutes, seconds = divmod(max(0, round(participant.study.wait_seconds - waited)), 60)
    return f"{minutes}:{seconds:02}"


def _at_table(route: str) -> Callable[[HttpRequest, Participant], Shown]:
    def step(request: HttpRequest, participant: Participant) -> Shown:
        assert participant.player
        return redirect(route, participant.player.match.key)

    return step


def _survey(request: HttpRequest, participant: Participant) -> Shown:
    form = QuestionsForm(enrolment.survey_of(participant.study), request.POST or None)
    if not form.is_valid():
        return {"form": form}
    enrolment.answer_survey(participant, form.answers)
    return None


def _done(request: HttpRequest, participant: Participant) -> Shown:
    found, score = participant.study, participant.player.score if participant.player else None
    return {"code": found.completion_code, "url": found.completion_url, "bonus": design.bonus(found, score)}


_STEPS: dict[Step, Callable[[HttpRequest, Participant], Shown]] = {
    Step.CONSENT: _confirming(Step.INSTRUCTIONS),
    Step.INSTRUCTIONS: _instructions,
    Step.PRACTICE: _practice,
    Step.READY: _ready,
    Step.WAITING: _waiting,
    Step.MATCH: _at_table("table"),
    Step.GUESSES: _at_table("guess"),
    Step.SURVEY: _survey,
    Step.DEBRIEF: _confirming(Step.DONE),
    Step.DONE: _done,
    Step.RELEASED: lambda request, each: {"code": each.study.release_code, "url": each.study.release_url},
    Step.WITHDRAWN: lambda request, each: {},
}


@require_POST
def still_waiting(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    participant = enrolment.find(found, request.user.pk)
    if participant is None or participant.step != Step.WAITING:
        return HttpResponseClientRedirect(found.get_absolute_url())
    waiting_room.note_presence(participant)
    return HttpResponse(_time_left(participant))


@never_cache
def withdraw(request: HttpRequest, slug: str) -> HttpResponse:
    found = get_object_or_404(Study, slug=slug)
    participant = enrolment.find(found, request.user.pk)
    if participant and request.method != "POST":
        return _page(request, found, "withdraw")
    if participant and participant.is_preview:
        enrolment.end_preview(found, signed_in(request))
    elif participant:
        withdrawal.withdraw(participant)
        request.session[f"withdrew from {found.pk}"] = True
    return redirect(found)
