"""What participants are owed, and the key that says so. Recruiter ids are in no other export."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, QuerySet

from games.models import Guess, Move, Participant, Payment, Sitting
from games.studies.design import dropouts
from games.studies.design.cohort import Cohort
from games.studies.pay.bonuses import promised, rule_for
from games.studies.pay.currencies import payable

Step = Participant.Step

_COMPLETE = (Step.DEBRIEF, Step.DONE)
_BULKY = ("position", "deal", "options", "measures")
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
    "paid",
    "unpaid",
)


def roll(cohort: Cohort) -> QuerySet[Any]:
    """Everyone who consented, marked as in `dropouts`, with their waits, seats, guesses and payments."""
    stand_ins = Move.objects.filter(player__sitting__participant=OuterRef("pk"), author=Move.Author.STAND_IN)
    people: QuerySet[Any] = dropouts.marked(cohort).annotate(had_stand_in=Exists(stand_ins)).order_by("pk")
    people = people.select_related("player__match").defer(*(f"player__match__{name}" for name in _BULKY))
    # A forward key is joined. To prefetch one, SQLite would be given a term for each row, and it allows a thousand.
    return people.prefetch_related(
        "waits",
        Prefetch("sittings", Sitting.objects.select_related("player")),
        Prefetch("sittings__player__guesses", Guess.objects.select_related("subject")),
        Prefetch("payments", Payment.objects.select_related("file")),
    )


def owed(each: Any) -> Decimal | None:
    """For a row of the roll. None if they did not play, or are still playing."""
    if each.step == Step.WITHDRAWN or not (each.player and each.player.match.finished_at):
        return None
    was_stopped = each.player.score is None and not each.is_dropout
    return promised(each) if each.has_moved or was_stopped or each.step in _COMPLETE else None


def filed(each: Participant) -> Decimal:
    """All of theirs that is in a file, whether or not that is marked as paid."""
    return payable(sum(payment.amount for payment in each.payments.all()), currency_of(each))


def paid(each: Participant) -> Decimal:
    return payable(sum(payment.amount for payment in each.payments.all() if payment.file.paid_at), currency_of(each))


def unpaid(each: Any) -> Decimal:
    """Negative if a later round has lowered a bonus that was paid."""
    return (owed(each) or 0) - paid(each)


def is_approved(each: Any) -> bool:
    """Not a dropout who never played again, even if they clicked through to the end."""
    return each.step in _COMPLETE and not (each.is_dropout and each.last_author != Move.Author.PERSON)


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
        due = (is_approved(each), each.step == Step.RELEASED, seconds_waited(each), owed(each))
        fate = (status_of(each), each.last_step, each.release_reason, bool(each.is_dropout))
        balance = (paid(each), None if owed(each) is None else unpaid(each))
        yield *ids, *due, *fate, currency_of(each), each.nickname, *balance


def to_look_over(people: Iterable[Any]) -> list[tuple[str, Decimal, list[str]]]:
    """The bonuses that a researcher may not expect to owe: whose, how much and why. For rows of the roll."""
    found = []
    for each in people:
        amount = owed(each)
        reasons = {
            "has not reached the debrief": each.step not in _COMPLETE,
            "had a stand-in": each.had_stand_in,
            "dropped out": each.is_dropout and not each.had_stand_in,
            f"is in files for {filed(each)}, since a later round lowered it": amount is not None
            and filed(each) > amount,
        }
        if any(reasons.values()) and amount is not None and (amount or filed(each)):
            found.append((str(each), amount, [reason for reason, holds in reasons.items() if holds]))
    return found
