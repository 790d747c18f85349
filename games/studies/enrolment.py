"""Who is taking part, and how far they have come."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from django.db.models import F
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from accounts.models import User
from games.models import Answer, Condition, Match, Participant, Question, Study
from games.play import control
from games.play.errors import Refused
from games.play.table import exclusively
from games.studies import waiting_room

Step = Participant.Step


@dataclass(frozen=True)
class Recruit:
    """What a recruiter's link says of a visitor. All empty for a plain link."""

    id: str = ""
    study: str = ""
    session: str = ""


def find(study: Study, user_id: int | None) -> Participant | None:
    """A preview, while there is one, comes before the real thing."""
    return study.participants.filter(user=user_id or 0).select_related("study").order_by("is_preview").last()


def returning(study: Study, recruit: Recruit) -> Participant | None:
    """Someone who enrolled in another browser. The id is widely known, so the session's id has to match too."""
    earlier = study.participants.filter(recruiter_id=recruit.id).first() if recruit.id else None
    if earlier is None:
        return None
    is_proven = recruit.session and constant_time_compare(recruit.session, earlier.recruiter_session)
    if is_proven and earlier.user and not earlier.user.is_guest:
        raise Refused("You joined with your account. Sign in, and open this link again.")
    if not (is_proven and earlier.user):
        raise Refused("That ID has already joined. Go on in the browser that you began in, or use your original link.")
    return earlier


def enrol(study: Study, user: User, recruit: Recruit) -> None:
    with exclusively(waiting_room.lock_name(study)):
        if find(study, user.pk) or returning(study, recruit):
            return
        if not waiting_room.is_seating(study):
            raise Refused("This study is not taking new participants.")
        study.participants.create(
            user=user, recruiter_id=recruit.id, recruiter_study=recruit.study, recruiter_session=recruit.session
        )


def identify(participant: Participant, recruit: Recruit) -> None:
    """Check a link against who is here, and keep its ids if they enrolled without any."""
    if recruit.id in ("", participant.recruiter_id) or participant.is_preview:
        return
    with exclusively(waiting_room.lock_name(participant.study)):
        if participant.recruiter_id or participant.study.participants.filter(recruiter_id=recruit.id).exists():
            raise Refused("Someone else has joined in this browser. Open your link in a private window.")
        ids = {"recruiter_id": recruit.id, "recruiter_study": recruit.study, "recruiter_session": recruit.session}
        Participant.objects.filter(pk=participant.pk).exclude(step=Step.WITHDRAWN).update(**ids)
    participant.refresh_from_db()


def decline(study: Study) -> None:
    Study.objects.filter(pk=study.pk).update(declined=F("declined") + 1)


def start_preview(condition: Condition, user: User) -> None:
    with exclusively(waiting_room.lock_name(condition.study)):
        end_preview(condition.study, user)
        condition.study.participants.create(user=user, is_preview=True, preview_of=condition, step=Step.CONSENT)


def end_preview(study: Study, user: User) -> None:
    study.participants.filter(user=user, is_preview=True).delete()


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
            participant.step = following


def attempt_checks(participant: Participant, *, passed: bool) -> None:
    with _at(participant, Step.INSTRUCTIONS) as is_there:
        participant.check_attempts += 1
        if is_there and passed:
            participant.step = Step.PRACTICE if participant.study.has_practice else Step.READY


def start_practice(participant: Participant) -> None:
    with _at(participant, Step.PRACTICE) as is_there:
        if is_there and participant.practice is None:
            participant.practice = waiting_room.seat_with_bots(participant, Match.Purpose.PRACTICE)


def skip_practice(participant: Participant) -> None:
    move_on(participant, Step.PRACTICE, Step.READY)
    if participant.practice:
        with suppress(Refused):
            control.abort(participant.practice.match_id)


def queue(participant: Participant) -> None:
    with _at(participant, Step.READY) as is_there:
        if is_there and participant.is_preview:
            participant.step, participant.player = (
                Step.MATCH,
                waiting_room.seat_with_bots(participant, Match.Purpose.PREVIEW),
            )
        elif is_there:
            participant.step = Step.WAITING
            participant.queued_at = participant.seen_at = timezone.now()


def answer_survey(participant: Participant, answers: Mapping[Question, str]) -> None:
    with _at(participant, Step.SURVEY) as is_there:
        if is_there:
            Answer.objects.bulk_create(
                Answer(participant=participant, question=question, value=value)
                for question, value in answers.items()
                if value
            )
            participant.step = Step.DEBRIEF


def catch_up(participant: Participant) -> None:
    """Take the steps that follow from a match having ended."""
    practice, player = participant.practice, participant.player
    if participant.step == Step.PRACTICE and practice and practice.match.finished_at:
        move_on(participant, Step.PRACTICE, Step.READY)
    if participant.step in (Step.MATCH, Step.GUESSES) and player and player.match.finished_at:
        owes_guesses = player.match.is_blind and player.match.status == Match.Status.FINISHED and not player.has_guessed
        following = Step.GUESSES if owes_guesses else Step.SURVEY
        if following != participant.step:
            move_on(participant, Step(participant.step), following)
    if participant.step == Step.SURVEY and not survey_of(participant.study):
        answer_survey(participant, {})


def survey_of(study: Study) -> list[Question]:
    return list(study.questions.exclude(kind=Question.Kind.COMPREHENSION))
