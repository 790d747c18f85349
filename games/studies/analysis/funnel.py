"""Watching a study: how far people have come, and who was lost on the way."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from django.utils import timezone

from games.agents import caps, ledger
from games.models import Participant, Study, Wait
from games.research.study_records import flags_of
from games.studies.design import briefing, design
from games.studies.design.cohort import Cohort
from games.studies.participation.progress import questions_at
from games.studies.pay import payments
from games.studies.seating import capacity, draws, presence

Step = Participant.Step
_OFF_THE_PATH = (Step.CONSENT, Step.RELEASED, Step.SCREENED, Step.WITHDRAWN)
_PATH: list[Step] = [step for step in Step if step not in _OFF_THE_PATH]
_LATEST_TABLES = 50


@dataclass(frozen=True)
class Stop:
    label: str
    reached: int
    here: int
    released: int
    withdrew: int
    screened: int


@dataclass(frozen=True)
class Losses:
    """Each person is in exactly one of the six fates."""

    condition: str
    people: int
    seated: int
    mean_wait: float | None
    fates: Counter[str]

    @property
    def wait_shown(self) -> str:
        return "–" if self.mean_wait is None else f"{self.mean_wait:.0f} s"


def progress(cohort: Cohort, closed: Collection[int] = ()) -> dict[str, Any]:
    """Without the tables of the `closed` matches."""
    study, people, now = cohort.study, list(payments.roll(cohort)), timezone.now()
    tables = list(
        cohort.tables.exclude(match__in=closed).select_related("match", "condition").order_by("-pk")[:_LATEST_TABLES]
    )
    flags = flags_of(cohort.matches.filter(study_table__in=tables))
    return {
        "funnel": funnel(study, people),
        "losses": losses(cohort, people),
        "consented": len(people),
        "counted": capacity.counted(cohort),
        "waiting": [(each, presence.is_present(each, now)) for each in people if each.step == Step.WAITING],
        "tables": [(table, flags.get(table.match_id, [])) for table in tables],
        "spent": ledger.spent_so_far(caps.calls_of_study(study)),
        "obstacle": capacity.obstacle(study),
        "changed_models": design.changed_models(study),
    }


def funnel(study: Study, people: list[Any]) -> list[Stop]:
    at = Counter((each.last_step, each.step) for each in people)
    furthest = [_PATH.index(_furthest_step(each)) for each in people]
    unused = _unused_steps(study) - {each.last_step for each in people}
    return [
        Stop(
            step.label,
            sum(reached >= place for reached in furthest),
            at[step, step],
            at[step, Step.RELEASED],
            at[step, Step.WITHDRAWN],
            at[step, Step.SCREENED],
        )
        for place, step in enumerate(_PATH)
        if step not in unused
    ]


def _unused_steps(study: Study) -> set[Step]:
    is_used = {
        Step.BEFORE: bool(questions_at(study, Step.BEFORE)),
        Step.BRIEFING: briefing.is_needed(study),
        Step.AFTER: bool(questions_at(study, Step.AFTER)),
        Step.RESULTS: study.total_rounds > 1,
    }
    return {step for step, is_there in is_used.items() if not is_there}


def _furthest_step(each: Participant) -> Step:
    """Someone who wandered off from the waiting room is a step back, and a later round goes over old ground."""
    step = Step(each.last_step)
    if any(sitting.round < each.round for sitting in each.sittings.all()):
        return max(step, Step.RESULTS, key=_PATH.index)
    return Step.WAITING if step == Step.READY and each.queued_at else step


def losses(cohort: Cohort, people: list[Any] | None = None) -> list[Losses]:
    """Within subjects, by order."""
    orders = {tuple(each.pk for each in order): " > ".join(map(str, order)) for order in draws.orders(cohort.study)}
    groups: defaultdict[str | None, list[Any]] = defaultdict(list)
    for each in payments.roll(cohort) if people is None else people:
        groups[orders.get(tuple(each.order or [each.condition_id]))].append(each)
    rows = [_losses(name, groups[name]) for name in orders.values()]
    rest = "None drawn, or since removed" if cohort.is_pilot else "No condition drawn"
    return [*rows, _losses(rest, groups[None])] if groups[None] else rows


def _losses(name: str, people: list[Any]) -> Losses:
    waits = [wait.seconds for each in people for wait in each.waits.all() if wait.ending == Wait.Ending.SEATED]
    fates = Counter(
        "dropouts" if each.is_dropout and each.step != Step.WITHDRAWN else payments.status_of(each) for each in people
    )
    seated = sum(each.player is not None for each in people)
    return Losses(name, len(people), seated, fmean(waits) if waits else None, fates)
