"""What a participant fills in."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from games.models import Question
from games.play.errors import Refused
from games.rules.text import clean
from games.studies.enrolment import Recruit

_SCALE = range(1, 8)
# Never starting with a character that a spreadsheet would run.
_RECRUITER_ID = re.compile(r"([A-Za-z0-9][\w-]{0,63})?", re.ASCII)


def read_recruit(query: QueryDict) -> Recruit:
    names = ("PROLIFIC_PID", "STUDY_ID", "SESSION_ID")
    values = [query.get(name, "").strip() for name in names]
    for name, value in zip(names, values, strict=True):
        if not _RECRUITER_ID.fullmatch(value):
            raise Refused(f"This link's {name} is not a real ID. Open the study from the recruiter's page again.")
    return Recruit(*values)


class QuestionsForm(forms.Form):
    def __init__(self, questions: Sequence[Question], data: Any = None) -> None:
        super().__init__(data)
        self.questions = {f"q{question.pk}": question for question in questions}
        for name, question in self.questions.items():
            self.fields[name] = _field(question)

    def clean(self) -> None:
        for name, question in self.questions.items():
            is_check = question.kind == Question.Kind.COMPREHENSION
            if is_check and self.cleaned_data.get(name, question.right_answer) != question.right_answer:
                self.add_error(name, "Not quite. Read the instructions again.")

    @property
    def answers(self) -> dict[Question, str]:
        return {question: clean(self.cleaned_data[name]) for name, question in self.questions.items()}


def _field(question: Question) -> forms.Field:
    if question.kind == Question.Kind.TEXT:
        return forms.CharField(label=question.text, required=False, max_length=5000, widget=forms.Textarea({"rows": 3}))
    is_scale = question.kind == Question.Kind.SCALE
    low, high = question.lines if is_scale and question.lines else ("not at all", "very much")
    return forms.ChoiceField(
        label=question.text,
        choices=[(str(choice), str(choice)) for choice in (_SCALE if is_scale else question.lines)],
        widget=forms.RadioSelect,
        help_text=f"1: {low}. 7: {high}." if is_scale else "",
        error_messages={"required": "Choose one."},
    )
