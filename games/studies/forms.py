"""What a participant fills in."""

from collections.abc import Sequence
from typing import Any

from django import forms

from games.models import Question
from games.rules.text import clean

SCALE = range(1, 8)


class QuestionsForm(forms.Form):
    def __init__(self, questions: Sequence[Question], data: Any = None) -> None:
        self.questions = {f"q{question.pk}": question for question in questions}
        # A browser counts a line break as one character, and sends two.
        super().__init__(None if data is None else {name: clean(data.get(name, "")) for name in self.questions})
        for name, question in self.questions.items():
            self.fields[name] = _field(question)

    def clean(self) -> None:
        for name, question in self.questions.items():
            is_check = question.kind == Question.Kind.COMPREHENSION
            if is_check and self.cleaned_data.get(name, question.right_answer) != question.right_answer:
                self.add_error(name, "Not quite. Read the instructions again.")

    @property
    def answers(self) -> dict[Question, str]:
        return {question: self.cleaned_data[name] for name, question in self.questions.items()}


def _field(question: Question) -> forms.Field:
    if question.kind == Question.Kind.TEXT:
        return forms.CharField(label=question.text, required=False, max_length=5000, widget=forms.Textarea({"rows": 3}))
    is_scale = question.kind == Question.Kind.SCALE
    low, high = question.lines if is_scale and question.lines else ("not at all", "very much")
    return forms.ChoiceField(
        label=question.text,
        choices=[(str(choice), str(choice)) for choice in (SCALE if is_scale else question.lines)],
        widget=forms.RadioSelect,
        help_text=f"1: {low}. 7: {high}." if is_scale else "",
        error_messages={"required": "Choose one."},
    )
