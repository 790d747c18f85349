"""A model is one model under any name, so all that knows it by name follows a change."""

from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.functions import Concat, Substr
from django.db.models.signals import pre_save
from django.dispatch import receiver

from games.models import (
    Coding,
    Condition,
    Entrant,
    LanguageModel,
    Match,
    MessageReading,
    Player,
    Rating,
    StoredClaims,
    Study,
    StudyTable,
    Tournament,
)
from games.play.occupants import LEVELS, with_model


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
            _in_labels(instance, old)


def _agents(model: LanguageModel, old: str) -> dict[str, str]:
    """The new name of the model, and of each bot that it voices."""
    return {old: model.name} | {with_model(bot, old): with_model(bot, model.name) for bot in LEVELS}


def _in_tournaments(model: LanguageModel, old: str) -> None:
    names = _agents(model, old)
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
    names = _agents(model, old)
    for before, after in names.items():
        Study.objects.filter(filler=before).update(filler=after)
    for pk, agents in list(Condition.objects.values_list("pk", "agents")):
        if names.keys() & set(agents):
            Condition.objects.filter(pk=pk).update(agents=[names.get(name, name) for name in agents])
    Condition.objects.filter(assistant=old).update(assistant=model.name)
    assisted = Match.everything.filter(help__model_id=model.pk)
    for pk, terms in list(assisted.values_list("pk", "help")):
        Match.everything.filter(pk=pk).update(help=(terms or {}) | {"assistant": model.name})
    seating_it = Q(match__players__model=model) | Q(match__players__voice=model) | Q(match__in=assisted)
    for rows in (Study.objects.all(), StudyTable.objects.filter(seating_it).distinct()):
        for pk, kept in list(rows.values_list("pk", "model_settings")):
            if old in kept:
                kept[model.name] = kept.pop(old)
                rows.model._base_manager.filter(pk=pk).update(model_settings=kept)


def _in_results(model: LanguageModel, old: str) -> None:
    seats = Player.objects.filter(model=model)
    seats.filter(name=old).update(name=model.name)
    seats.filter(name__startswith=f"{old} (").update(name=Concat(Value(model.name), Substr(F("name"), len(old) + 1)))
    Rating.objects.filter(competitor=f"{Player.Kind.MODEL}/{model.pk}").update(name=model.name)
    for before, after in _agents(model, old).items():
        Player.objects.filter(voice=model, name=before).update(name=after)
        rated = Rating.objects.filter(competitor=f"{Player.Kind.BOT}/{before}")
        rated.update(competitor=f"{Player.Kind.BOT}/{after}", name=after)


def _in_labels(model: LanguageModel, old: str) -> None:
    # Imported labels may be by another lab's model of that name.
    matches = model.calls.filter(Q(player=None) | Q(player__voice=model)).values("match")
    labels = Coding.objects.filter(is_model_labelled=True, message__match__in=matches)
    twins = Coding.objects.filter(is_model_labelled=True, coder=model.name, message=OuterRef("message"))
    labels.filter(~Exists(twins.filter(codebook=OuterRef("codebook"))), coder=old).update(coder=model.name)
    read = MessageReading.objects.filter(is_model_labelled=True)
    read_twice = Exists(read.filter(reader=model.name, message=OuterRef("message")))
    read.filter(~read_twice, reader=old, message__match__in=matches).update(reader=model.name)
    StoredClaims.objects.filter(match__in=matches).delete()
