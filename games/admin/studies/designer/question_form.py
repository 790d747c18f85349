"""One question. Only the fields of its kind are shown and kept."""

from typing import Any

from django import forms

from games.admin.studies.designer.base_form import DesignForm, Group, form_field
from games.models import Answer, Question, Study
from games.studies.authoring import launch_checks
from games.studies.design.draft import Draft, Step

Kind = Question.Kind
_ENDS = ("low_label", "high_label")


class QuestionForm(DesignForm):
    step = Step.QUESTIONS
    shown_when = {
        "when": ("kind", [kind for kind in Kind if kind != Kind.COMPREHENSION]),
        "choices": ("kind", Question.WITH_CHOICES),
        "right_answer": ("kind", Question.CHECKS),
        **dict.fromkeys(("low", "high"), ("kind", [Kind.SCALE, Kind.NUMBER])),
        **dict.fromkeys(_ENDS, ("kind", [Kind.SCALE])),
    }

    low_label = forms.CharField(
        label="Label of the low end", required=False, max_length=200, widget=forms.TextInput({"size": 18})
    )
    high_label = forms.CharField(
        label="Label of the high end", required=False, max_length=200, widget=forms.TextInput({"size": 18})
    )

    class Meta:
        model, formfield_callback = Question, form_field
        fields = ["text", "kind", "when", "choices", "right_answer", "low", "high", "name"]
        labels = {"text": "Question", "kind": "Kind of answer", "when": "When it is asked"}
        help_texts = {
            "kind": "A comprehension check goes with the instructions.",
            "when": "",
            "choices": "One a line.",
            "right_answer": "",
            "low": "If empty: 1 on a scale, and no limit on a number.",
            "high": "If empty: 7 on a scale, and no limit on a number.",
        }
        widgets = {
            "choices": forms.Textarea({"rows": 4}),
            "right_answer": forms.Select({"data-lines-of": "choices"}),
            "name": forms.TextInput({"size": 18}),
        }

    def prepare(self) -> None:
        self.fields["kind"].choices = Kind.choices  # type: ignore[attr-defined]
        if self.instance.kind == Kind.SCALE:
            self.initial.update(zip(_ENDS, self.instance.lines, strict=False), choices="")
        lines = Question(choices=self.data.get("choices", self.initial["choices"])).lines
        self.fields["right_answer"].widget.choices = [("", "Choose one"), *((line, line) for line in lines)]

    @property
    def heading(self) -> str:
        return f"Question “{self.initial['name']}”" if self.instance.pk else "A new question"

    @property
    def groups(self) -> list[Group]:
        return [self.group("", "text", "kind", "when", "choices", "right_answer", "low", "high", *_ENDS, "name")]

    def clean(self) -> None:
        super().clean()
        given, kind = self.cleaned_data, self.cleaned_data.get("kind", "")
        for name, (_, kinds) in self.shown_when.items():
            if kind not in kinds and name != "when":
                self.errors.pop(name, None)
                given[name] = None if name in ("low", "high") else ""
        if kind == Kind.SCALE:
            ends = [" ".join(given.get(name, "").split()) for name in _ENDS]
            given["choices"] = "\n".join(ends) if all(ends) else ""
            if any(ends) and not all(ends):
                self.add_error(_ENDS[ends.index("")], "Label both ends, or neither.")

    def check(self, draft: Draft) -> None:
        self.attempt("name", launch_checks.check_short_names, draft.questions)
        answers = Answer.objects.filter(question=self.instance.pk or 0, participant__is_preview=False)
        if "kind" in self.changed_data and answers.exists():
            self.add_error("kind", "The pilot has answers of the old kind. Add a new question, and remove this one.")

    def save(self, commit: bool = True) -> Any:
        question = super().save(commit)
        if old_name := self.initial["name"]:
            Study.objects.filter(pk=question.study_id, outcome=old_name).update(outcome=question.name)
        return question
