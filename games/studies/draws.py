"""Draws conditions, in balanced random blocks that the study's seed fixes in advance."""

from datetime import timedelta
from random import Random

from games.models import Condition, Study, Wait
from games.studies.cohort import Cohort

_RECENT_WAITS = 30
_LONGEST_GUESS_SECONDS = 30


def next_condition(study: Study) -> Condition:
    """For the next person, or the next group. The study's lock must be held."""
    conditions = list(study.conditions.all())
    by_group = study.assignment == Study.Assignment.GROUP
    # A table's places come one after another, so that its people wait no longer than they must.
    places = {condition: 1 if by_group else condition.people for condition in conditions}
    block, place = divmod(study.draws, sum(places.values()))
    order = Random(f"{study.seed}/block/{block}").sample(conditions, len(conditions))
    study.draws += 1
    study.save(update_fields=["draws"])
    return [condition for condition in order for _ in range(places[condition])][place]


def chance(study: Study) -> Random:
    """For what goes with the latest draw."""
    return Random(f"{study.seed}/draw/{study.draws}")


def delay(cohort: Cohort, condition: Condition) -> timedelta:
    """For someone with nobody to wait for: one of the waits that those with company have lately had."""
    study, rng = cohort.study, chance(cohort.study)
    largest = max(each.people for each in study.conditions.all())
    if condition.people > 1 or largest == 1:
        return timedelta()
    real = Wait.objects.filter(participant__in=cohort.people, condition__people__gt=1, ending=Wait.Ending.SEATED)
    if recent := list(real.order_by("-pk")[:_RECENT_WAITS]):
        return timedelta(seconds=rng.choice(recent).seconds)
    # The last to come to a table does not wait.
    return timedelta(seconds=rng.uniform(0, _LONGEST_GUESS_SECONDS) if rng.randrange(largest) else 0)
