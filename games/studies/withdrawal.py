"""Takes a participant out of a study."""

from django.utils import timezone

from games.models import Match, Participant
from games.play import seating
from games.play.erasing import erase_words
from games.play.pacing import Pace
from games.play.table import exclusively, locked
from games.studies.waiting_room import lock_name


def withdraw(participant: Participant) -> None:
    """What remains is an empty row, for the funnel, and their moves without their words."""
    # There can be hundreds of forks, so they go first, each by itself. If that is interrupted, it can be done again.
    erased = set()
    for match_id, seat in Pace()(_forks(participant)):
        # One that is still being copied may yet be given more of their words.
        if Match.objects.filter(pk=match_id).exists():
            erase_words(match_id, seat)
            erased.add(match_id)
    with exclusively(lock_name(participant.study)):
        participant.refresh_from_db()
        participant.answers.all().delete()
        for held in filter(None, (participant.practice, participant.player)):
            with locked(held.match_id) as table:
                player = table.players[held.seat]
                seating.vacate(table, player)
                player.user_id, player.name = None, seating.FORMER_PLAYER
            held.guesses.all().delete()
            erase_words(held.match_id, held.seat)
        for match_id, seat in _forks(participant):
            if match_id not in erased:
                erase_words(match_id, seat)
        participant.leave(Participant.Step.WITHDRAWN, timezone.now())
        participant.user = None
        participant.recruiter_id = participant.recruiter_study = participant.recruiter_session = ""
        participant.save()


def _forks(participant: Participant) -> list[tuple[int, int]]:
    """Each fork of their matches, and of those forks, with their seat."""
    found = []
    for held in filter(None, (participant.practice, participant.player)):
        parents = [held.match_id]
        while parents := list(Match.everything.filter(fork__parent__in=parents).values_list("pk", flat=True)):
            found += [(match_id, held.seat) for match_id in parents]
    return found
