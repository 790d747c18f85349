"""What each step of a study shows, and what its form does."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games.models import Participant, Question, Wait
from games.rules import game_of
from games.studies import enrolment, payments, recruiters, waiting_room
from games.studies.forms import QuestionsForm

Step = Participant.Step

# A step returns its template's context, a response, or None to be shown afresh.
# Every POST ends in a redirect, so that Back and reloading never ask to send it again.
Shown = dict[str, Any] | HttpResponse | None


def _confirming(following: Step) -> Callable[[HttpRequest, Participant], Shown]:
    def step(request: HttpRequest, participant: Participant) -> Shown:
        if request.method != "POST":
            return {}
        enrolment.move_on(participant, Step(participant.step), following)
        return None

    return step


def _instructions(request: HttpRequest, participant: Participant) -> Shown:
    checks = list(participant.study.questions.filter(kind=Question.Kind.COMPREHENSION))
    if request.method == "POST":
        sent = QuestionsForm(checks, request.POST)
        enrolment.attempt_checks(participant, passed=sent.is_valid())
        enrolment.keep_draft(participant, Step.INSTRUCTIONS, sent.data)
        return None
    form = QuestionsForm(checks, participant.draft or None)
    games = {game.slug: game for game in (game_of(each.variant) for each in participant.study.conditions.all())}
    return {"form": form, "games": games.values()}


def _practice(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {}
    if request.POST.get("action") == "no_socket":
        enrolment.release_for_their_network(participant, Step.PRACTICE)
        return None
    if request.POST.get("action") == "skip":
        enrolment.skip_practice(participant)
        return None
    enrolment.start_practice(participant)
    return redirect(participant.practice.match) if participant.practice else None


def _ready(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {"was_away": participant.waits.filter(ending=Wait.Ending.AWAY).exists()}
    # Only a socket can have seen them.
    if request.POST.get("action") == "no_socket" or participant.seen_at is None:
        enrolment.release_for_their_network(participant, Step.READY)
    else:
        enrolment.queue(participant)
    return None


def _waiting(request: HttpRequest, participant: Participant) -> Shown:
    return None if request.method == "POST" else {"left": waiting_room.time_left(participant)}


def _at_table(route: str) -> Callable[[HttpRequest, Participant], Shown]:
    def step(request: HttpRequest, participant: Participant) -> Shown:
        assert participant.player
        return redirect(route, participant.player.match.key)

    return step


def _survey(request: HttpRequest, participant: Participant) -> Shown:
    questions = enrolment.survey_of(participant.study)
    if request.method != "POST":
        return {"form": QuestionsForm(questions, participant.draft or None)}
    if (sent := QuestionsForm(questions, request.POST)).is_valid():
        enrolment.answer_survey(participant, sent.answers)
    else:
        enrolment.keep_draft(participant, Step.SURVEY, sent.data)
    return None


def _done(request: HttpRequest, participant: Participant) -> Shown:
    study = participant.study
    url = recruiters.way_back(study.completion_url, participant)
    return {"code": study.completion_code, "url": url, "bonus": payments.promised(participant)}


def _released(request: HttpRequest, participant: Participant) -> Shown:
    if request.method == "POST":
        enrolment.try_their_network_again(participant)
        return None
    return {
        "code": participant.study.release_code,
        "url": recruiters.way_back(participant.study.release_url, participant),
    }


STEPS: dict[Step, Callable[[HttpRequest, Participant], Shown]] = {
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
    Step.RELEASED: _released,
    Step.WITHDRAWN: lambda request, each: {},
}
