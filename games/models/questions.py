"""What a study asks its participants."""

from itertools import count
from math import inf
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from games.models.studies import Study

_USUAL_SCALE = (1, 7)
_MOST_POINTS = 101


class Question(models.Model):
    class Kind(models.TextChoices):
        COMPREHENSION = "comprehension", "Comprehension check"
        ATTENTION = "attention", "Attention check"
        SCALE = "scale", "Scale"
        NUMBER = "number", "Number"
        CHOICE = "choice", "One choice"
        SEVERAL = "several", "Several choices"
        TEXT = "text", "Free text (optional)"

    class When(models.TextChoices):
        BEFORE = "before", "Before play"
        ROUND = "round", "After each round"
        END = "end", "At the end"

    CHECKS = (Kind.COMPREHENSION, Kind.ATTENTION)
    WITH_CHOICES = (*CHECKS, Kind.CHOICE, Kind.SEVERAL)

    study = models.ForeignKey(Study, models.CASCADE, related_name="questions")
    name = models.CharField(
        "short name",
        max_length=30,
        blank=True,
        help_text="Its column in the export, such as trust. If empty: q1, q2 and so on.",
        validators=[RegexValidator(r"\A[A-Za-z][A-Za-z0-9_]*\Z", "Use letters, digits and _, starting with a letter.")],
    )
    kind = models.CharField(max_length=15, choices=Kind)
    when = models.CharField(
        max_length=10, choices=When, default=When.END, help_text="A comprehension check goes with the instructions."
    )
    text = models.CharField(max_length=500)
    choices = models.TextField(blank=True, help_text="One a line. For a scale, the labels of its two ends.")
    right_answer = models.CharField(max_length=500, blank=True, help_text="For a check: one of the choices.")
    low = models.IntegerField("from", null=True, blank=True, help_text="For a scale (1 if empty) or a number.")
    high = models.IntegerField("to", null=True, blank=True, help_text="For a scale (7 if empty) or a number.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self.name:
            taken = set(self.study.questions.values_list("name", flat=True))
            self.name = next(name for number in count(1) if (name := f"q{number}") not in taken)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        self.name = self.name.lower()
        if self.kind in self.WITH_CHOICES and len(set(self.lines)) < max(2, len(self.lines)):
            raise ValidationError({"choices": "Give at least two, one a line, and none twice."})
        if self.kind == self.Kind.SCALE and len(self.lines) not in (0, 2):
            raise ValidationError({"choices": "Give two lines, for the low and the high end, or none."})
        if self.kind in self.CHECKS and self.right_answer not in self.lines:
            raise ValidationError({"right_answer": "This must be one of the choices, to the letter."})
        low, high = self.bounds
        if low >= high:
            raise ValidationError({"high": f"This must be above {low}."})
        if self.kind == self.Kind.SCALE and high - low >= _MOST_POINTS:
            raise ValidationError({"high": f"A scale has up to {_MOST_POINTS} points. Ask for a number instead."})

    @property
    def lines(self) -> list[str]:
        return [line.strip() for line in self.choices.splitlines() if line.strip()]

    @property
    def bounds(self) -> tuple[float, float]:
        if self.kind not in (self.Kind.SCALE, self.Kind.NUMBER):
            return -inf, inf
        low, high = _USUAL_SCALE if self.kind == self.Kind.SCALE else (-inf, inf)
        return low if self.low is None else self.low, high if self.high is None else self.high

    @property
    def points(self) -> range:
        """Of a scale."""
        low, high = self.bounds
        return range(int(low), int(high) + 1)
