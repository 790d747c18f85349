"""A design as a plain value, and as a file. It holds no code, return link, address or key."""

import json
import re
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.forms import model_to_dict

from games.agents import kept_settings
from games.models import Condition, LanguageModel, Question, Study
from games.studies.design.draft import Draft

FORMAT, VERSION = "parley-design", 1
_STUDY = (
    "slug title consent instructions debrief has_practice outcome assignment wait_seconds filler deals seed "
    "target_size bonus_rate bonus_baseline bonus_floor bonus_cap bonus_win bonus_guess paid_rounds currency "
    "records_focus screen_after rounds is_within partners group_tables id_parameter shows_reviews"
)
STUDY_FIELDS = _STUDY.split()
_PROSE = (
    "title",
    "consent",
    "instructions",
    "debrief",
    "text",
    "choices",
    "right_answer",
    "system_prompt",
    "assistant_prompt",
)
CODE_MARK, LINK_MARK = "[code]", "[return link]"
# A shorter code may well be an ordinary word.
_SHORTEST_CODE = 6


def as_value(study: Study) -> dict[str, Any]:
    return model_to_dict(study, STUDY_FIELDS) | {
        "launched_at": study.launched_at,
        "model_settings": study.model_settings,
        "conditions": [model_to_dict(each, exclude=["id", "study"]) for each in study.conditions.all()],
        "questions": [model_to_dict(each, exclude=["id", "study"]) for each in study.questions.all()],
    }


def as_text(study: Study) -> str:
    value = as_value(study)
    value["model_settings"] = _settings_in_force(study)
    del value["launched_at"]
    for part in (value, *value["conditions"], *value["questions"], *value["model_settings"].values()):
        part.update({name: _without_codes(part[name], study) for name in _PROSE if name in part})
    for condition in value["conditions"]:
        condition["prompts"] = [_without_codes(prompt, study) for prompt in condition["prompts"]]
    file = {"format": FORMAT, "version": VERSION} | value
    return json.dumps(file, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2) + "\n"


@transaction.atomic
def create(value: dict[str, Any]) -> Study:
    """Unchecked, and launched. `design_loading` is for values from outside."""
    study = Study.objects.create(**{name: value[name] for name in STUDY_FIELDS})
    Condition.objects.bulk_create(Condition(study=study, **each) for each in value["conditions"])
    Question.objects.bulk_create(Question(study=study, **each) for each in value["questions"])
    study.refresh_from_db()
    return study


def _settings_in_force(study: Study) -> dict[str, kept_settings.Settings]:
    models = filter(None, map(LanguageModel.objects.called, Draft.of(study).model_names))
    kept = {name: dict(settings) for name, settings in study.model_settings.items()}
    return {model.name: kept_settings.of_model(model) for model in models} | kept


def _without_codes(text: str, study: Study) -> str:
    """Researchers paste them into a debrief. Links go first, since they often hold a code."""
    for link in sorted((study.completion_url, study.release_url, study.screened_url), key=len, reverse=True):
        text = text.replace(link, LINK_MARK) if link else text
    for code in (study.completion_code, study.release_code, study.screened_code):
        if len(code) >= _SHORTEST_CODE:
            text = re.sub(rf"(?<![^\W_]){re.escape(code)}(?![^\W_])", CODE_MARK, text, flags=re.IGNORECASE)
    return text
