from typing import Any

from asgiref.sync import async_to_sync
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from games.agents.asking import Prompt, ask
from games.agents.ledger import Purpose
from games.models import LanguageModel, ModelCall
from games.rules.text import excerpt

_ADVICE: dict[str, str] = {
    ModelCall.Outcome.BAD_KEY: "Check the key in the server's environment.",
    ModelCall.Outcome.BAD_REQUEST: "Check the base URL, the model ID and the parameters.",
    ModelCall.Outcome.UNREACHABLE: "Check the base URL, and that the model's server is running.",
    ModelCall.Outcome.CUT: "Raise the token limit.",
    ModelCall.Outcome.OVERFLOW: "Lower the token limit.",
    ModelCall.Outcome.TIMED_OUT: "Raise the time-out.",
}


@admin.register(LanguageModel)
class LanguageModelAdmin(admin.ModelAdmin[LanguageModel]):
    list_display = ["name", "provider", "model_id", "access", "problem"]
    actions = ["test_model"]
    fieldsets = [
        (None, {"fields": ["name", "provider", "base_url", "model_id", "key_env", "access", "problem"]}),
        (
            "Sent only when set",
            {"fields": ["system_prompt", "temperature", "top_p", "reasoning_effort", "thinking_budget"]},
        ),
        ("Limits", {"fields": ["token_limit", "timeout_seconds", "concurrency"]}),
        (
            "Spending",
            {
                "fields": [
                    ("input_price", "output_price"),
                    ("match_cap_dollars", "daily_cap_dollars"),
                    ("match_cap_tokens", "daily_cap_tokens"),
                ]
            },
        ),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Whoever sets these can send one of the server's keys to an address of their choice.
        return ["problem"] if request.user.is_superuser else ["problem", "provider", "base_url", "key_env"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return bool(request.user.is_superuser)

    @admin.action(description="Test this model", permissions=["change"])
    def test_model(self, request: HttpRequest, queryset: QuerySet[LanguageModel]) -> None:
        for model in queryset:
            call = async_to_sync(ask)(model, Prompt("Reply with one word: ready"), Purpose(), retry=False)
            if call.outcome == ModelCall.Outcome.OK:
                messages.success(request, f"{model} answered {excerpt(call.text)} in {call.latency_ms:,} ms.")
            else:
                messages.error(request, f"{model} failed. {call.fault} {_ADVICE.get(call.outcome, '')}")
