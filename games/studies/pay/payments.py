"""What participants are owed, and the files that say so. Recruiter ids are in no other export."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from games.models import Move, Participant
from games.research.study_records import DROPPED_OUT
from games.studies.design.cohort import Cohort
from games.studies.design.recruiters import RECRUITERS
from games.studies.pay.bonuses import promised, rule_for

Step = Participant.Step

_COMPLETE = (Step.DEBRIEF, Step.DONE)
_STATUS: dict[str, str] = {
    Step.DONE: "finished",
    Step.RELEASED: "released",
    Step.SCREENED: "screened_out",
    Step.WITHDRAWN: "withdrew",
}
KEY_COLUMNS = (
    "participant",
    "recruiter",
    "recruiter_id",
    "recruiter_study",
    "approve",
    "pay_for_waiting",
    "wait_seconds",
    "bonus",
    "status",
    "last_step",
    "release_reason",
    "is_dropout",
    "currency",
    "session_name",
)


def roll(cohort: Cohort) -> QuerySet[Any]:
    """Everyone who consented, each with `is_dropout`, `has_moved` and their waits."""
    own_moves = Move.objects.filter(player__sitting__participant=OuterRef("pk"), author=Move.Author.PERSON)
    people = cohort.people.annotate(is_dropout=DROPPED_OUT, has_moved=Exists(own_moves))
    people = people.select_related("player__match").defer("player__match__position")
    return people.prefetch_related("waits", "sittings__player__guesses__subject").order_by("pk")


def owed(each: Any) -> Decimal | None:
    """For a row of the roll. None if they did not play, or are still playing."""
    if each.step == Step.WITHDRAWN or not (each.player and each.player.match.finished_at):
        return None
    was_stopped = each.player.score is None and not each.is_dropout
    return promised(each) if each.has_moved or was_stopped or each.step in _COMPLETE else None


def owed_to(participant: Participant) -> Decimal | None:
    row = roll(Cohort(participant.study, participant.is_pilot)).filter(pk=participant.pk).first()
    return owed(row) if row else None


def status_of(participant: Participant) -> str:
    return _STATUS.get(participant.step, "unfinished")


def currency_of(participant: Participant) -> str:
    return rule_for(participant).currency


def seconds_waited(participant: Participant) -> float:
    return round(sum(wait.seconds for wait in participant.waits.all()), 1)


def key_rows(cohort: Cohort) -> Iterator[Sequence[Any]]:
    for each in roll(cohort):
        ids = (str(each), each.recruiter, each.recruiter_id, each.recruiter_study)
        due = (each.step in _COMPLETE, each.step == Step.RELEASED, seconds_waited(each), owed(each))
        fate = (status_of(each), each.last_step, each.release_reason, bool(each.is_dropout))
        yield *ids, *due, *fate, currency_of(each), each.nickname


def bonuses(cohort: Cohort) -> dict[tuple[str, str], list[tuple[str, Decimal]]]:
    """Ids and amounts, by recruiter and by the recruiter's own study: a file must hold only ids that it knows."""
    files: defaultdict[tuple[str, str], list[tuple[str, Decimal]]] = defaultdict(list)
    for each in roll(cohort).exclude(recruiter_id=""):
        if RECRUITERS[each.recruiter].takes_bonuses and (amount := owed(each)):
            files[each.recruiter, each.recruiter_study].append((each.recruiter_id, amount))
    return dict(files)


def to_look_over(cohort: Cohort) -> list[tuple[str, Decimal, list[str]]]:
    """The bonuses that a researcher may not expect to owe: whose, how much and why."""
    stand_ins = Move.objects.filter(player__sitting__participant=OuterRef("pk"), author=Move.Author.STAND_IN)
    found = []
    for each in roll(cohort).annotate(had_stand_in=Exists(stand_ins)):
        reasons = {"has not reached the debrief": each.step not in _COMPLETE, "had a stand-in": each.had_stand_in}
        if any(reasons.values()) and (amount := owed(each)):
            found.append((str(each), amount, [reason for reason, holds in reasons.items() if holds]))
    return found
