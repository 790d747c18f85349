"""Codebooks, whose codes must go on meaning what their coders took them to mean."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import TextField
from django.http import HttpRequest
from django.template.loader import render_to_string

from games.models import Code, Codebook
from games.research.coding import labels
from games.rules.text import counted


def _is_used(codebook: Codebook | None) -> bool:
    return bool(codebook and codebook.pk and codebook.codings.exists())


class CodeForms(forms.BaseInlineFormSet[Any, Any, Any]):
    def clean(self) -> None:
        super().clean()
        if not _is_used(self.instance) or self.data.get("changes_used_codes"):
            return
        warnings = []
        for form in self.initial_forms:
            code = f"“{form.initial['name']}” is on {counted(form.instance.codings.count(), 'label')}, and"
            if form.cleaned_data.get("DELETE"):
                warnings.append(
                    f"{code} deleting it takes it off them for good. One with no other says that none applies."
                )
            elif "name" in form.changed_data:
                warnings.append(f"{code} renaming it changes what they say, and what every other label rules out.")
        if warnings:
            raise forms.ValidationError([*warnings, "To go ahead, tick “Rename or delete codes that are in use”."])


class CodeInline(admin.StackedInline[Code, Codebook]):
    model = Code
    formset = CodeForms
    extra = 1
    formfield_overrides = {TextField: {"widget": forms.Textarea({"rows": 2, "cols": 70})}}

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Earlier coders never saw a new code, yet would count as having ruled it out.
        return super().has_add_permission(request, obj) and not _is_used(obj)


class CodebookForm(forms.ModelForm[Codebook]):
    changes_used_codes = forms.BooleanField(
        label="Rename or delete codes that are in use",
        required=False,
        help_text="Labels that have been made follow the change. For a code with another meaning, add a codebook.",
    )


@admin.register(Codebook)
class CodebookAdmin(admin.ModelAdmin[Codebook]):
    form = CodebookForm
    inlines = [CodeInline]

    def get_fields(self, request: HttpRequest, obj: Codebook | None = None) -> list[Any]:
        asks_first = _is_used(obj) and self.has_change_permission(request, obj)
        return ["name", *self.get_readonly_fields(request, obj), *["changes_used_codes"] * asks_first]

    def get_readonly_fields(self, request: HttpRequest, obj: Codebook | None = None) -> list[str]:
        return ["agreement"] if obj else []

    def agreement(self, codebook: Codebook) -> str:
        context = {"codes": codebook.codes.all(), "rows": labels.agreement(codebook)}
        return render_to_string("admin/desk/coding/agreement.html", context)
