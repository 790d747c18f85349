"""Seats those who are present and ready, and sees that nobody waits past the limit."""

from datetime import timedelta
from functools import partial

from django.utils import timezone

from games.agents.caps import MATCH_CAP, calls_of_study
from games.models import Condition, LanguageModel, Match, ModelCall, Participant, Player, Study, StudyTable
from games.play import occupants
from games.play.errors import Refused, each_surviving
from games.play.occupants import Occupant
from games.play.pacing import Pace
from games.play.setup import create_match, prompt_version_of
from games.play.table import exclusively
from games.rules import game_of
from games.studies import design

Step = Participant.Step

POLL_SECONDS = 2
PRESENT_FOR = timedelta(seconds=3 * POLL_SECONDS)
# The room is looked at once a second, so it acts a little early rather than late.
_EARLY = timedelta(seconds=2)


def lock_name(study: Study) -> str:
    return f"study {study.pk}"


def seated_count(study: Study) -> int:
    return study.participants.filter(is_preview=False, player__isnull=False).exclude(step=Step.WITHDRAWN).count()


def obstacle(study: Study) -> str:
    """Why the study is not seating anyone; empty if it is."""
    if not study.is_open:
        return "It is closed."
    if seated_count(study) >= study.target_size:
        return "It is full."
    capped = calls_of_study(study).filter(outcome=ModelCall.Outcome.CAPPED, created_at__gt=study.changed_at)
    if capped.exclude(error__contains=MATCH_CAP).exists():
        return "A spending cap stopped it. Raise the cap, and save the study."
    conditions, model_ids = list(study.conditions.all()), set()
    try:
        for condition in conditions:
            for name in {*condition.agents, study.filler} - {""}:
                model_ids.add(occupants.named(name, game_of(condition.variant), None).model_id or 0)
    except Refused as refusal:
        return str(refusal)
    if down := LanguageModel.objects.filter(pk__in=model_ids, is_down=True).first():
        return f"{down} has a lasting fault. {down.problem} Mend that, then use “Test this model”."
    return "" if conditions else "It has no condition."


def is_seating(study: Study) -> bool:
    return not obstacle(study)


def note_presence(participant: Participant) -> None:
    Participant.objects.filter(pk=participant.pk, step=Step.WAITING).update(seen_at=timezone.now())


def tend_all() -> None:
    studies = Study.objects.filter(pk__in=Participant.objects.filter(step=Step.WAITING).values("study"))
    each_surviving("Seating the study", studies, _seat_all)


def _seat_all(study: Study) -> None:
    for _ in Pace()(iter(partial(tend, study), False)):
        pass


def tend(study: Study) -> bool:
    """Seat at most one table, in one transaction. Returns whether it did."""
    with exclusively(lock_name(study)):
        now, waiting = timezone.now(), study.participants.filter(step=Step.WAITING)
        overdue = now - timedelta(seconds=study.wait_seconds) + _EARLY
        # Someone who has wandered off loses their place, and can queue again.
        waiting.filter(queued_at__lte=overdue, seen_at__lt=now - PRESENT_FOR).update(step=Step.READY)
        if not is_seating(study):
            waiting.update(step=Step.RELEASED)
            return False

        conditions = list(study.conditions.all())
        condition = design.condition_of_table(
            study, conditions, StudyTable.objects.filter(condition__study=study).count()
        )
        present = waiting.filter(seen_at__gte=now - PRESENT_FOR).exclude(user=None).order_by("queued_at")
        group = list(present[: condition.people])
        is_overdue = any(each.queued_at and each.queued_at <= overdue for each in group)
        if len(group) == condition.people or (is_overdue and study.filler):
            _seat(study, condition, group)
            return True
        waiting.filter(queued_at__lte=overdue).update(step=Step.RELEASED)
        return False


def _as_occupant(participant: Participant) -> Occupant:
    return Occupant(Player.Kind.PERSON, "Participant", participant.user_id)


def _create(condition: Condition, seats: list[Occupant], purpose: str, seed: int | None = None) -> Match:
    return create_match(
        condition.variant,
        seats,
        options=condition.options,
        seed=seed,
        turn_seconds=condition.turn_seconds,
        is_blind=condition.is_blind and purpose != Match.Purpose.PRACTICE,
        purpose=purpose,
        prompt_version=prompt_version_of(Match.objects.filter(study_table__condition__study=condition.study)),
        continue_url=condition.study.get_absolute_url(),
    )


def _seat(study: Study, condition: Condition, group: list[Participant]) -> None:
    game, missing = game_of(condition.variant), condition.people - len(group)
    agents = [occupants.named(name, game, None) for name in (*[study.filler] * missing, *condition.agents)]
    lineup = [*map(_as_occupant, group), *agents]
    deal, rotation = design.deal_and_rotation(study, condition, condition.tables.count())
    seats = [lineup[(seat - rotation) % len(lineup)] for seat in range(len(lineup))]
    match = _create(condition, seats, Match.Purpose.STUDY, design.seed_of_deal(study, deal))
    StudyTable.objects.create(match=match, study=study, condition=condition, deal=deal, rotation=rotation)
    filled = [(place + rotation) % len(lineup) for place in range(len(group), condition.people)]
    match.players.filter(seat__in=filled).update(is_filler=True)
    for participant in group:
        participant.step, participant.condition = Step.MATCH, condition
        participant.player = match.players.get(user=participant.user_id)
        participant.sittings.create(player=participant.player)
        participant.save()


def seat_with_bots(participant: Participant, purpose: str) -> Player:
    """A table outside the data, with a deal that is not one of the study's."""
    condition = participant.preview_of or participant.study.conditions.all()[0]
    seats = [_as_occupant(participant), *[occupants.STOCK_BOT] * (design.seats_in(condition) - 1)]
    return _create(condition, seats, purpose).players.get(seat=0)
