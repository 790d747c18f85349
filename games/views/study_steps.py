"""What each step of a study shows, and what its form does."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games.models import Participant, Question, Wait
from games.play import knowledge
from games.play.storage import snapshot
from games.studies.design import briefing, recruiters
from games.studies.participation import progress, results
from games.studies.participation.forms import QuestionsForm
from games.studies.pay import bonuses, payments
from games.studies.seating import presence

Step = Participant.Step

# A step returns its template's context, a response, or None to be shown afresh.
# Every POST ends in a redirect, so that Back and reloading never ask to send it again.
Shown = dict[str, Any] | HttpResponse | None


def _consent(request: HttpRequest, participant: Participant) -> Shown:
    """Only a preview is at this step."""
    if request.method != "POST":
        return {}
    progress.move_on(participant, Step.CONSENT, Step.INSTRUCTIONS)
    return None


def _instructions(request: HttpRequest, participant: Participant) -> Shown:
    checks = list(participant.study.questions.filter(kind=Question.Kind.COMPREHENSION))
    if request.method == "POST":
        sent = QuestionsForm(checks, request.POST)
        progress.attempt_checks(participant, passed=sent.is_valid(), is_wrong=sent.is_wrong)
        progress.keep_draft(participant, Step.INSTRUCTIONS, sent.data)
        return None
    form = QuestionsForm(checks, participant.draft or None)
    return {"form": form, "games": briefing.common_rules(participant.study)}


def _practice(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {}
    if request.POST.get("action") == "no_socket":
        progress.release_for_their_network(participant, Step.PRACTICE)
        return None
    if request.POST.get("action") == "skip":
        progress.skip_practice(participant)
        return None
    progress.start_practice(participant)
    return redirect(participant.practice.match) if participant.practice else None


def _ready(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        games = briefing.common_rules(participant.study) if participant.study.is_class else ()
        return {"was_away": participant.waits.filter(ending=Wait.Ending.AWAY).exists(), "games": games}
    # Only a socket can have seen them.
    if request.POST.get("action") == "no_socket" or participant.seen_at is None:
        progress.release_for_their_network(participant, Step.READY)
    else:
        progress.queue(participant)
    return None


def _waiting(request: HttpRequest, participant: Participant) -> Shown:
    if request.method == "POST":
        return None
    shows_results = participant.session_id and participant.player_id
    return {"left": presence.time_left(participant), "results": results.so_far(participant) if shows_results else None}


def _at_table(route: str) -> Callable[[HttpRequest, Participant], Shown]:
    def step(request: HttpRequest, participant: Participant) -> Shown:
        assert participant.player
        return redirect(route, participant.player.match.key)

    return step


def _briefing(request: HttpRequest, participant: Participant) -> Shown:
    assert participant.player
    if request.method == "POST":
        progress.move_on(participant, Step.BRIEFING, Step.MATCH)
        return None
    match = participant.player.match
    known = knowledge.of_seat(snapshot.load(match.move_count, pk=match.pk), participant.player.seat)
    return {
        "game": known.game,
        "match": match,
        "options": known.options,
        "own_part": known.part,
        "notice": known.notice,
    }


def _questions(request: HttpRequest, participant: Participant) -> Shown:
    step = Step(participant.step)
    questions = progress.questions_at(participant.study, step)
    if request.method != "POST":
        return {"form": QuestionsForm(questions, participant.draft or None)}
    if (sent := QuestionsForm(questions, request.POST)).is_valid():
        progress.answer(participant, step, sent.answers)
    else:
        progress.keep_draft(participant, step, sent.data)
    return None


def _results(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {"results": results.so_far(participant)}
    progress.next_round(participant)
    return None


def _debrief(request: HttpRequest, participant: Participant) -> Shown:
    if request.method != "POST":
        return {"truths": briefing.truths(participant)}
    progress.move_on(participant, Step.DEBRIEF, Step.DONE)
    return None


def _last_page(participant: Participant, code: str, url: str) -> dict[str, Any]:
    return {
        "code": code,
        "url": recruiters.way_back(url, participant),
        "bonus": bonuses.promised(participant),
        "paid_round": bonuses.paid_round(participant),
        "rule": bonuses.rule_for(participant),
    }


def _done(request: HttpRequest, participant: Participant) -> Shown:
    if participant.study.is_class:
        return {"results": results.so_far(participant)}
    return _last_page(participant, participant.study.completion_code, participant.study.completion_url)


def _screened(request: HttpRequest, participant: Participant) -> Shown:
    if request.method == "POST":
        return None
    page = _last_page(participant, participant.study.screened_code, participant.study.screened_url)
    return page | {"truths": briefing.truths(participant), "owed": payments.owed_to(participant)}


def _released(request: HttpRequest, participant: Participant) -> Shown:
    if request.method == "POST":
        progress.try_their_network_again(participant)
        return None
    return _last_page(participant, participant.study.release_code, participant.study.release_url)


STEPS: dict[Step, Callable[[HttpRequest, Participant], Shown]] = {
    Step.CONSENT: _consent,
    Step.INSTRUCTIONS: _instructions,
    Step.BEFORE: _questions,
    Step.PRACTICE: _practice,
    Step.READY: _ready,
    Step.WAITING: _waiting,
    Step.BRIEFING: _briefing,
    Step.MATCH: _at_table("table"),
    Step.GUESSES: _at_table("guess"),
    Step.AFTER: _questions,
    Step.RESULTS: _results,
    Step.SURVEY: _questions,
    Step.DEBRIEF: _debrief,
    Step.DONE: _done,
    Step.RELEASED: _released,
    Step.SCREENED: _screened,
    Step.WITHDRAWN: lambda request, each: {},
}
