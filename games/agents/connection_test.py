"""A short call, to see whether a model is set up rightly, and whether its server enforces a schema."""

import asyncio
import re
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from games.agents import health, ledger
from games.agents.asking import key_of, send
from games.agents.prompting.prompts import Prompt
from games.agents.providers import load_provider
from games.agents.providers.replies import Outcome
from games.models import LanguageModel, ModelCall
from games.rules import schemas
from games.rules.reader import json_replies
from games.rules.text import excerpt

Replies = LanguageModel.Replies

PROMPT = Prompt("Reply with one word: ready")
# The prompt asks for something else, so only a server that enforces it gives this.
_ONLY_ANSWER = {"word": "ready", "number": 7}
_SCHEMA = schemas.record({"word": schemas.one_of(["ready"]), "number": schemas.one_of([7])})
_ABOUT_THE_SCHEMA = re.compile(r"\AHTTP 4(?:00|22)|schema|grammar|response_format|output_config|parameters", re.I)
_LONGEST_WAIT_SECONDS = 60
# A local server loads its model at the first call.
_LOADING_SECONDS = 300


def try_out(model: LanguageModel) -> tuple[bool, str]:
    """Whether it answered, and what happened, in words. An answer settles how a model on `auto` replies."""
    if model.why_unplayable:
        return False, model.why_unplayable
    is_probing = model.replies != Replies.TEXT
    call = _one_call(model, replace(PROMPT, schema=_SCHEMA if is_probing else None))
    is_refused = call and call.outcome in (Outcome.BAD_REQUEST, Outcome.SERVER_ERROR)
    if call and is_refused and model.replies == Replies.AUTO and _ABOUT_THE_SCHEMA.search(call.error):
        call = _one_call(model, PROMPT)
    if call is None:
        return False, f"{model} is busy with other calls. Try again in a moment."
    if call.outcome != Outcome.OK:
        return False, f"{model} failed. {health.explained(call)}"
    found = json_replies.find(call.text)
    is_enforced = found is not None and found.fields == _ONLY_ANSWER
    report = f"{model} answered {excerpt('ready' if is_enforced else call.text)} in {call.latency_ms:,} ms."
    return True, f"{report} {_settle_replies(model, is_enforced)}" if is_probing else report


def _settle_replies(model: LanguageModel, is_enforced: bool) -> str:
    if model.replies == Replies.AUTO:
        model.replies = Replies.SCHEMA if is_enforced else Replies.TEXT
        model.save(update_fields=["replies"])
    if is_enforced:
        return "Its server enforces a schema, and it gives its moves by schema."
    if model.replies == Replies.SCHEMA:
        return "Its server does not enforce a schema, so it may play better with text replies."
    return "Its server does not enforce a schema, so it gives its moves as text."


def _one_call(model: LanguageModel, prompt: Prompt) -> ModelCall | None:
    """None if other calls are in the way."""
    provider = load_provider(model)
    if model.context_tokens:
        prompt = prompt.fitted(model, model.context_tokens) or prompt
    patience = _LOADING_SECONDS if model.is_local else min(model.timeout_seconds, _LONGEST_WAIT_SECONDS)
    while True:
        body = provider.request_body(model, prompt)
        call = ledger.book(model, prompt, body, ledger.Purpose())
        if call is None or call.outcome != Outcome.PENDING:
            return call
        started = time.monotonic()
        # On a thread of its own, since this one may already have a loop.
        thread = ThreadPoolExecutor(1)
        sending = thread.submit(asyncio.run, send(provider, model, body, patience))
        # Not as a `with` block, which would make Ctrl+C wait for the answer.
        thread.shutdown(wait=False)
        reply = sending.result()
        call = ledger.settle(call, reply, round((time.monotonic() - started) * 1000), key_of(model))
        if not reply.adapted:
            return call
