"""Gets an answer from a model, through whatever its provider does."""

import asyncio
import os
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from random import uniform
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.utils import timezone

from games.agents import ledger, pace
from games.agents.background_db import in_turn
from games.agents.ledger import Purpose
from games.agents.prompting.prompts import Prompt
from games.agents.providers import Provider, provider_of
from games.agents.providers.replies import FREE, Outcome, Reply
from games.models import LanguageModel, ModelCall
from games.play.errors import StaleTurn

# Calls for one answer, by the latest fault. A fault that is not listed is not retried.
ATTEMPTS = {
    # Some five minutes' worth, or until the turn's deadline.
    Outcome.BUSY: 32,
    Outcome.RATE_LIMITED: 8,
    Outcome.OVERFLOW: 6,
    Outcome.PROMPT_CUT: 4,
    Outcome.SERVER_ERROR: 4,
    Outcome.UNREACHABLE: 4,
    Outcome.TIMED_OUT: 2,
    Outcome.EMPTY: 3,
    Outcome.CUT: 3,
    Outcome.REFUSAL: 2,
}
_WORTH_A_PAUSE = (Outcome.BUSY, Outcome.RATE_LIMITED, Outcome.SERVER_ERROR, Outcome.UNREACHABLE)
_LONGEST_PAUSE_SECONDS = 600
# A busy server is asked at steady intervals, once the pause has doubled this often.
_DOUBLINGS_WHILE_BUSY = 4
# After so many crowded calls, all but the first made alone, a prompt is taken to be too long by itself.
_CROWDED_TRIES = 4
_BOOKING_POLL_SECONDS = 0.25
_BE_BRIEF = "[GAME] Your last reply hit the token limit and was discarded. Answer more briefly."
_MAKE_A_MOVE = "[GAME] Your last reply held no answer and was discarded. End your reasoning, then answer."
_REMINDERS: dict[str, str] = {Outcome.CUT: _BE_BRIEF, Outcome.EMPTY: _MAKE_A_MOVE}


async def ask(
    model: LanguageModel, prompt: Prompt, purpose: Purpose, deadline: datetime | None = None, *, retries: bool = True
) -> ModelCall:
    """The last call made: an answer if its outcome is OK, else the fault that ended the attempts."""
    if model.is_local:
        model = await in_turn(pace.with_fitted_time_out)(model, prompt)
    context = min(filter(None, (model.context_tokens, model.cut_to_tokens)), default=None)
    # Waiting for a busy server uses up none of the attempts that other faults have.
    waits = failures = crowded = 0
    while True:
        fitted = prompt.fitted(model, context) if context else prompt
        if fitted is None:
            return await in_turn(ledger.refuse)(model, purpose, _too_small(context))
        call, reply = await _call(model, fitted, purpose, deadline, alone=crowded > 0)
        if call.outcome == Outcome.LOST:
            raise StaleTurn("The answer was discarded.")
        if reply.adapted:
            continue
        crowded += reply.is_crowded
        if reply.is_crowded and crowded >= _CROWDED_TRIES and context is None:
            reply = replace(reply, outcome=Outcome.OVERFLOW)
        is_busy = reply.outcome == Outcome.BUSY
        waits, failures = waits + is_busy, failures + (not is_busy)
        if not retries or (waits if is_busy else failures) >= ATTEMPTS.get(Outcome(reply.outcome), 1):
            return call
        if reply.outcome in (Outcome.OVERFLOW, Outcome.PROMPT_CUT):
            if not (smaller := _smaller(model, fitted, reply)):
                return call
            prompt = smaller
        elif (reminder := _REMINDERS.get(reply.outcome)) and reminder not in prompt.tail:
            prompt = replace(prompt, tail=f"{reminder}\n{prompt.tail}")
        pause = 0.0
        if reply.outcome in _WORTH_A_PAUSE:
            doublings = min(waits - 1, _DOUBLINGS_WHILE_BUSY) if is_busy else failures - 1
            pause = reply.retry_after or settings.FIRST_RETRY_SECONDS * 2**doublings * uniform(1, 1.3)
        if pause >= min(seconds_until(deadline), _LONGEST_PAUSE_SECONDS):
            return call
        await asyncio.sleep(pause)


def _too_small(context: int | None) -> Reply:
    error = f"A context of {context:,} tokens cannot hold the briefing, the request and a reply."
    return Reply(Outcome.OVERFLOW, error=error, usage=FREE)


