"""Takes a participant from each step to the next."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from random import Random
from typing import Any

from django.utils import timezone

from games.models import Answer, Match, Participant, Question, Study
from games.play import control
from games.play.errors import Refused
from games.play.locking import exclusively
from games.studies.design.cohort import Cohort
from games.studies.pay import bonuses
from games.studies.seating import draws, later_rounds, presence, seats, waiting_room

Step = Participant.Step

_ASKED_AT: dict[str, str] = {
    Step.BEFORE: Question.When.BEFORE,
    Step.AFTER: Question.When.ROUND,
    Step.SURVEY: Question.When.END,
}
# The waiting room invites people to use another tab.
_NEEDS_FOCUS = (Step.INSTRUCTIONS, Step.BEFORE, Step.BRIEFING, Step.MATCH, Step.GUESSES, Step.AFTER, Step.SURVEY)
FOCUS_FLAGS = ("has_pasted", "has_left_tab")


@contextmanager
def _at(participant: Participant, step: Step) -> Iterator[bool]:
    """Yields whether they are still at this step: a second tab may have moved them on."""
    with exclusively(waiting_room.lock_name(participant.study)):
        participant.refresh_from_db()
        is_there = participant.step == step
        yield is_there
        if is_there:
            participant.save()


def move_on(participant: Participant, step: Step, following: Step) -> None:
    with _at(participant, step) as is_there:
        if is_there:
            participant.step, participant.draft = following, {}
            participant.ended_at = timezone.now() if following == Step.DONE else None


def keep_draft(participant: Participant, step: Step, draft: Mapping[str, Any]) -> None:
    with _at(participant, step) as is_there:
        if is_there:
            participant.draft = dict(draft)


def attempt_checks(participant: Participant, *, passed: bool, is_wrong: bool = False) -> None:
    """An answer that is only missing is no failure."""
    with _at(participant, Step.INSTRUCTIONS) as is_there:
        participant.check_attempts += 1
        if is_there and passed:
            has_questions = questions_at(participant.study, Step.BEFORE)
            participant.step = Step.BEFORE if has_questions else _after_questions(participant, Step.BEFORE)
            participant.draft = {}
        elif is_there:
            _count_failures(participant, is_wrong)


def _count_failures(participant: Participant, failures: int) -> None:
    participant.failed_checks += failures
    most = participant.study.screen_after
    if failures and most and participant.failed_checks >= most:
        participant.leave(Step.SCREENED, timezone.now())


def note_focus(participant: Participant, flag: str) -> None:
    """Only for someone who agreed to it, whose flags are not empty."""
    if flag in FOCUS_FLAGS:
        with exclusively(waiting_room.lock_name(participant.study)):
            Participant.objects.filter(pk=participant.pk, step__in=_NEEDS_FOCUS, **{flag: False}).update(**{flag: True})


def release_for_their_network(participant: Participant, step: Step) -> None:
    with _at(participant, step) as is_there:
        if is_there and participant.player:
            later_rounds.cut_short(participant, timezone.now())
        elif is_there:
            participant.leave(Step.RELEASED, timezone.now())
            participant.release_reason, participant.seen_at = Participant.Reason.NO_SOCKET, None


def try_their_network_again(participant: Participant) -> None:
    with _at(participant, Step.RELEASED) as is_there:
        if is_there and participant.release_reason == Participant.Reason.NO_SOCKET:
            participant.step, participant.ended_at = participant.left_from, None
            participant.left_from = participant.release_reason = ""


def start_practice(participant: Participant) -> None:
    with _at(participant, Step.PRACTICE) as is_there:
        if is_there and participant.practice is None:
            participant.practice = seats.seat_with_bots(participant, Match.Purpose.PRACTICE)


def skip_practice(participant: Participant) -> None:
    move_on(participant, Step.PRACTICE, Step.READY)
    if participant.practice:
        with suppress(Refused):
            control.abort(participant.practice.match_id)


def queue(participant: Participant, now: datetime | None = None) -> None:
    with _at(participant, Step.READY) as is_there:
        if is_there:
            _queue(participant, now or timezone.now())


def _queue(participant: Participant, now: datetime) -> None:
    study = participant.study
    if participant.is_preview:
        seats.sit_down(participant, seats.seat_with_bots(participant, Match.Purpose.PREVIEW))
        return
    participant.step = Step.WAITING
    participant.queued_at = participant.seen_at = now
    if participant.player is None:
        participant.bonus_rule = bonuses.rule_of(study)
    if participant.session:
        participant.round = participant.session.round + 1
    elif participant.player and participant.condition:
        rng = Random(f"{study.seed}/delay/{participant.pk}/{participant.round}")
        delay = draws.delay(Cohort.current(study), participant.condition, rng, participant.round)
        participant.held_until = min(now + delay, presence.limit_of(participant))


def next_round(participant: Participant, now: datetime | None = None) -> None:
    """From a round's results into the queue for the next, or to the survey."""
    with _at(participant, Step.RESULTS) as is_there:
        if not is_there:
            return
        following = participant.study.conditions.filter(pk=participant.condition_in(participant.round + 1)).first()
        if following is None or not participant.has_next_round:
            participant.step = Step.SURVEY
            return
        participant.round += 1
        participant.condition = None if participant.is_preview else following
        _queue(participant, now or timezone.now())


