"""Draws conditions, in balanced random blocks that the study's seed fixes in advance."""

from datetime import datetime, timedelta
from random import Random

from games.models import Condition, Participant, Study, Wait
from games.play.lobby.neighbours import williams_rows
from games.studies.design.cohort import Cohort

# The conditions that one person plays.
Order = tuple[Condition, ...]

_RECENT_WAITS = 30
_LONGEST_GUESS_SECONDS = 30


def orders(study: Study) -> list[Order]:
    """Within subjects, a Williams design: each condition comes in each place, and after each other, equally often."""
    conditions = list(study.conditions.all())
    if not study.is_within:
        return [(condition,) for condition in conditions]
    return [tuple(conditions[place] for place in row) for row in williams_rows(len(conditions))]


def next_order(study: Study) -> Order:
    """For the next person, or the next group. The study's lock must be held."""
    possible = orders(study)
    by_group = study.assignment == Study.Assignment.GROUP
    # A table's places come one after another, so that its people wait no longer than they must.
    places = {order: 1 if by_group else order[0].people for order in possible}
    block, place = divmod(study.draws, sum(places.values()))
    shuffled = Random(f"{study.seed}/block/{block}").sample(possible, len(possible))
    study.draws += 1
    study.save(update_fields=["draws"])
    return [order for order in shuffled for _ in range(places[order])][place]


def give(participant: Participant, order: Order, now: datetime) -> None:
    """For the caller to save."""
    participant.condition, participant.drawn_at = order[0], now
    participant.order = [condition.pk for condition in order]


def chance(study: Study) -> Random:
    """For what goes with the latest draw."""
    return Random(f"{study.seed}/draw/{study.draws}")


def delay(cohort: Cohort, condition: Condition, rng: Random, round_: int = 1) -> timedelta:
    """For someone with nobody to wait for: one of the waits that those with company have lately had."""
    largest = max(each.people for each in cohort.study.conditions.all())
    if condition.told == Condition.Told.PEOPLE:
        largest = max(largest, 2)
    if condition.people > 1 or largest == 1 or (round_ > 1 and not condition.hides_identities):
        return timedelta()
    real = Wait.objects.filter(participant__in=cohort.people, condition__people__gt=1, ending=Wait.Ending.SEATED)
    alike = real.filter(round=1) if round_ == 1 else real.filter(round__gt=1)
    if recent := list(alike.order_by("-pk")[:_RECENT_WAITS]):
        return timedelta(seconds=rng.choice(recent).seconds)
    # The last to come to a table does not wait.
    return timedelta(seconds=rng.uniform(0, _LONGEST_GUESS_SECONDS) if rng.randrange(largest) else 0)
