"""After a withdrawal nothing leads from a participant to their account, so their browser's session remembers it."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.contrib.sessions.backends.base import SessionBase, UpdateError
from django.utils.crypto import salted_hmac

from accounts import sessions
from games.models import Participant, Study
from games.studies.design import briefing
from games.studies.participation import withdrawal


def withdraw(participant: Participant, own_session: SessionBase | None = None) -> None:
    """Also at another's request, since none of their browsers should invite them to consent again."""
    study, user_id = participant.study, participant.user_id
    # Someone who was told a cover story is owed the truth, even if they never reach the debrief.
    truths = list(map(asdict, briefing.truths(participant)))
    memory = {_key(study): _fingerprint(participant.recruiter_id), _truths_key(study): truths}
    withdrawal.withdraw(participant)
    if own_session is not None:
        own_session.update(memory)
    for _, key, _ in sessions.signed_in_to({user_id} if user_id else set()):
        session = sessions.store(key)
        session.update(memory)
        # They may have signed out just now.
        with suppress(UpdateError):
            session.save()


def is_remembered(session: SessionBase, study: Study) -> bool:
    return bool(session.get(_key(study)))


def is_theirs(session: SessionBase, study: Study, recruiter_id: str) -> bool:
    """Whether a link is that of whoever withdrew here."""
    return not recruiter_id or session[_key(study)] in (True, _fingerprint(recruiter_id))


def truths(session: SessionBase, study: Study) -> Any:
    return session.get(_truths_key(study))


def forget(session: SessionBase, study: Study) -> None:
    session.pop(_key(study), None)


def _key(study: Study) -> str:
    return f"withdrew from {study.pk}"


def _truths_key(study: Study) -> str:
    return f"truths of {study.pk}"


def _fingerprint(recruiter_id: str) -> str:
    """Tells their link from the next person's. It is short, so that many ids share it."""
    return salted_hmac("parley.withdrawal", recruiter_id).hexdigest()[:3]
