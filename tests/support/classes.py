"""Live sessions that nobody ended."""

from django.utils import timezone

from games.models import Participant


def forgotten_session(study, people, ago, **fields):
    """Its people closed the waiting page that long ago."""
    then = timezone.now() - ago
    session = study.sessions.create(opened_at=then, **fields)
    times = dict.fromkeys(("joined_at", "queued_at", "seen_at"), then)
    Participant.objects.bulk_create(
        Participant(study=study, session=session, step="waiting", round=session.round + 1, **times)
        for _ in range(people)
    )
    return session
