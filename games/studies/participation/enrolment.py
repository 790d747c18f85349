"""Who is taking part."""

from datetime import timedelta

from django.db.models import F
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from accounts.models import User
from games.models import Condition, LiveSession, Participant, Study
from games.play.errors import Refused
from games.play.locking import exclusively
from games.rules.text import clean
from games.studies.design.recruiters import RECRUITERS, Recruit
from games.studies.seating import capacity, presence, waiting_room

Step = Participant.Step

# Later than this, a link with an id is taken for the next person at the same computer.
_LATE_ID_WITHIN = timedelta(minutes=10)
_LONGEST_NAME = 30
_BEFORE_A_TABLE = (Step.INSTRUCTIONS, Step.BEFORE, Step.PRACTICE, Step.READY, Step.WAITING)
ENDS = (Step.DONE, Step.RELEASED, Step.SCREENED)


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


def require_room(study: Study, session: LiveSession | None = None) -> None:
    """A live session takes whoever its host has invited, even if the study's own link is closed or full."""
    if session is None:
        if obstacle := capacity.obstacle(study):
            raise TurnedAway(obstacle)
    elif session.is_over:
        raise Refused(f"That session is over. {session.expiry_notice}".strip())
    elif not session.has_next_round:
        raise Refused("That session's last round has begun, so it is too late to join.")


def enrol(study: Study, user: User, recruit: Recruit, session: LiveSession | None = None, nickname: str = "") -> None:
    with exclusively(waiting_room.lock_name(study)):
        study.refresh_from_db()
        if find(study, user.pk) or returning(study, recruit):
            return
        if session:
            session.refresh_from_db()
        require_room(study, session)
        flags = dict.fromkeys(("has_pasted", "has_left_tab"), False if study.records_focus else None)
        in_room = {"session": session, "nickname": " ".join(clean(nickname).split())[:_LONGEST_NAME]} if session else {}
        step = Step.READY if study.is_class else Step.INSTRUCTIONS
        study.participants.create(
            user=user, step=step, is_pilot=not study.is_frozen, **flags, **in_room, **recruit.as_fields
        )


def enrol_again(earlier: Participant, recruit: Recruit, session: LiveSession, nickname: str) -> None:
    """As a new participant of a later session. Their seats keep the account, so estimates know them for one person."""
    with exclusively(waiting_room.lock_name(earlier.study)):
        earlier.refresh_from_db()
        # A second tab may have done it.
        if user := earlier.user:
            let_go(earlier)
            # An id is paid once, and stays with the first enrolment.
            enrol(earlier.study, user, Recruit() if _holder(earlier.study, recruit) else recruit, session, nickname)


def move_to(participant: Participant, session: LiveSession) -> None:
    """For someone who began by the study's own link, or in another session, and has had no table."""
    with exclusively(waiting_room.lock_name(participant.study)):
        participant.refresh_from_db()
        is_free = participant.step in _BEFORE_A_TABLE and participant.player is None and participant.group is None
        is_alike = participant.is_pilot == session.is_pilot and not participant.is_preview
        if is_free and is_alike and session.has_next_round and participant.session != session:
            if participant.step == Step.WAITING:
                presence.give_up_on(participant, timezone.now())
            participant.session = session
            participant.save()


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
        preview = {"is_preview": True, "preview_of": condition, "order": [condition.pk]}
        condition.study.participants.create(user=user, step=Step.CONSENT, **preview)


def end_preview(study: Study, user: User) -> None:
    study.participants.filter(user=user, is_preview=True).delete()
