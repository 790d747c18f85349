"""The steps that change the study's own row."""

from dataclasses import replace
from typing import Any

from django import forms

from games.admin.studies.designer.base_form import DesignForm, Group, MarkdownArea, form_field, seat_choices
from games.models import Study
from games.studies.authoring import launch_checks, stages
from games.studies.design import design
from games.studies.design.draft import Draft, Step


class StudyForm(DesignForm):
    def save(self, commit: bool = True) -> Any:
        # Only its own fields: the waiting room counts its draws in the same row.
        self.instance.save(update_fields=[*self.fields, "changed_at"])
        return self.instance


class RoundsForm(StudyForm):
    step = Step.ROUNDS
    shown_when = {"group_tables": ("partners", [Study.Partners.REGROUPED])}

    class Meta:
        model, fields, formfield_callback = Study, launch_checks.FIELDS[Step.ROUNDS], form_field
        labels = {"rounds": "Number of rounds", "is_within": "Each person plays", "deals": "Number of deals"}
        help_texts = {
            "is_within": "",
            "deals": "A deal is one draw of the private values. Every condition cycles through the same deals.",
        }
        widgets = {
            "is_within": forms.RadioSelect(
                choices=[
                    (False, "One condition, drawn at random (between subjects)"),
                    (True, "Every condition, in a counterbalanced order (within subjects)"),
                ]
            ),
            "partners": forms.RadioSelect,
            "assignment": forms.RadioSelect,
        }

    def prepare(self) -> None:
        self.fields["filler"] = forms.ChoiceField(
            label="After the longest wait, fill a table with",
            choices=seat_choices(self.user, "Nobody: release those who waited", [self.instance.filler]),
            required=False,
        )

    @property
    def groups(self) -> list[Group]:
        return [
            self.group("", "rounds", "is_within", "partners", "group_tables"),
            self.group("Seating and deals", "assignment", "filler", "deals", "seed", is_folded=True),
        ]

    def check(self, draft: Draft) -> None:
        self.attempt(None, design.check_rounds, draft.study, draft.conditions)
        self.attempt(None, design.check_cap, draft.study, draft.conditions)
        self.attempt("filler", launch_checks.check_filler, draft)


class TextsForm(StudyForm):
    step = Step.TEXTS

    class Meta:
        model, fields, formfield_callback = Study, launch_checks.FIELDS[Step.TEXTS], form_field
        labels = {"slug": "Name in the link"}
        help_texts = {
            "title": "Participants see it.",
            "slug": "Participants see this too: the link is /s/NAME/.",
            "consent": "Adapt it to what your ethics board approved.",
            "instructions": "For every condition. The game's rules and the bonus rule are shown below them.",
            "debrief": "Shown before the completion code.",
        }
        widgets = {name: MarkdownArea({"rows": 5}) for name in ("consent", "instructions", "debrief")}

    @property
    def groups(self) -> list[Group]:
        extras = ("has_practice", "shows_reviews", "records_focus")
        folded = self.group("Practice, reviews and attention", *extras, is_folded=True)
        return [
            self.group("", *(name for name in self.fields if name not in extras)),
            replace(folded, is_in_use=any(getattr(self.instance, name) for name in extras)),
        ]

    def save(self, commit: bool = True) -> Any:
        if "slug" in self.changed_data:
            stages.follow_new_link(self.instance, self.saved.study.slug)
        return super().save(commit)


class OutcomeForm(StudyForm):
    step = Step.QUESTIONS
    page = "questions"

    class Meta:
        model, fields, formfield_callback = Study, launch_checks.FIELDS[Step.QUESTIONS], form_field

    def prepare(self) -> None:
        self.fields["outcome"] = forms.ChoiceField(
            label="Main outcome",
            choices=[("", "None named in advance"), *launch_checks.outcome_choices(self.saved).items()],
            required=False,
            help_text="The report leads with the difference between conditions on it.",
        )


class BonusForm(StudyForm):
    step = Step.BONUS

    class Meta:
        model, fields, formfield_callback = Study, launch_checks.FIELDS[Step.BONUS], form_field
        labels = {
            "bonus_rate": "For each point of score",
            "bonus_baseline": "Counting from a score of",
            "bonus_win": "For a win",
            "bonus_guess": "For a right guess",
            "bonus_floor": "At least (the floor)",
            "bonus_cap": "At most (the cap)",
        }
        help_texts = {
            "bonus_rate": "Such as 0.01.",
            "bonus_baseline": "If players start with points, usually that number.",
            "bonus_win": "",
            "bonus_guess": "Of human or AI, at a blind table.",
            "bonus_cap": "With 0, there is no bonus.",
        }
        widgets = {"paid_rounds": forms.RadioSelect}

    def prepare(self) -> None:
        self.fields["currency"].widget.attrs["size"] = 3
        for name in self._amounts:
            self.fields[name].required = False

    @property
    def _amounts(self) -> list[str]:
        return [name for name in self.fields if name.startswith("bonus_")]

    @property
    def groups(self) -> list[Group]:
        return [
            self.group("", "currency"),
            self.group("What a round earns", "bonus_rate", "bonus_baseline", "bonus_win", "bonus_guess"),
            self.group("What a person is paid", "paid_rounds", "bonus_floor", "bonus_cap"),
        ]

    def clean(self) -> None:
        super().clean()
        self.cleaned_data.update({name: 0 for name in self._amounts if self.cleaned_data.get(name, 0) is None})


class RecruitingForm(StudyForm):
    step = Step.RECRUITING

    class Meta:
        model, fields, formfield_callback = Study, launch_checks.FIELDS[Step.RECRUITING], form_field
        labels = {
            "is_open": "Open to participants",
            "target_size": "Number of participants",
            "cap_dollars": "Most to spend on models ($)",
            "cap_tokens": "Most to spend on models (tokens)",
            "wait_seconds": "Longest wait for a table (seconds)",
            "completion_url": "Completion link",
            "release_url": "Release link",
            "screened_code": "Screen-out code",
            "screened_url": "Screen-out link",
        }
        help_texts = {
            "cap_dollars": "No cap if empty.",
            "cap_tokens": "Such as 2M. It also holds models without prices.",
            "completion_code": "For those who finish.",
        }

    def prepare(self) -> None:
        for name in self._ways_back:
            self.fields[name].widget.attrs["size"] = 18

    @property
    def _ways_back(self) -> list[str]:
        return [name for name in self.fields if name.endswith(("_code", "_url"))]

    @property
    def groups(self) -> list[Group]:
        return [
            self.group("", "is_open", "target_size", "wait_seconds", "cap_dollars", "cap_tokens"),
            self.group("Codes and return links", *self._ways_back, "id_parameter", is_folded=True),
        ]

    def check(self, draft: Draft) -> None:
        self.attempt("cap_tokens", design.check_cap, draft.study, draft.conditions)


FORMS: dict[str, type[StudyForm]] = {
    form.step: form for form in (RoundsForm, TextsForm, OutcomeForm, BonusForm, RecruitingForm)
}
