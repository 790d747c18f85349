"""Watching a study: how far people have come, and who was lost on the way."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from django.utils import timezone

from games.agents import caps, ledger
from games.models import Participant, Wait
from games.research.study_records import flags_of
from games.studies import capacity, payments, presence, stages
from games.studies.cohort import Cohort

Step = Participant.Step
_PATH: list[Step] = [step for step in Step if step not in (Step.CONSENT, Step.RELEASED, Step.WITHDRAWN)]
_LATEST_TABLES = 50


@dataclass(frozen=True)
class Stop:
    label: str
    reached: int
    here: int
    released: int
    withdrew: int


@dataclass(frozen=True)
class Losses:
    """Each person is in exactly one of the five fates."""

    condition: str
    people: int
    seated: int
    mean_wait: float | None
    fates: Counter[str]

    @property
    def wait_shown(self) -> str:
        return "–" if self.mean_wait is None else f"{self.mean_wait:.0f} s"


def progress(cohort: Cohort) -> dict[str, Any]:
    study, people, now = cohort.study, list(payments.roll(cohort)), timezone.now()
    tables = list(cohort.tables.select_related("match", "condition").order_by("-pk")[:_LATEST_TABLES])
    flags = flags_of(cohort.matches.filter(study_table__in=tables))
    return {
        "funnel": funnel(people),
        "losses": losses(cohort, people),
        "consented": len(people),
        "counted": capacity.counted(cohort),
        "waiting": [(each, presence.is_present(each, now)) for each in people if each.step == Step.WAITING],
        "tables": [(table, flags.get(table.match_id, [])) for table in tables],
        "spent": ledger.spent_so_far(caps.calls_of_study(study)),
        "obstacle": capacity.obstacle(study),
        "changed_models": stages.changed_models(study),
    }


def funnel(people: list[Any]) -> list[Stop]:
    at = Counter((each.last_step, each.step) for each in people)
    furthest = [_PATH.index(_furthest_step(each)) for each in people]
    return [
        Stop(
            step.label,
            sum(reached >= place for reached in furthest),
            at[step, step],
            at[step, Step.RELEASED],
            at[step, Step.WITHDRAWN],
        )
        for place, step in enumerate(_PATH)
    ]


def _furthest_step(each: Participant) -> Step:
    """Someone who wandered off from the waiting room is a step back."""
    return Step.WAITING if each.last_step == Step.READY and each.queued_at else Step(each.last_step)


def losses(cohort: Cohort, people: list[Any] | None = None) -> list[Losses]:
    groups: defaultdict[int | None, list[Any]] = defaultdict(list)
    for each in payments.roll(cohort) if people is None else people:
        groups[each.condition_id].append(each)
    rows = [_losses(condition.name, groups[condition.pk]) for condition in cohort.study.conditions.all()]
    rest = "None drawn, or since removed" if cohort.is_pilot else "No condition drawn"
    return [*rows, _losses(rest, groups[None])] if groups[None] else rows


def _losses(name: str, people: list[Any]) -> Losses:
    waits = [wait.seconds for each in people for wait in each.waits.all() if wait.ending == Wait.Ending.SEATED]
    fates = Counter(
        "dropouts" if each.is_dropout and each.step != Step.WITHDRAWN else payments.status_of(each) for each in people
    )
    seated = sum(each.player is not None for each in people)
    return Losses(name, len(people), seated, fmean(waits) if waits else None, fates)
