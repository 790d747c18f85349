from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from games.admin.agents.new_model import new_model
from games.admin.shared.fields import TypedAmounts
from games.admin.shared.page_actions import ActsAfterSaving, back_to_its_page
from games.agents import connection_test, health
from games.agents.servers import adding, catalogue
from games.models import LanguageModel, Study

# After a change to one of these, what the model has used before says little.
_SETS_ITS_REASONING = {"base_url", "model_id", "reasoning_effort"}
# The parameters that lead to the three steps. With any other, the whole form is shown.
_OF_THE_STEPS = {"provider", "_changelist_filters"}


class LanguageModelForm(forms.ModelForm[LanguageModel]):
    def clean(self) -> None:
        super().clean()
        for name in ("server", "replies"):
            if name in self.fields and not self.cleaned_data.get(name):
                self.cleaned_data[name] = getattr(self.instance, name)
        fixed = [name for name in ("name", "provider") if name in self.changed_data]
        if not (self.instance.pk and fixed):
            return
        for study in Study.objects.filter(is_open=True):
            if self.instance.name in study.model_settings:
                problem = f"The launched study “{study}” needs it as it is, and would stop seating. Close that first."
                self.add_error(fixed[0], problem)


@admin.register(LanguageModel)
class LanguageModelAdmin(TypedAmounts, ActsAfterSaving):
    form = LanguageModelForm
    change_form_template = "admin/desk/agents/model_form.html"
    list_display = ["name", "server", "model_id", "replies", "access", "problem"]
    actions = ["test_model"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "name",
                    "server",
                    "provider",
                    "base_url",
                    "model_id",
                    "key_env",
                    "access",
                    "replies",
                    "problem",
                ]
            },
        ),
        (
            "Sent only when set",
            {"fields": ["system_prompt", "temperature", "top_p", "reasoning_effort", "thinking_budget"]},
        ),
        ("Talk", {"fields": ["reads_talk", "voices_bots"]}),
        ("Limits", {"fields": ["token_limit", "context_tokens", "timeout_seconds", "concurrency"]}),
        (
            "Spending",
            {
                "fields": [
                    ("input_price", "output_price"),
                    ("cached_price", "cache_write_price"),
                    ("match_cap_dollars", "daily_cap_dollars"),
                    ("match_cap_tokens", "daily_cap_tokens"),
                    "allowance_tokens",
                    "extra_output_tokens",
                ]
            },
        ),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Whoever sets these can send one of the server's keys to an address of their choice.
        return ["problem"] if request.user.is_superuser else ["problem", "server", "provider", "base_url", "key_env"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return bool(request.user.is_superuser)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        is_by_steps = "step" in request.POST if request.method == "POST" else request.GET.keys() <= _OF_THE_STEPS
        return new_model(request) if is_by_steps else super().add_view(request, *args, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        # It may rise while the form is open, which is then no edit.
        kwargs["show_hidden_initial"] = db_field.name == "extra_output_tokens"
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def save_model(self, request: HttpRequest, obj: LanguageModel, form: Any, change: bool) -> None:
        changed = set(form.changed_data)
        if changed & _SETS_ITS_REASONING and "extra_output_tokens" not in changed:
            obj.extra_output_tokens = None
            changed.add("extra_output_tokens")
        if "base_url" in changed and obj.server == LanguageModel.Server.OTHER:
            obj.server = catalogue.server_at(obj.base_url)
            changed.add("server")
        obj.save(update_fields=changed if change else None)
        health.give_another_chance(LanguageModel.objects.filter(pk=obj.pk))

    def has_test_permission(self, request: HttpRequest, model: LanguageModel | None = None) -> bool:
        """Whoever may spend a tournament's worth on a model may spend one call."""
        if self.has_change_permission(request):
            return True
        is_open = model is None or LanguageModel.objects.open_to(request.user).contains(model)
        return is_open and request.user.has_perm("games.add_tournament")

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        context["may_test"] = context["original"] and self.has_test_permission(request, context["original"])
        return super().render_change_form(request, context, *args, **kwargs)

    @admin.action(description="Test this model", permissions=["test"])
    def test_model(self, request: HttpRequest, queryset: QuerySet[LanguageModel]) -> HttpResponse | None:
        for model in queryset:
            if not self.has_test_permission(request, model):
                messages.error(request, f"{model} is not a model that you may use.")
                continue
            if not model.why_unplayable:
                adding.recognise(model)
            has_answered, report = connection_test.try_out(model)
            if has_answered and model.access == LanguageModel.Access.NOBODY:
                report += " Nobody may seat it, until you choose who may on its page."
            messages.add_message(request, messages.SUCCESS if has_answered else messages.ERROR, report)
        return back_to_its_page(request, queryset)
