"""Anthropic's Messages API."""

import asyncio
from functools import lru_cache, partial
from typing import Any

import anthropic
from pydantic import BaseModel

from games.agents.providers.replies import NO_KEY, Outcome, Reply, failure, only_set, parsed, unreachable
from games.models import LanguageModel

_OUTCOME_OF_STOP = {
    "max_tokens": Outcome.CUT,
    "refusal": Outcome.REFUSAL,
    "model_context_window_exceeded": Outcome.OVERFLOW,
}
# The SDK has no arguments for these, though models may take them.
_SAMPLING = ("temperature", "top_p")


class _Block(BaseModel):
    type: str
    text: str = ""
    thinking: str = ""


class _Usage(BaseModel):
    input_tokens: int
    output_tokens: int
    cache_creation_input_tokens: int | None = None
    cache_read_input_tokens: int | None = None


class _Message(BaseModel):
    content: list[_Block] | None
    stop_reason: str | None = None
    usage: _Usage


def request_body(model: LanguageModel, prompt: str) -> dict[str, Any]:
    body = {
        "model": model.model_id,
        "messages": [{"role": "user", "content": prompt}],
        "max_tokens": model.token_limit,
        **only_set(system=model.system_prompt, temperature=model.temperature, top_p=model.top_p),
    }
    if model.reasoning_effort:
        body |= {"output_config": {"effort": model.reasoning_effort}}
        body |= {"thinking": {"type": "adaptive", "display": "summarized"}}
    if model.thinking_budget:
        body |= {"thinking": {"type": "enabled", "budget_tokens": model.thinking_budget}}
    return body


@lru_cache(maxsize=64)
def _client(loop: asyncio.AbstractEventLoop, base_url: str, key: str) -> anthropic.AsyncAnthropic:
    # The SDK adds /v1 itself, unlike OpenAI's.
    root = base_url.rstrip("/").removesuffix("/v1")
    return anthropic.AsyncAnthropic(base_url=root, api_key=key or NO_KEY, max_retries=0, timeout=None)


async def send(model: LanguageModel, key: str, body: dict[str, Any]) -> Reply:
    client = _client(asyncio.get_running_loop(), model.base_url, key)
    arguments = {name: value for name, value in body.items() if name not in _SAMPLING}
    sampling = {name: body[name] for name in _SAMPLING if name in body}
    try:
        response = await client.messages.with_raw_response.create(**arguments, extra_body=sampling)
    except anthropic.APIStatusError as error:
        return failure(error.status_code, error.response.text, error.response.headers)
    except anthropic.APIConnectionError as error:
        return unreachable(error)
    raw = response.http_response.text
    return parsed(raw, _Message, partial(_read, raw))


def _read(raw: str, message: _Message) -> Reply:
    blocks, usage = message.content or [], message.usage
    cached = (usage.cache_creation_input_tokens or 0) + (usage.cache_read_input_tokens or 0)
    return Reply(
        _OUTCOME_OF_STOP.get(message.stop_reason or "", Outcome.EMPTY if message.content is None else Outcome.OK),
        raw,
        text="".join(block.text for block in blocks if block.type == "text"),
        reasoning="\n".join(block.thinking for block in blocks if block.thinking),
        tokens=(usage.input_tokens + cached, usage.output_tokens),
    )
