"""Designing a study in one form, and the pages that watch and report it."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet, TextField
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games.admin import exports
from games.admin.base import desk_page, readable_matches
from games.admin.fields import NamesField, OptionsField, OptionsForm, TypedAmounts, agent_choices, variant_field
from games.models import Condition, Question, Study
from games.studies import data, design, enrolment, report, waiting_room, withdrawal
from games.studies.cohort import Cohort
from games.studies.findings import findings as findings_of
from games.views.access import absolute

# These may change while a study runs. The rest is its design.
_DIALS = ["is_open", "target_size", "cap_dollars", "cap_tokens"]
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


class ConditionsFormSet(forms.BaseInlineFormSet[Condition, Study, ConditionForm]):
    def clean(self) -> None:
        super().clean()
        try:
            design.check_cap(self.instance, [form.instance for form in self.forms])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class DesignInline(TypedAmounts, admin.StackedInline[Any, Study]):
    """Whoever may change the study may change its parts, until someone has joined."""

    extra = 0
    formfield_overrides = _SHORT_TEXT

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.view_study") or request.user.has_perm("games.change_study")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.change_study") and not (obj and obj.is_frozen)

    has_add_permission = has_delete_permission = has_change_permission


class ConditionInline(DesignInline):
    model, form, formset, min_num = Condition, ConditionForm, ConditionsFormSet, 1  # type: ignore[assignment]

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
    model = Question


@admin.register(Study)
class StudyAdmin(TypedAmounts, admin.ModelAdmin[Study]):
    change_form_template = "admin/desk/study_form.html"
    list_display = ["title", "slug", "is_open", "seated"]
    inlines = [ConditionInline, QuestionInline]
    formfield_overrides = _SHORT_TEXT
    actions = ["clone"]
    fieldsets = [
        (None, {"fields": ["title", "slug", *_DIALS]}),
        ("What participants read", {"fields": ["consent", "instructions", "has_practice", "debrief"]}),
        ("Seating", {"fields": ["wait_seconds", "filler", "deals", "seed"]}),
        ("Completion", {"fields": ["completion_code", "completion_url", "release_code", "release_url"]}),
        ("Bonus", {"fields": ["bonus_rate", "bonus_baseline", "bonus_floor", "bonus_cap"]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "filler":
            choices = [("", "Nobody: release them with the second code"), *agent_choices(request.user)]
            return forms.ChoiceField(label="After that, fill the table with", choices=choices, required=False)
        if db_field.name.endswith("_url"):
            kwargs["assume_scheme"] = "https"
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: Study | None = None) -> list[str]:
        names = [field.name for field in Study._meta.fields if field.editable and not field.primary_key]
        return [name for name in names if name not in _DIALS] if obj and obj.is_frozen else []

    def has_delete_permission(self, request: HttpRequest, obj: Study | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.is_frozen)

    def seated(self, study: Study) -> str:
        return f"{waiting_room.seated_count(study)} of {study.target_size}"

    @admin.action(description="Clone", permissions=["add"])
    def clone(self, request: HttpRequest, queryset: QuerySet[Study]) -> None:
        for study in queryset:
            messages.success(request, f"Cloned as “{design.clone(study).slug}”, which is closed until you open it.")

    def get_urls(self) -> list[Any]:
        pages: dict[str, Any] = {
            "live/": live,
            "report/": findings,
            "preview/": preview,
            "payments/": payments,
            "withdraw/": withdraw,
            "export/<slug:extension>/": export,
        }
        ours = [
            path(f"<int:pk>/{route}", self.admin_site.admin_view(page), name=f"study_{page.__name__}")
            for route, page in pages.items()
        ]
        return [*ours, *super().get_urls()]


def _study(request: HttpRequest, pk: int, permission: str = "view_study") -> Study:
    if not request.user.has_perm(f"games.{permission}"):
        raise PermissionDenied
    return get_object_or_404(Study, pk=pk)


def live(request: HttpRequest, pk: int) -> HttpResponse:
    study = _study(request, pk)
    link = absolute(request, study.get_absolute_url())
    return desk_page(request, "study_live", f"{study}: live", study=study, link=link, **report.progress(study))


def findings(request: HttpRequest, pk: int) -> HttpResponse:
    study, with_flagged = _study(request, pk), "unflagged" not in request.GET
    found = findings_of(Cohort.current(study), readable_matches(request), with_flagged=with_flagged)
    return desk_page(request, "study_report", f"{study}: report", study=study, with_flagged=with_flagged, **found)


@require_POST
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    study, chosen = _study(request, pk), request.POST.get("condition", "")
    condition = get_object_or_404(study.conditions, pk=int(chosen) if chosen.isdecimal() and len(chosen) < 18 else 0)
    enrolment.start_preview(condition, signed_in(request))
    request.session.pop(f"withdrew from {study.pk}", None)
    return redirect(study)


def payments(request: HttpRequest, pk: int) -> HttpResponse:
    study = _study(request, pk, "pay_study")
    headers = {"Content-Disposition": f'attachment; filename="{study.slug}-bonuses.csv"'}
    return HttpResponse(data.payment_lines(study), content_type="text/csv", headers=headers)


def export(request: HttpRequest, pk: int, extension: str) -> HttpResponseBase:
    return exports.download(request, report.matches_of(_study(request, pk)), extension)


@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    study, who = _study(request, pk, "pay_study"), request.POST.get("who", "").strip()
    people = list(study.participants.filter(is_preview=False)) if who else []
    alike = [each for each in people if who.lower() in (each.recruiter_id.lower(), str(each).lower())]
    found = [each for each in alike if each.recruiter_id == who] or alike
    if len(found) == 1:
        withdrawal.withdraw(found[0])
        admin.site.get_model_admin(Study).log_change(request, study, f"Withdrew {found[0]}.")
        messages.success(request, f"{found[0]} is withdrawn.")
    else:
        messages.error(request, "More than one participant has that id." if found else "No participant has that id.")
    return redirect("admin:study_live", pk)
