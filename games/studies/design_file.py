"""A design as a plain value. It holds no code, return link, address or key."""

from typing import Any

from django.db import transaction
from django.forms import model_to_dict

from games.models import Condition, Question, Study

_STUDY = (
    "slug title consent instructions debrief has_practice outcome assignment wait_seconds filler deals seed "
    "target_size bonus_rate bonus_baseline bonus_floor bonus_cap bonus_win bonus_guess paid_rounds currency "
    "records_focus screen_after rounds is_within partners group_tables"
)


def as_value(study: Study) -> dict[str, Any]:
    return model_to_dict(study, _STUDY.split()) | {
        "launched_at": study.launched_at,
        "model_settings": study.model_settings,
        "conditions": [model_to_dict(each, exclude=["id", "study"]) for each in study.conditions.all()],
        "questions": [model_to_dict(each, exclude=["id", "study"]) for each in study.questions.all()],
    }


@transaction.atomic
def create(value: dict[str, Any]) -> Study:
    study = Study.objects.create(**{name: value[name] for name in _STUDY.split()})
    Condition.objects.bulk_create(Condition(study=study, **each) for each in value["conditions"])
    Question.objects.bulk_create(Question(study=study, **each) for each in value["questions"])
    study.refresh_from_db()
    return study
