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
            matches = [seat.match_id]
            for match_id in matches:
                matches += Match.objects.filter(fork__parent=match_id).values_list("pk", flat=True)
                erase_words(match_id, seat.seat)
        participant.step, participant.user = Participant.Step.WITHDRAWN, None
        participant.recruiter_id = participant.recruiter_study = participant.recruiter_session = ""
        participant.save()
