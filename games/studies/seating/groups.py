"""Closed groups. People meet only others of their own, so that groups are independent of each other."""

from collections import Counter
from collections.abc import Sequence
from math import ceil

from django.db.models import Max

from games.models import Participant, Study, StudyTable
from games.play.storage.pacing import chunks
from games.studies.design.cohort import Cohort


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
