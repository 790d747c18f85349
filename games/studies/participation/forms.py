"""What a participant fills in."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from math import isfinite
from typing import Any

from django import forms

from games.models import Question
from games.rules.text import clean

Kind = Question.Kind

_NUMBER = re.compile(r"[+-]?(?:\d{1,15}(?:\.\d{1,12})?|\.\d{1,12})", re.ASCII)


class QuestionsForm(forms.Form):
    def __init__(self, questions: Sequence[Question], data: Any = None) -> None:
        self.questions = {f"q{question.pk}": question for question in questions}
        self.is_wrong = False
        super().__init__(
            None if data is None else {name: _sent(data, name, each) for name, each in self.questions.items()}
        )
        for name, question in self.questions.items():
            self.fields[name] = _field(question)

    def clean(self) -> None:
        for name, question in self.questions.items():
            is_check = question.kind == Kind.COMPREHENSION
            if is_check and self.cleaned_data.get(name, question.right_answer) != question.right_answer:
                self.is_wrong = True
                self.add_error(name, "Not quite. Read the instructions again.")

    @property
    def answers(self) -> dict[Question, str]:
        """Several choices are kept one a line."""
        given = {question: self.cleaned_data[name] for name, question in self.questions.items()}
        return {question: "\n".join(value) if isinstance(value, list) else value for question, value in given.items()}


class _NumberField(forms.CharField):
    def __init__(self, question: Question) -> None:
        self.low, self.high = question.bounds
        limits = [f"{word} {limit}" for word, limit in (("from", self.low), ("up to", self.high)) if isfinite(limit)]
        self.wanted = " ".join(["a number", *limits])
        super().__init__(label=question.text, help_text=f"Give {self.wanted}.")

    def clean(self, value: Any) -> str:
        text = unicodedata.normalize("NFKC", super().clean(value)).replace("−", "-")
        # 1,500 is fifteen hundred to some people, and one and a half to others.
        if not _NUMBER.fullmatch(text):
            raise forms.ValidationError("Use digits alone, with a point for decimals, such as 1500 or 2.5.")
        if not self.low <= float(text) <= self.high:
            raise forms.ValidationError(f"It must be {self.wanted}.")
        return f"{Decimal(text).normalize() + 0:f}"


def _sent(data: Any, name: str, question: Question) -> str | list[str]:
    """From a request or a draft. A browser counts a line break as one character, and sends two."""
    value = data.getlist(name) if question.kind == Kind.SEVERAL and hasattr(data, "getlist") else data.get(name, "")
    if question.kind == Kind.SEVERAL:
        return [clean(each) for each in value] if isinstance(value, list) else []
    return clean(value) if isinstance(value, str) else ""


def _field(question: Question) -> forms.Field:
    if question.kind == Kind.TEXT:
        return forms.CharField(label=question.text, required=False, max_length=5000, widget=forms.Textarea({"rows": 3}))
    if question.kind == Kind.NUMBER:
        return _NumberField(question)
    is_scale = question.kind == Kind.SCALE
    choices = [(str(choice), str(choice)) for choice in (question.points if is_scale else question.lines)]
    if question.kind == Kind.SEVERAL:
        widget = forms.CheckboxSelectMultiple
        return forms.MultipleChoiceField(label=question.text, choices=choices, widget=widget, required=False)
    low, high = question.lines if is_scale and question.lines else ("not at all", "very much")
    return forms.ChoiceField(
        label=question.text,
        choices=choices,
        widget=forms.RadioSelect,
        help_text=f"{choices[0][0]}: {low}. {choices[-1][0]}: {high}." if is_scale else "",
        error_messages={"required": "Choose one."},
    )
