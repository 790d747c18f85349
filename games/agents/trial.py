"""One short call, to see whether a model is set up rightly."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor

from games.agents import health, ledger
from games.agents.asking import key_of, send
from games.agents.prompts import Prompt
from games.agents.providers import load_provider
from games.models import LanguageModel, ModelCall
from games.rules.text import excerpt

_PROMPT = Prompt("Reply with one word: ready")
_LONGEST_WAIT_SECONDS = 60


def try_out(model: LanguageModel) -> tuple[bool, str]:
    """Whether it answered, and what happened, in words."""
    provider, prompt = load_provider(model), _PROMPT
    if model.context_tokens:
        prompt = prompt.fitted(model, model.context_tokens) or prompt
    while True:
        body = provider.request_body(model, prompt)
        call = ledger.book(model, prompt, body, ledger.Purpose())
        if call is None:
            return False, f"{model} is busy with other calls. Try again in a moment."
        if call.outcome != ModelCall.Outcome.PENDING:
            break
        started = time.monotonic()
        sending = send(provider, model, body, min(model.timeout_seconds, _LONGEST_WAIT_SECONDS))
        # On a thread of its own, since this one may already have a loop.
        with ThreadPoolExecutor(1) as thread:
            reply = thread.submit(asyncio.run, sending).result()
        call = ledger.settle(call, reply, round((time.monotonic() - started) * 1000), key_of(model))
        if not reply.adapted:
            break
    if call.outcome == ModelCall.Outcome.OK:
        return True, f"{model} answered {excerpt(call.text)} in {call.latency_ms:,} ms."
    return False, f"{model} failed. {health.explained(call)}"
