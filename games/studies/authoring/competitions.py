"""Enters the instructions that a study's people gave their delegates in a tournament."""

from django.db.models import QuerySet

from games.agents.assistants.model import delegates_prompt
from games.agents.contests import tournaments
from games.models import Condition, Entrant, Instructions, LanguageModel, Participant, Tournament
from games.play import occupants
from games.play.help_terms import EXPERT
from games.play.locking import exclusively
from games.studies.design import design
from games.studies.design.cohort import Cohort
from games.studies.seating.waiting_room import lock_name

WAITING = "Not started yet."


def _written(cohort: Cohort, condition: Condition) -> QuerySet[Instructions]:
    people = cohort.people.exclude(step__in=(Participant.Step.WITHDRAWN, Participant.Step.SCREENED))
    own = Instructions.objects.filter(player__sitting__participant__in=people)
    return own.filter(player__match__study_table__condition=condition).exclude(text="")


def authors(cohort: Cohort, condition: Condition) -> int:
    return _written(cohort, condition).values("player__sitting__participant").distinct().order_by().count()


def enter(cohort: Cohort, condition: Condition, model: LanguageModel, deals: int, meetings: str) -> Tournament:
    """Each person's latest instructions, under their number. It waits to be started. Raises ValueError."""
    # So that nobody withdraws between their words being read and being tied to them.
    with exclusively(lock_name(cohort.study)):
        latest = dict(_written(cohort, condition).values_list("player__sitting__participant", "text"))
        entrants = [
            Entrant(
                name=f"P{pk}",
                title=f"{model.name} (P{pk})",
                model=model,
                prompt=delegates_prompt(text),
                participant_id=pk,
            )
            for pk, text in sorted(latest.items())
        ]
        if not entrants:
            raise ValueError(f"Nobody in “{condition}” has written instructions yet.")
        referee = design.referee_of(condition)
        tournament = Tournament(
            variant=condition.variant,
            options=condition.options,
            agents=[each.title for each in entrants],
            panel=occupants.panel_of([EXPERT], referee.game),
            meetings=meetings if len(entrants) > 1 else Tournament.Meetings.NONE,
            players=design.seats_in(condition),
            deals=deals,
            status=Tournament.Status.PAUSED,
            pause_reason=WAITING,
        )
        tournaments.check(tournament, entrants)
        fields = ("variant", "options", "agents", "meetings", "deals", "status", "pause_reason")
        for twin in tournaments.alike(tournament, fields):
            if [each.prompt for each in twin.entrants.all()] == [each.prompt for each in entrants]:
                return twin
        tournament.save()
        for entrant in entrants:
            entrant.tournament = tournament
        Entrant.objects.bulk_create(entrants)
        return tournament
