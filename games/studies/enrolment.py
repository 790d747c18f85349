"""Who is taking part, and how far they have come."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.db.models import F
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from accounts.models import User
from games.models import Answer, Condition, Match, Participant, Question, Study
from games.play import control
from games.play.errors import Refused
from games.play.table import exclusively
from games.studies import capacity, payments, seats, waiting_room
from games.studies.recruiters import RECRUITERS, Recruit

Step = Participant.Step

# Later than this, a link with an id is taken for the next person at the same computer.
_LATE_ID_WITHIN = timedelta(minutes=10)
ENDS = (Step.DONE, Step.RELEASED)


class TurnedAway(Refused):
    def __init__(self, obstacle: str) -> None:
        self.is_full = obstacle == capacity.FULL
        super().__init__(f"This study is {'full, and is ' if self.is_full else ''}not taking new participants.")


def find(study: Study, user_id: int | None) -> Participant | None:
    """A preview, while there is one, comes before the real thing."""
    return study.participants.filter(user=user_id or 0).select_related("study").order_by("is_preview").last()


def returning(study: Study, recruit: Recruit, was_here: int | None = None) -> Participant | None:
    """Someone who is enrolled but signed out. The id is widely known, so the browser or the session must match too."""
    earlier = _holder(study, recruit)
    if earlier is None:
        return None
    if earlier.user is None:
        raise Refused("That ID has already taken part. For your code, or to withdraw, write to the researchers.")
    has_secret = recruit.session and constant_time_compare(recruit.session, earlier.recruiter_session)
    if not has_secret and earlier.pk != was_here:
        raise Refused(
            "That ID has already joined. Go on in the browser that you began in, or use your original link. "
            "If neither works, write to the researchers, who can see how far you came."
        )
    if not earlier.user.is_guest:
        raise Refused("You joined with your account. Sign in, and open this link again.")
    return earlier


def _holder(study: Study, recruit: Recruit) -> Participant | None:
    same_id = {"recruiter_id__iexact" if RECRUITERS[recruit.recruiter].ignores_case else "recruiter_id": recruit.id}
    return study.participants.filter(recruiter=recruit.recruiter, **same_id).exclude(recruiter_id="").first()


def require_room(study: Study) -> None:
    if obstacle := capacity.obstacle(study):
        raise TurnedAway(obstacle)


def enrol(study: Study, user: User, recruit: Recruit) -> None:
    with exclusively(waiting_room.lock_name(study)):
        study.refresh_from_db()
        if find(study, user.pk) or returning(study, recruit):
            return
        require_room(study)
        study.participants.create(user=user, is_pilot=not study.is_frozen, **recruit.as_fields)


def identify(participant: Participant, recruit: Recruit) -> bool:
    """Whether the link is theirs. Someone who has only just begun without an id is given the link's."""
    if not recruit.id or participant.is_preview:
        return True
    if not participant.recruiter_id:
        with exclusively(waiting_room.lock_name(participant.study)):
            new = Participant.objects.filter(step=Step.INSTRUCTIONS, joined_at__gt=timezone.now() - _LATE_ID_WITHIN)
            if not _holder(participant.study, recruit):
                new.filter(pk=participant.pk, recruiter_id="").update(**recruit.as_fields)
        participant.refresh_from_db()
    is_exact = (participant.recruiter, participant.recruiter_id) == (recruit.recruiter, recruit.id)
    return is_exact or _holder(participant.study, recruit) == participant


def let_go(participant: Participant) -> None:
    """Nobody can open their page again, not even by the link in the browser's history."""
    with exclusively(waiting_room.lock_name(participant.study)):
        Participant.objects.filter(pk=participant.pk).update(user=None)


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
            participant.step, participant.draft = following, {}
            participant.ended_at = timezone.now() if following == Step.DONE else None


def keep_draft(participant: Participant, step: Step, draft: Mapping[str, str]) -> None:
    with _at(participant, step) as is_there:
        if is_there:
            participant.draft = dict(draft)


def attempt_checks(participant: Participant, *, passed: bool) -> None:
    with _at(participant, Step.INSTRUCTIONS) as is_there:
        participant.check_attempts += 1
        if is_there and passed:
            participant.step, participant.draft = Step.PRACTICE if participant.study.has_practice else Step.READY, {}


def release_for_their_network(participant: Participant, step: Step) -> None:
    with _at(participant, step) as is_there:
        if is_there:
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
        if is_there and participant.is_preview:
            participant.step, participant.player = (
                Step.MATCH,
                seats.seat_with_bots(participant, Match.Purpose.PREVIEW),
            )
        elif is_there:
            participant.step, participant.bonus_rule = Step.WAITING, payments.rule_of(participant.study)
            participant.queued_at = participant.seen_at = now or timezone.now()


def answer_survey(participant: Participant, answers: Mapping[Question, str]) -> None:
    with _at(participant, Step.SURVEY) as is_there:
        if is_there:
            Answer.objects.bulk_create(
                Answer(participant=participant, question=question, value=value)
                for question, value in answers.items()
                if value
            )
            participant.step, participant.draft = Step.DEBRIEF, {}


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