def answer(participant: Participant, step: Step, answers: Mapping[Question, str]) -> None:
    with _at(participant, step) as is_there:
        if not is_there:
            return
        round_ = participant.round if step == Step.AFTER else 0
        Answer.objects.bulk_create(
            Answer(participant=participant, question=question, round=round_, value=value)
            for question, value in answers.items()
            # None of several choices is an answer too.
            if value or question.kind == Question.Kind.SEVERAL
        )
        checks = (question for question in answers if question.kind == Question.Kind.ATTENTION)
        _count_failures(participant, sum(answers[check] != check.right_answer for check in checks))
        if participant.step == step:
            participant.step, participant.draft = _after_questions(participant, step), {}


def _after_questions(participant: Participant, step: Step) -> Step:
    if step == Step.BEFORE:
        return Step.PRACTICE if participant.study.has_practice else Step.READY
    if step == Step.AFTER:
        return Step.RESULTS if participant.total_rounds > 1 else Step.SURVEY
    return Step.DEBRIEF


def catch_up(participant: Participant) -> None:
    """Take the steps that follow from a match having ended, and those that have nothing to ask."""
    practice, player = participant.practice, participant.player
    if participant.step == Step.PRACTICE and practice and practice.match.finished_at:
        move_on(participant, Step.PRACTICE, Step.READY)
    if participant.step in (Step.BRIEFING, Step.MATCH, Step.GUESSES) and player and player.match.finished_at:
        _leave_the_table(participant, player.pk)
    while participant.step in _ASKED_AT and not questions_at(participant.study, Step(participant.step)):
        answer(participant, Step(participant.step), {})
    if participant.step == Step.RESULTS and participant.session and participant.has_next_round:
        # They read their results at the waiting page, where the host's start cannot miss them.
        next_round(participant)
    if participant.study.is_class:
        _skip_to_the_end(participant)


def _skip_to_the_end(participant: Participant) -> None:
    """A class's last page has all its results."""
    if participant.step == Step.RESULTS and not participant.has_next_round:
        next_round(participant)
    if participant.step == Step.SURVEY and not questions_at(participant.study, Step.SURVEY):
        answer(participant, Step.SURVEY, {})
    if participant.step == Step.DEBRIEF and not participant.study.debrief:
        move_on(participant, Step.DEBRIEF, Step.DONE)


def _leave_the_table(participant: Participant, player_id: int) -> None:
    with _at(participant, Step(participant.step)) as is_there:
        player = participant.player
        # Another tab may have taken them to the same step of the next round.
        if is_there and player and player.pk == player_id:
            was_played = player.match.status == Match.Status.FINISHED
            owes_guesses = was_played and player.match.is_blind and not player.has_guessed
            participant.step = Step.GUESSES if owes_guesses else Step.AFTER


def questions_at(study: Study, step: Step) -> list[Question]:
    return [question for question in survey_of(study) if question.when == _ASKED_AT[step]]


def survey_of(study: Study) -> list[Question]:
    """All whose answers are kept."""
    return list(study.questions.exclude(kind=Question.Kind.COMPREHENSION))
