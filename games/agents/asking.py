"""Gets an answer from a model, through whatever its provider does."""

import asyncio
import os
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from random import uniform

from django.db import InterfaceError, OperationalError
from django.utils import timezone

from games.agents import ledger
from games.agents.background_db import in_turn
from games.agents.ledger import Purpose
from games.agents.providers import provider_of
from games.agents.providers.replies import Outcome, Reply
from games.models import LanguageModel, ModelCall
from games.play.errors import StaleTurn

# Calls for one answer, by the latest fault. A fault that is not listed is not retried.
ATTEMPTS = {
    Outcome.RATE_LIMITED: 8,
    Outcome.OVERFLOW: 6,
    Outcome.SERVER_ERROR: 4,
    Outcome.UNREACHABLE: 4,
    Outcome.TIMED_OUT: 2,
    Outcome.EMPTY: 3,
    Outcome.CUT: 3,
    Outcome.REFUSAL: 2,
}
_WORTH_A_PAUSE = (Outcome.RATE_LIMITED, Outcome.SERVER_ERROR, Outcome.UNREACHABLE)
FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 600
_BOOKING_POLL_SECONDS = 0.25
_BE_BRIEF = "[GAME] Your last reply hit the token limit and was discarded. Answer more briefly."


@dataclass(frozen=True)
class Prompt:
    head: str
    history: tuple[str, ...] = ()
    tail: str = ""
    # How many of the oldest entries in the history are left out, to fit the model's context.
    omitted: int = 0

    def __str__(self) -> str:
        gap = f"[GAME] The first {self.omitted} entries are left out for lack of room." if self.omitted else ""
        return "\n".join(filter(None, (self.head, gap, *self.history[self.omitted :], self.tail)))

    def halved(self) -> "Prompt":
        return replace(self, omitted=(len(self.history) + self.omitted + 1) // 2)


async def ask(
    model: LanguageModel, prompt: Prompt, purpose: Purpose, deadline: datetime | None = None, *, retry: bool = True
) -> ModelCall:
    """The last call made: an answer if its outcome is OK, else the fault that ended the attempts."""
    attempt = 0
    while True:
        attempt += 1
        call, reply = await _call(model, str(prompt), purpose, deadline)
        if call.outcome == Outcome.LOST:
            raise StaleTurn("The answer was discarded.")
        if reply.adapted:
            continue
        if not retry or attempt >= ATTEMPTS.get(Outcome(reply.outcome), 1):
            return call
        if reply.outcome == Outcome.OVERFLOW:
            if prompt.halved() == prompt:
                return call
            prompt = prompt.halved()
        elif reply.outcome == Outcome.CUT and _BE_BRIEF not in prompt.tail:
            prompt = replace(prompt, tail=f"{_BE_BRIEF}\n{prompt.tail}")
        pause = 0.0
        if reply.outcome in _WORTH_A_PAUSE:
            pause = reply.retry_after or FIRST_PAUSE_SECONDS * 2 ** (attempt - 1) * uniform(1, 1.3)
        if pause >= min(seconds_until(deadline), _LONGEST_PAUSE_SECONDS):
            return call
        await asyncio.sleep(pause)


def seconds_until(deadline: datetime | None) -> float:
    return (deadline - timezone.now()).total_seconds() if deadline else float("inf")


@lru_cache(maxsize=256)
def _slots(loop: asyncio.AbstractEventLoop, model_id: int, concurrency: int) -> asyncio.Semaphore:
    """Queues this process's calls in order, so that they need not all poll the ledger."""
    return asyncio.Semaphore(concurrency)


async def _call(
    model: LanguageModel, prompt: str, purpose: Purpose, deadline: datetime | None
) -> tuple[ModelCall, Reply]:
    provider = await provider_of(model)
    body = provider.request_body(model, prompt)
    key = os.environ.get(model.key_env, "").strip() if model.key_env else ""
    async with _slots(asyncio.get_running_loop(), model.pk, model.concurrency):
        while not (call := await in_turn(ledger.book)(model, body, purpose)):  # noqa: ASYNC110
            await asyncio.sleep(_BOOKING_POLL_SECONDS)
        if call.outcome != Outcome.PENDING:
            return call, Reply(call.outcome)

        started = time.monotonic()
        patience = min(model.timeout_seconds, seconds_until(deadline))
        if model.key_env and not (key and key.isascii() and key.isprintable()):
            problem = "does not hold a usable key" if key else "is not set in the server's environment"
            reply = Reply(Outcome.BAD_KEY, error=f"{model.key_env} {problem}.", tokens=(0, 0))
        elif patience <= 0:
            reply = Reply(Outcome.TIMED_OUT, error="The turn ran out while other calls went first.", tokens=(0, 0))
        else:
            try:
                async with asyncio.timeout(patience):
                    reply = await provider.send(model, key, body)
            except TimeoutError:
                reply = Reply(Outcome.TIMED_OUT, error=f"Gave up after {patience:.0f} s.")
            except Exception as error:
                # Whatever else an SDK raises, the call must be settled and the turn must end.
                reply = Reply(Outcome.SERVER_ERROR, error=f"{type(error).__name__}: {error}")
        latency_ms = round((time.monotonic() - started) * 1000)
        while True:
            # The answer is paid for, so it waits for a database that is away.
            with suppress(OperationalError, InterfaceError):
                return await in_turn(ledger.settle)(call, reply, latency_ms, key), reply
            await asyncio.sleep(_BOOKING_POLL_SECONDS)
