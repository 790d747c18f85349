"""Studies from before pilots, draws and waits were stored."""

from typing import Any

from django.db import migrations
from django.db.models import Min

_SETTINGS = (
    "provider model_id system_prompt temperature top_p reasoning_effort thinking_budget token_limit context_tokens "
    "input_price output_price cached_price cache_write_price"
)


def _settings(model: Any) -> dict[str, Any]:
    values = {name: getattr(model, name) for name in _SETTINGS.split()}
    return {
        name: str(value) if name.endswith("price") and value is not None else value for name, value in values.items()
    }


def _fill_in_participant(each: Any) -> None:
    each.recruiter = "prolific" if each.recruiter_id else ""
    if each.player and not each.is_preview:
        each.condition_id, each.drawn_at = each.player.match.study_table.condition_id, each.player.match.created_at
        each.sittings.create(player=each.player)
    if each.step in ("practice", "ready"):
        # A page that is still open cannot show that its sockets work.
        each.seen_at = each.joined_at
    elif each.step == "released":
        each.left_from, each.ended_at = "waiting", each.left_queue_at
    elif each.step == "withdrawn":
        # The furthest step that left a trace.
        each.left_from = "match" if each.player else "waiting" if each.queued_at else "instructions"
    if each.queued_at and each.left_queue_at:
        each.waits.create(
            condition_id=each.condition_id,
            began_at=each.queued_at,
            ended_at=each.left_queue_at,
            ending="seated" if each.player else "released",
        )
    each.save()


def fill_in(apps: Any, editor: Any) -> None:
    models = list(apps.get_model("games", "LanguageModel").objects.all())
    for study in list(apps.get_model("games", "Study").objects.all()):
        conditions = list(study.conditions.all())
        names = {name.casefold() for condition in conditions for name in (study.filler, *condition.agents)}
        first = study.participants.filter(is_preview=False).aggregate(at=Min("joined_at"))["at"]
        # The link of an open study may have been given out already, so only a closed, empty one is a pilot.
        launched_at = first or (study.changed_at if study.is_open else None)
        kept = {model.name: _settings(model) for model in models if launched_at and model.name.casefold() in names}
        draws = sum(condition.people * condition.tables.count() for condition in conditions)
        # Not by save(), which would lift a stop by the spending cap.
        type(study).objects.filter(pk=study.pk).update(launched_at=launched_at, model_settings=kept, draws=draws)
        for condition in conditions:
            condition.tables.update(study=study)
            condition.tables.filter(match__status="running").update(model_settings=kept)
        for number, question in enumerate(list(study.questions.order_by("pk")), start=1):
            question.name = f"q{number}"
            question.save()
        for each in list(study.participants.order_by("pk")):
            _fill_in_participant(each)


class Migration(migrations.Migration):
    dependencies = [("games", "0006_pilots_waits_and_sittings")]
    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
