"""Takes a participant out of a study."""

from games.models import Match, Participant
from games.play import seating
from games.play.erasing import erase_words
from games.play.table import exclusively, locked
from games.studies.waiting_room import lock_name


def withdraw(participant: Participant) -> None:
    """What remains is an empty row, for the funnel, and their moves without their words."""
    with exclusively(lock_name(participant.study)):
        participant.refresh_from_db()
        participant.answers.all().delete()
        for seat in filter(None, (participant.practice, participant.player)):
            with locked(seat.match_id) as table:
                player = table.players[seat.seat]
                seating.vacate(table, player)
                player.user_id, player.name = None, seating.FORMER_PLAYER
            seat.guesses.all().delete()
        participant.step, participant.user, participant.needs_erasing = Participant.Step.WITHDRAWN, None, True
        participant.recruiter_id = participant.recruiter_study = participant.recruiter_session = ""
        participant.save()
        _erase(participant)


def finish_erasing() -> None:
    """A model may have had their words in hand as they withdrew, so each match is erased again at its end."""
    for participant in Participant.objects.filter(needs_erasing=True).exclude(
        player__match__status=Match.Status.RUNNING
    ):
        if _erase(participant):
            Participant.objects.filter(pk=participant.pk).update(needs_erasing=False)


def _erase(participant: Participant) -> bool:
    """Returns whether every match that held their words has gone quiet."""
    is_quiet = True
    for seat in filter(None, (participant.practice, participant.player)):
        matches = [seat.match]
        for match in matches:
            matches += Match.objects.filter(fork__parent=match)
            erase_words(match.pk, seat.seat)
            is_quiet &= not match.calls.exclude(worker=None).exists() and match.status != Match.Status.RUNNING
    return is_quiet
