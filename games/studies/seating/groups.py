"""Closed groups. People meet only others of their own, so that groups are independent of each other."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from math import ceil
from random import Random

from django.db.models import Max

from games.models import Participant, Sitting, Study, StudyTable
from games.play.storage.pacing import chunks
from games.studies.design.cohort import Cohort

_TRIES = 200
# Meeting last round's partner again is worse than any number of older repeats.
_LAST_ROUND = 1000


def for_first_table(cohort: Cohort, people: Sequence[Participant]) -> int | None:
    """To be regrouped, they join those who began just before them, unless those are already in their second round."""
    study, order = cohort.study, people[0].order
    if people[0].total_rounds == 1:
        return None
    largest = _largest_table(people[0])
    latest = cohort.people.filter(order=order, session=None).aggregate(latest=Max("group"))["latest"]
    if study.partners == Study.Partners.REGROUPED and largest > 1 and latest:
        has_room = cohort.people.filter(group=latest).count() + len(people) <= study.group_tables * largest
        if has_room and not cohort.tables.filter(group=latest, round__gt=1).exists():
            return int(latest)
    return _next_number(study)


def divide(newcomers: Sequence[Participant], present: Sequence[Participant]) -> None:
    """Groups a live session's newcomers who drew one order. Those `present` with that order have a group already."""
    study, size = newcomers[0].study, _largest_table(newcomers[0])
    is_regrouped = study.partners == Study.Partners.REGROUPED and size > 1
    sizes, rest = Counter(each.group for each in present if is_regrouped), []
    for each in newcomers:
        # First the places that leavers have left, which would otherwise go to bots.
        if short := next((group for group, count in sizes.items() if count % size), None):
            each.group = short
            sizes[short] += 1
        else:
            rest.append(each)
    tables = list(chunks(rest, size))
    # A group of one table could not be regrouped.
    count = min(ceil(len(tables) / study.group_tables), len(tables) // 2) if is_regrouped else len(tables)
    first = _next_number(study)
    for number, table in enumerate(tables):
        for each in table:
            each.group = first + number % count if count else min(sizes, key=sizes.__getitem__, default=first)
    Participant.objects.bulk_update(newcomers, ["group"])


def _largest_table(participant: Participant) -> int:
    conditions = participant.study.conditions.filter(pk__in=participant.order)
    return int(conditions.aggregate(most=Max("people"))["most"] or 1)


def _next_number(study: Study) -> int:
    return int(study.participants.aggregate(latest=Max("group"))["latest"] or 0) + 1


def table_to_follow(participant: Participant) -> StudyTable | None:
    """A group's later rounds take the deal numbers and seatings of its first, so that few groups share deals."""
    tables = list(participant.study.tables.filter(group=participant.group or 0).order_by("pk"))
    firsts = [table for table in tables if table.round == tables[0].round < participant.round]
    return firsts[sum(table.round == participant.round for table in tables) % len(firsts)] if firsts else None


def next_table(present: Sequence[Participant], size: int) -> list[Participant]:
    """The first person's table, in the best of many random groupings: that with the fewest repeated meetings."""
    first, *others = present
    met, rng = _meetings(present), Random(f"{first.study.seed}/regroup/{first.group}/{first.round}/{len(present)}")

    def repeats(line: list[Participant]) -> int:
        tables = (sorted(each.pk for each in line[start : start + size]) for start in range(0, len(line), size))
        return sum(met[pair] for table in tables for pair in combinations(table, 2))

    lines = ([first, *rng.sample(others, len(others))] for _ in range(_TRIES if met else 1))
    table = min(lines, key=repeats)[:size]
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
