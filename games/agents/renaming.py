"""A model is one model under any name, so all that knows it by name follows a change."""

from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Value
from django.db.models.functions import Concat, Substr
from django.db.models.signals import pre_save
from django.dispatch import receiver

from games.models import Coding, Condition, Entrant, LanguageModel, Player, Rating, Study, StudyTable, Tournament


@receiver(pre_save, sender=LanguageModel)
def _follow(instance: LanguageModel, update_fields: Any, raw: bool, **kwargs: Any) -> None:
    if raw or instance.pk is None or (update_fields is not None and "name" not in update_fields):
        return
    old = LanguageModel.objects.filter(pk=instance.pk).values_list("name", flat=True).first()
    if old and old != instance.name:
        with transaction.atomic():
            _in_tournaments(instance, old)
            _in_studies(instance, old)
            _in_results(instance, old)


def _in_tournaments(model: LanguageModel, old: str) -> None:
    names = {old: model.name}
    for entrant in Entrant.objects.filter(model=model):
        before, entrant.title = entrant.title, f"{model.name} ({entrant.name})"
        names[before] = entrant.title
        entrant.save(update_fields=["title"])
    for tournament in Tournament.objects.select_for_update(no_key=True).order_by("pk"):
        if names.keys() & set(tournament.agents):
            tournament.agents = [names.get(name, name) for name in tournament.agents]
            tournament.replies = {names.get(name, name): how for name, how in tournament.replies.items()}
            tournament.save(update_fields=["agents", "replies"])


def _in_studies(model: LanguageModel, old: str) -> None:
    Study.objects.filter(filler=old).update(filler=model.name)
    for pk, agents in list(Condition.objects.values_list("pk", "agents")):
        if old in agents:
            Condition.objects.filter(pk=pk).update(agents=[model.name if name == old else name for name in agents])
    for rows in (Study.objects.all(), StudyTable.objects.filter(match__players__model=model).distinct()):
        for pk, kept in list(rows.values_list("pk", "model_settings")):
            if old in kept:
                kept[model.name] = kept.pop(old)
                rows.model._base_manager.filter(pk=pk).update(model_settings=kept)


def _in_results(model: LanguageModel, old: str) -> None:
    seats = Player.objects.filter(model=model)
    seats.filter(name=old).update(name=model.name)
    seats.filter(name__startswith=f"{old} (").update(name=Concat(Value(model.name), Substr(F("name"), len(old) + 1)))
    Rating.objects.filter(competitor=f"{Player.Kind.MODEL}/{model.pk}").update(name=model.name)
    labels = Coding.objects.filter(is_model_labelled=True)
    twins = labels.filter(coder=model.name, message=OuterRef("message"), codebook=OuterRef("codebook"))
    # Imported labels may be by another lab's model of that name.
    own = labels.filter(coder=old, message__match__in=model.calls.filter(player=None).values("match"))
    own.exclude(Exists(twins)).update(coder=model.name)
