"""A design in memory, so that it can be checked and summed up before it is saved."""

from dataclasses import dataclass, replace
from typing import TypeVar

from django.db import models

from games.models import Condition, Question, Study
from games.play.occupants import BOT_PREFIX, parted

Part = TypeVar("Part", Condition, Question)


class Step(models.TextChoices):
    CONDITIONS = "conditions"
    ROUNDS = "rounds"
    TEXTS = "texts"
    QUESTIONS = "questions"
    BONUS = "bonus"
    RECRUITING = "recruiting"

    @property
    def following(self) -> "Step | None":
        steps = list(Step)
        return next(iter(steps[steps.index(self) + 1 :]), None)


@dataclass(frozen=True)
class Draft:
    study: Study
    conditions: list[Condition]
    questions: list[Question]

    @classmethod
    def of(cls, study: Study) -> "Draft":
        return cls(study, list(study.conditions.all()), list(study.questions.all()))

    def having(self, changed: Study | Condition | Question) -> "Draft":
        """With this in the place of its saved self, or added if it is new."""
        if isinstance(changed, Study):
            return replace(self, study=changed)
        if isinstance(changed, Condition):
            return replace(self, conditions=_with(self.conditions, changed))
        return replace(self, questions=_with(self.questions, changed))

    @property
    def model_names(self) -> list[str]:
        names = {self.study.filler, *(name for condition in self.conditions for name in condition.agents)}
        names |= {each.assistant for each in self.conditions if each.kinds_of_help}
        return sorted({parted(name)[1] for name in names} - {""})

    @property
    def seats_only_bots(self) -> bool:
        """In the seats that are not people's, if it has any."""
        agents = [name for condition in self.conditions for name in condition.agents]
        return bool(agents) and not any(map(is_model, agents))


def is_model(name: str) -> bool:
    return bool(name) and not name.lower().startswith(BOT_PREFIX)


def _with(parts: list[Part], changed: Part) -> list[Part]:
    if changed.pk is None:
        return [*parts, changed]
    return [changed if each.pk == changed.pk else each for each in parts]
