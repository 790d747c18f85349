"""Tries the models that are out of order. No table seats one, so nothing else would notice that its server is back."""

import asyncio
from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from games.agents import connection_test, health
from games.agents.asking import ask
from games.agents.background_db import in_turn
from games.agents.ledger import Purpose
from games.agents.providers.replies import Outcome
from games.agents.runner import Runner
from games.models import LanguageModel
from games.play.errors import surviving

# These can end with no change to the model's settings, and a short call shows that they have.
_MAY_PASS = (
    Outcome.UNREACHABLE,
    Outcome.SERVER_ERROR,
    Outcome.BUSY,
    Outcome.RATE_LIMITED,
    Outcome.TIMED_OUT,
    Outcome.NO_CREDIT,
    Outcome.BAD_KEY,
)
_SHORTEST_WAIT, _LONGEST_WAIT = timedelta(minutes=2), timedelta(hours=1)
_LOOK_SECONDS = 15
# A call that gets no answer stays booked at its limit, against the caps.
_TOKEN_LIMIT = 32


async def keep_rechecking(runner: Runner) -> None:
    while True:
        await asyncio.sleep(_LOOK_SECONDS)
        with surviving("Trying the models that are out of order"):
            if runner.plays and runner.worker_id:
                await recheck(runner.worker_id)


async def recheck(worker_id: int | None) -> None:
    for model in await in_turn(_due)():
        limit = min(model.token_limit, _TOKEN_LIMIT + (model.thinking_budget or 0))
        call = await ask(model, replace(connection_test.PROMPT, lowered_limit=limit), Purpose(worker_id), retries=False)
        # An answer clears the fault by itself. A reasoning model may only have begun one.
        if call.outcome == Outcome.CUT:
            await in_turn(health.give_another_chance)(LanguageModel.objects.filter(pk=model.pk))


def _due() -> list[LanguageModel]:
    return list(filter(_is_due, LanguageModel.objects.playable().filter(is_down=True, problem_outcome__in=_MAY_PASS)))


def _is_due(model: LanguageModel) -> bool:
    """The longer it has been out of order, the less often it is tried."""
    now, times = timezone.now(), model.calls.order_by("-created_at").values_list("created_at", flat=True)
    last_tried, last_needed = times.first(), times.exclude(match=None).first()
    wait = min(max((now - (last_needed or now)) / 10, _SHORTEST_WAIT), _LONGEST_WAIT)
    return last_tried is None or now - last_tried >= wait
