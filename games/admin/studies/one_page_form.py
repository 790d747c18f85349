"""The one-page form of earlier releases. Scripts still post to it, and see it again if it has mistakes."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import TextField
from django.http import HttpRequest

from games.admin.shared.fields import NamesField, OptionsField, OptionsForm, TypedAmounts, agent_choices, variant_field
from games.models import Condition, Question, Study
from games.research.talk_measures import CODE
from games.studies.authoring import launch_checks, stages
from games.studies.design import design
from games.studies.design.draft import Draft

_SHORT_TEXT: Any = {TextField: {"widget": forms.Textarea({"rows": 4, "cols": 80})}}


class ConditionForm(OptionsForm):
    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        self.instance.options = self.instance.options or {}
        self.instance.agents = self.instance.agents or []
        try:
            if not self.errors:
                design.check(self.instance)
        except ValueError as error:
            self.add_error(None, str(error))


def _kept(formset: Any) -> list[Any]:
    return [form.instance for form in formset if (form.instance.pk or form.has_changed()) and not _is_deleted(form)]


def _is_deleted(form: Any) -> bool:
    return bool(getattr(form, "cleaned_data", {}).get("DELETE"))


class ConditionsFormSet(forms.BaseInlineFormSet[Condition, Study, ConditionForm]):
    def clean(self) -> None:
        super().clean()
        conditions = [] if any(self.errors) else _kept(self)
        vars(self.instance)["conditions_sent"] = conditions
        try:
            design.check_cap(self.instance, conditions)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class QuestionsFormSet(forms.BaseInlineFormSet[Question, Study, Any]):
    """Cleaned after the conditions, and so the first to know all that the outcome can name."""

    def clean(self) -> None:
        super().clean()
        if any(self.errors) or self.instance.is_frozen:
            return
        questions = _kept(self)
        if not self.instance.outcome.startswith(CODE):
            self.instance.outcome = self.instance.outcome.lower()
        try:
            launch_checks.check_short_names(questions)
            design.name_questions(questions)
            if conditions := getattr(self.instance, "conditions_sent", None):
                launch_checks.check_outcome(Draft(self.instance, conditions, questions))
                design.check_rounds(self.instance, conditions)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class DesignInline(TypedAmounts, admin.StackedInline[Any, Study]):
    """Whoever may change the study may change its parts, until it is launched."""

    extra = 0
    formfield_overrides = _SHORT_TEXT

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.view_study") or request.user.has_perm("games.change_study")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.change_study") and not (obj and obj.is_frozen)

    has_add_permission = has_delete_permission = has_change_permission


class ConditionInline(DesignInline):
    model, form, formset, min_num = Condition, ConditionForm, ConditionsFormSet, 1  # type: ignore[assignment]
    # Only those that it was released with: a post that lacks a later one must not empty it.
    fields = ["name", "variant", "options", "people", "agents", "turn_seconds", "is_blind"]

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        return super().get_formset(request, obj, validate_min=True, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "variant":
            return variant_field()
        if db_field.name == "agents":
            return NamesField([name for name, _ in agent_choices(request.user)], label="Other seats", required=False)
        if db_field.name == "options":
            return OptionsField()
        return super().formfield_for_dbfield(db_field, request, **kwargs)


class QuestionInline(DesignInline):
    model, formset = Question, QuestionsFormSet
    fields = ["kind", "text", "choices", "right_answer", "name"]


class OnePageForm(TypedAmounts, admin.ModelAdmin[Study]):
    inlines = [ConditionInline, QuestionInline]
    formfield_overrides = _SHORT_TEXT
    fieldsets = [
        (None, {"fields": ["title", "slug", "outcome", "is_open", "target_size", "cap_dollars", "cap_tokens"]}),
        ("What participants read", {"fields": ["consent", "instructions", "has_practice", "debrief"]}),
        ("Seating", {"fields": ["assignment", "wait_seconds", "filler", "deals", "seed"]}),
        (
            "Recruiting",
            {"fields": ["id_parameter", "completion_code", "completion_url", "release_code", "release_url"]},
        ),
        ("Bonus", {"fields": ["bonus_rate", "bonus_baseline", "bonus_floor", "bonus_cap"]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "filler":
            choices = [("", "Nobody: release them with the second code"), *agent_choices(request.user)]
            return forms.ChoiceField(label="After that, fill the table with", choices=choices, required=False)
        if db_field.name.endswith("_url"):
            kwargs["assume_scheme"] = "https"
        if db_field.name == "assignment":
            kwargs["required"] = False
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Study:
        study: Study = super().save_form(request, form, change)
        if not change:
            study.launched_at = None
        return study

    def save_model(self, request: HttpRequest, obj: Study, form: Any, change: bool) -> None:
        # Only the form's fields: the waiting room counts its draws in the same row.
        obj.save(update_fields=[*form.fields, "changed_at"] if change else None)
        if "slug" in form.changed_data and change:
            stages.follow_new_link(obj, form.initial["slug"])
        if obj.is_frozen and "consent" in request.POST:
            messages.warning(request, "It was launched while this form was open, so its design was not changed.")

    def get_readonly_fields(self, request: HttpRequest, obj: Study | None = None) -> list[str]:
        names = [field.name for field in Study._meta.fields if field.editable and not field.primary_key]
        return [name for name in names if name not in stages.LOGISTICS] if obj and obj.is_frozen else []
