"""Anthropic's Messages API."""

import asyncio
from functools import lru_cache, partial
from typing import Any

import anthropic

from games.agents.prompting.prompts import Prompt
from games.agents.providers import caching, connection
from games.agents.providers.failures import failure, failure_inside, unreachable
from games.agents.providers.replies import NO_KEY, Count, Reply, Shape, judged, malformed, only_set, parsed
from games.models import LanguageModel
from games.models.agents import Usage

# The SDK has no arguments for these, though models may take them.
_SAMPLING = ("temperature", "top_p")


class _Block(Shape):
    type: str = "text"
    text: str = ""
    thinking: str = ""


class _Usage(Shape):
    input_tokens: Count = 0
    output_tokens: Count = 0
    cache_creation_input_tokens: Count = 0
    cache_read_input_tokens: Count = 0

    def counted(self) -> Usage | None:
        read, written = self.cache_read_input_tokens, self.cache_creation_input_tokens
        sent = self.input_tokens + read + written
        return Usage(sent, self.output_tokens, read, written) if sent else None


class _Message(Shape):
    type: str = ""
    content: list[_Block] = []
    stop_reason: str = ""
    usage: _Usage = _Usage()
    error: Any = None


def request_body(model: LanguageModel, prompt: Prompt) -> dict[str, Any]:
    body = {
        "model": model.model_id,
        "messages": [{"role": "user", "content": caching.marked_content(prompt, caching.ANTHROPIC)}],
        "max_tokens": prompt.token_limit(model),
        **only_set(system=model.system_prompt, temperature=model.temperature, top_p=model.top_p),
    }
    form = prompt.schema and {"type": "json_schema", "schema": prompt.schema}
    if output := only_set(effort=model.reasoning_effort, format=form):
        body |= {"output_config": output}
    if model.reasoning_effort:
        body |= {"thinking": {"type": "adaptive", "display": "summarized"}}
    if model.thinking_budget:
        body |= {"thinking": {"type": "enabled", "budget_tokens": model.thinking_budget}}
    return body


@lru_cache(maxsize=64)
def _client(loop: asyncio.AbstractEventLoop, base_url: str, key: str) -> anthropic.AsyncAnthropic:
    # The SDK adds /v1 itself, unlike OpenAI's.
    address, query = connection.split(base_url)
    return anthropic.AsyncAnthropic(
        base_url=address.removesuffix("/v1"),
        default_query=query,
        api_key=key or NO_KEY,
        max_retries=0,
        timeout=None,
        http_client=anthropic.DefaultAsyncHttpxClient(event_hooks=connection.kept_to(base_url)),
    )


async def send(model: LanguageModel, key: str, body: dict[str, Any]) -> Reply:
    client = _client(asyncio.get_running_loop(), model.base_url, key)
    arguments = {name: value for name, value in body.items() if name not in _SAMPLING}
    sampling = {name: body[name] for name in _SAMPLING if name in body}
    headers: dict[str, Any] = connection.key_headers(model, key)
    if headers and model.server == LanguageModel.Server.AZURE:
        # Azure takes a bearer token for one of its own sign-ins.
        headers["Authorization"] = anthropic.omit
    try:
        response = await client.messages.with_raw_response.create(
            **arguments, extra_body=sampling, extra_headers=headers
        )
    except anthropic.APIStatusError as error:
        return failure(error.status_code, error.response.text, error.response.headers)
    except (anthropic.APIConnectionError, connection.LeftItsAddress) as error:
        return unreachable(error)
    raw = response.http_response.text
    return parsed(raw, _Message, partial(_read, raw))


def _read(raw: str, message: _Message) -> Reply:
    blocks = message.content
    if message.error:
        return failure_inside(message.error, raw)
    if not (blocks or message.stop_reason or message.type == "message"):
        return malformed(raw)
    texts = [block.text for block in blocks if block.type == "text"]
    has_reasoned = any("thinking" in block.type for block in blocks)
    outcome, error = judged(message.stop_reason, "".join(texts) if texts else None, has_reasoned=has_reasoned)
    reasoning = "\n".join(block.thinking for block in blocks if block.thinking)
    return Reply(outcome, raw, "".join(texts), reasoning, error, message.usage.counted())
