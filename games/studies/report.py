"""Watching a study, and what it found."""

from collections import Counter
from typing import Any

from django.db.models import Count
from django.utils import timezone

from games.agents import caps, ledger
from games.models import Match, Participant, Study, StudyTable
from games.studies import waiting_room
from games.studies.data import flags_of

Step = Participant.Step
_ENDS = (Step.RELEASED, Step.WITHDRAWN)


def matches_of(study: Study) -> Any:
    return Match.objects.filter(study_table__condition__study=study)


def progress(study: Study) -> dict[str, Any]:
    people = study.participants.filter(is_preview=False)
    at = dict(people.values_list("step").annotate(Count("pk")))
    path = [step for step in Step if step not in (Step.CONSENT, *_ENDS)]
    flags, now = flags_of(matches_of(study)), timezone.now()
    tables = list(
        StudyTable.objects.filter(condition__study=study).select_related("match", "condition").order_by("-pk")
    )
    seated = Counter(
        people.exclude(step=Step.WITHDRAWN).values_list("player__match__study_table__condition", flat=True)
    )
    return {
        "funnel": [
            (step.label, at.get(step, 0), sum(at.get(later, 0) for later in path[place:]))
            for place, step in enumerate(path)
        ],
        "left": [("Declined consent", study.declined), *((step.label, at.get(step, 0)) for step in _ENDS)],
        "consented": sum(at.values()),
        "seated": waiting_room.seated_count(study),
        "waiting": [
            (each, each.seen_at and each.seen_at >= now - waiting_room.PRESENT_FOR)
            for each in people.filter(step=Step.WAITING).order_by("queued_at")
        ],
        "conditions": [
            {
                "condition": condition,
                "people": seated[condition.pk],
                "tables": len(own := [table for table in tables if table.condition == condition]),
                "finished": sum(table.match.status == Match.Status.FINISHED for table in own),
                "flagged": sum(bool(flags.get(table.match_id)) for table in own),
            }
            for condition in study.conditions.all()
        ],
        "tables": [(table, flags.get(table.match_id, [])) for table in tables[:50]],
        "spent": ledger.spent_so_far(caps.calls_of_study(study)),
        "obstacle": waiting_room.obstacle(study),
    }
