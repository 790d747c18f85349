"""Closed groups. People meet only others of their own, so that groups are independent of each other."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from random import Random

from django.db.models import Max

from games.models import Participant, Sitting, Study
from games.studies.cohort import Cohort

_TRIES = 200
# Meeting last round's partner again is worse than any number of older repeats.
_LAST_ROUND = 1000


def for_first_table(cohort: Cohort, people: Sequence[Participant]) -> int | None:
    """To be regrouped, they join those who began just before them, unless those are already in their second round."""
    study, order = cohort.study, people[0].order
    if people[0].total_rounds == 1:
        return None
    largest = study.conditions.filter(pk__in=order).aggregate(most=Max("people"))["most"] or 1
    latest = cohort.people.filter(order=order).aggregate(latest=Max("group"))["latest"]
    if study.partners == Study.Partners.REGROUPED and largest > 1 and latest:
        has_room = cohort.people.filter(group=latest).count() + len(people) <= study.group_tables * largest
        if has_room and not cohort.tables.filter(group=latest, round__gt=1).exists():
            return int(latest)
    return int(study.participants.aggregate(latest=Max("group"))["latest"] or 0) + 1


def next_table(present: Sequence[Participant], size: int) -> list[Participant]:
    """The first person's table, in the best of many random groupings: that with the fewest repeated meetings."""
    first, *others = present
    met, rng = _meetings(present), Random(f"{first.study.seed}/regroup/{first.group}/{first.round}/{len(present)}")

    def repeats(line: list[Participant]) -> int:
        tables = (sorted(each.pk for each in line[start : start + size]) for start in range(0, len(line), size))
        return sum(met[pair] for table in tables for pair in combinations(table, 2))

    table = min(([first, *rng.sample(others, len(others))] for _ in range(_TRIES)), key=repeats)[:size]
    return rng.sample(table, len(table))


def _meetings(people: Sequence[Participant]) -> Counter[tuple[int, int]]:
    tables: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    earlier = Sitting.objects.filter(participant__in=people).order_by("participant")
    for round_, match_id, participant_id in earlier.values_list("round", "player__match", "participant"):
        tables[round_, match_id].append(participant_id)
    met: Counter[tuple[int, int]] = Counter()
    for (round_, _), seated in tables.items():
        for pair in combinations(seated, 2):
            met[pair] += _LAST_ROUND if round_ == people[0].round - 1 else 1
    return met