def _smaller(model: LanguageModel, prompt: Prompt, reply: Reply) -> Prompt | None:
    """The next thing to try. The token limit is lowered before any history is left out."""
    limit = prompt.token_limit(model)
    if reply.longest_reply and reply.longest_reply < limit:
        return replace(prompt, lowered_limit=reply.longest_reply)
    if reply.context:
        fitted = prompt.fitted(model, reply.context)
        if fitted is None:
            return None
        least = prompt.smallest_limit(model, reply.context)
        # Sizes are estimates on the large side, so the server gets to judge the whole history first.
        if reply.outcome == Outcome.OVERFLOW and limit > least:
            is_enough = not fitted.holds_less_than(prompt) and fitted.token_limit(model) < limit
            return fitted if is_enough else replace(prompt, lowered_limit=least)
        if fitted.holds_less_than(prompt):
            return fitted
    return None if prompt.halved() == prompt else prompt.halved()


def seconds_until(deadline: datetime | None) -> float:
    return (deadline - timezone.now()).total_seconds() if deadline else float("inf")


class _Slots:
    """Queues this process's calls in order, so that they need not all poll the ledger."""

    def __init__(self, count: int) -> None:
        self._count, self._free, self._door = count, asyncio.Semaphore(count), asyncio.Lock()

    @asynccontextmanager
    async def taken(self, *, every: bool) -> AsyncIterator[None]:
        async with AsyncExitStack() as held:
            # One at a time, or two calls that each want every slot could hold half of them for ever.
            async with self._door:
                for _ in range(self._count if every else 1):
                    await held.enter_async_context(self._free)
            yield


@lru_cache(maxsize=256)
def _slots(loop: asyncio.AbstractEventLoop, model_id: int, concurrency: int) -> _Slots:
    return _Slots(concurrency)


def key_of(model: LanguageModel) -> str:
    return os.environ.get(model.key_env, "").strip() if model.key_env else ""


def key_problem(model: LanguageModel) -> str:
    key = key_of(model)
    if not model.key_env or (key and key.isascii() and key.isprintable()):
        return ""
    return f"{model.key_env} " + ("does not hold a usable key." if key else "is not set in the server's environment.")


async def send(provider: Provider, model: LanguageModel, body: dict[str, Any], patience: float) -> Reply:
    if problem := key_problem(model):
        return Reply(Outcome.BAD_KEY, error=problem, usage=FREE)
    if patience <= 0:
        return Reply(Outcome.TIMED_OUT, error="The turn ran out while other calls went first.", usage=FREE)
    try:
        async with asyncio.timeout(patience):
            return await provider.send(model, key_of(model), body)
    except TimeoutError:
        return Reply(Outcome.TIMED_OUT, error=f"Gave up after {patience:.0f} s.")
    except Exception as error:
        # Whatever else an SDK raises, the call must be settled and the turn must end.
        return Reply(Outcome.SERVER_ERROR, error=f"{type(error).__name__}: {error}")


def _unless_cut(prompt: Prompt, reply: Reply) -> Reply:
    """Some servers drop the start of a long prompt, and say so only by their count of its tokens."""
    if not (reply.usage and prompt.was_cut_to(read := reply.usage.input)):
        return reply
    error = f"The server read only {read:,} tokens of a prompt of {len(str(prompt)):,} characters."
    return replace(reply, outcome=Outcome.PROMPT_CUT, error=error, context=read)


async def _call(
    model: LanguageModel, prompt: Prompt, purpose: Purpose, deadline: datetime | None, *, alone: bool
) -> tuple[ModelCall, Reply]:
    provider = await provider_of(model)
    body = provider.request_body(model, prompt)
    async with _slots(asyncio.get_running_loop(), model.pk, model.concurrency).taken(every=alone):
        while not (call := await in_turn(ledger.book)(model, prompt, body, purpose, alone=alone)):  # noqa: ASYNC110
            await asyncio.sleep(_BOOKING_POLL_SECONDS)
        if call.outcome != Outcome.PENDING:
            return call, Reply(call.outcome)

        started = time.monotonic()
        patience = min(model.timeout_seconds, seconds_until(deadline))
        reply = _unless_cut(prompt, await send(provider, model, body, patience))
        latency_ms = round((time.monotonic() - started) * 1000)
        while True:
            # The answer is paid for, so it waits for a database that is away.
            with suppress(OperationalError, InterfaceError):
                return await in_turn(ledger.settle)(call, reply, latency_ms, key_of(model)), reply
            await asyncio.sleep(_BOOKING_POLL_SECONDS)
