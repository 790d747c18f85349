"""Files that pay what is still owed. One is fixed when it is first downloaded, so that marking it records just that."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from games.models import BonusFile, Participant, Payment
from games.play.errors import Refused
from games.play.locking import exclusively
from games.play.storage.pacing import chunks
from games.studies.design.cohort import Cohort
from games.studies.design.recruiters import RECRUITERS
from games.studies.pay import payments
from games.studies.pay.currencies import payable

# The most that Prolific is reported to take at once.
MOST_LINES = 200
BY_HAND = ""
_CHANGED = "That file has changed since the page was loaded. Nothing was recorded. Look at the list again."


@dataclass(frozen=True)
class File:
    """A recruiter takes only the ids that one of its own studies knows."""

    token: str
    recruiter: str
    recruiter_study: str
    currency: str
    lines: list[tuple[Participant, Decimal]]
    # Empty until it has been downloaded or marked.
    created_at: datetime | None = None
    paid_at: datetime | None = None
    # Those who were in it, and gave their bonus up by withdrawing before it was marked.
    withdrawn: int = 0

    @property
    def label(self) -> str:
        return f"{RECRUITERS[self.recruiter].label} {self.recruiter_study}".strip() if self.recruiter else "By hand"

    @property
    def name(self) -> str:
        """Short enough to compare with that of a downloaded file."""
        return self.token[-6:]

    @property
    def total(self) -> Decimal:
        return sum((amount for _, amount in self.lines), Decimal())

    @property
    def text(self) -> str:
        return "".join(
            f"{each.recruiter_id if self.recruiter else each},{payable(amount, self.currency)}\n"
            for each, amount in self.lines
        )


def recorded(cohort: Cohort) -> list[File]:
    return [_as_file(row) for row in _rows(cohort).filter(is_discarded=False)]


def offered(cohort: Cohort, roll: Iterable[Any]) -> list[File]:
    """For what is owed, and in no recorded file."""
    due: defaultdict[tuple[str, str, str], list[tuple[Participant, Decimal]]] = defaultdict(list)
    for each in roll:
        if (amount := (payments.owed(each) or 0) - payments.filed(each)) > 0:
            due[*payee_of(each), payments.currency_of(each)].append((each, amount))
    discarded = _rows(cohort).filter(is_discarded=True).count()
    return [
        File(_token(some, discarded), *kind, list(some))
        for kind, lines in due.items()
        for some in chunks(lines, MOST_LINES)
    ]


def payee_of(participant: Participant) -> tuple[str, str]:
    takes_files = participant.recruiter_id and RECRUITERS[participant.recruiter].takes_bonuses
    return (participant.recruiter, participant.recruiter_study) if takes_files else (BY_HAND, "")


def download(cohort: Cohort, token: str) -> File:
    """Amounts may have changed since the token was offered. Then it takes the file that its first person is now in."""
    row = _fixed(cohort, token, may_differ=True)
    if row.paid_at:
        raise Refused("That file is marked as paid, so it was not given out again. If it was not paid, undo that.")
    return _as_file(row)


def mark_paid(cohort: Cohort, token: str) -> File | None:
    """None if it was marked already."""
    row = _fixed(cohort, token, may_differ=False)
    unpaid = _rows(cohort).filter(pk=row.pk, paid_at=None, is_discarded=False)
    return _as_file(row) if unpaid.update(paid_at=timezone.now()) else None


def mark_unpaid(cohort: Cohort, token: str) -> File | None:
    row = _recorded_row(cohort, token)
    return _as_file(row) if _rows(cohort).filter(pk=row.pk).exclude(paid_at=None).update(paid_at=None) else None


def discard(cohort: Cohort, token: str) -> File:
    """Its lines are offered again, with whatever has been earned since."""
    with exclusively(_lock_name(cohort)):
        row = _recorded_row(cohort, token)
        if not _rows(cohort).filter(pk=row.pk, paid_at=None).update(is_discarded=True):
            raise Refused("That file is marked as paid. Undo that first.")
        file = _as_file(row)
        row.payments.all().delete()
    return file


def _fixed(cohort: Cohort, token: str, *, may_differ: bool) -> BonusFile:
    if _rows(cohort).filter(token=token).exists():
        return _recorded_row(cohort, token)
    # Outside the lock, since reading a large study takes seconds.
    before = list(_rows(cohort).values_list("pk", flat=True))
    files = offered(cohort, payments.roll(cohort))
    same = [each for each in files if each.token == token]
    first = token.partition("-")[0]
    alike = [each for each in files if may_differ and any(str(person) == first for person, _ in each.lines)]
    with exclusively(_lock_name(cohort)):
        if _rows(cohort).filter(token=token).exists():
            return _recorded_row(cohort, token)
        if not (same or alike) or list(_rows(cohort).values_list("pk", flat=True)) != before:
            raise Refused(_CHANGED)
        file = (same or alike)[0]
        row = cohort.study.bonus_files.create(
            is_pilot=cohort.is_pilot,
            token=token,
            recruiter=file.recruiter,
            recruiter_study=file.recruiter_study,
            currency=file.currency,
        )
        Payment.objects.bulk_create(Payment(file=row, participant=each, amount=amount) for each, amount in file.lines)
    return row


def _recorded_row(cohort: Cohort, token: str) -> BonusFile:
    if row := _rows(cohort).filter(token=token, is_discarded=False).first():
        return row
    raise Refused(_CHANGED)


def _rows(cohort: Cohort) -> QuerySet[BonusFile]:
    return cohort.study.bonus_files.filter(is_pilot=cohort.is_pilot)


def _lock_name(cohort: Cohort) -> str:
    return f"payments of study {cohort.study.pk}"


def _token(lines: Iterable[tuple[Participant, Decimal]], discarded: int) -> str:
    """Its first person, and a digest. The same amounts make another file for a later round, or after a discard."""
    facts = [(str(each), amount, [payment.pk for payment in each.payments.all()]) for each, amount in lines]
    return f"{facts[0][0]}-{hashlib.sha256(repr((facts, discarded)).encode()).hexdigest()[:16]}"


def _as_file(row: BonusFile) -> File:
    lines = [(each.participant, each.amount) for each in row.payments.select_related("participant")]
    due = [(each, amount) for each, amount in lines if row.paid_at or each.step != Participant.Step.WITHDRAWN]
    kind = (row.recruiter, row.recruiter_study, row.currency)
    return File(row.token, *kind, due, row.created_at, row.paid_at, len(lines) - len(due))
