"""Chat completions, on OpenAI and on any server that speaks its protocol."""

import asyncio
import re
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import openai
import openai.resources.chat
import openai.resources.responses

from games.agents.prompting.prompts import Prompt
from games.agents.providers import caching, connection, openai_responses
from games.agents.providers.failures import failure, failure_inside, unreachable
from games.agents.providers.replies import NO_KEY, Count, Outcome, Reply, Shape, judged, malformed, only_set, parsed
from games.models import LanguageModel
from games.models.agents import Usage
from games.rules import schemas
from games.rules.reader import json_replies


class _Part(Shape):
    type: str = ""
    text: str = ""
    summary: str = ""
    refusal: str = ""
    thinking: "str | list[_Part]" = ""

    @property
    def thought(self) -> str:
        return self.thinking if isinstance(self.thinking, str) else "".join(part.text for part in self.thinking)


class _Message(Shape):
    content: str | list[_Part] = []
    refusal: str = ""
    reasoning: str = ""
    reasoning_content: str = ""
    reasoning_details: list[_Part] = []


class _Choice(Shape):
    message: _Message = _Message()
    finish_reason: str = ""
    error: Any = None


class _Details(Shape):
    cached_tokens: Count = 0
    cache_write_tokens: Count = 0
    reasoning_tokens: Count = 0


class _Usage(Shape):
    prompt_tokens: Count = 0
    completion_tokens: Count = 0
    total_tokens: Count = 0
    prompt_cache_hit_tokens: Count = 0
    prompt_tokens_details: _Details = _Details()
    completion_tokens_details: _Details = _Details()

    @property
    def hidden(self) -> int:
        """Gemini and xAI leave reasoning out of the completion's count, and bill it."""
        reasoning = self.completion_tokens_details.reasoning_tokens
        if not self.total_tokens:
            return reasoning if reasoning > self.completion_tokens else 0
        return max(0, self.total_tokens - self.prompt_tokens - self.completion_tokens)

    def counted(self) -> Usage | None:
        details, output = self.prompt_tokens_details, self.completion_tokens + self.hidden
        if not (self.prompt_tokens or self.hidden):
            return None
        cached = min(self.prompt_tokens, details.cached_tokens or self.prompt_cache_hit_tokens)
        return Usage(self.prompt_tokens, output, cached, min(self.prompt_tokens - cached, details.cache_write_tokens))


class _Completion(Shape):
    choices: list[_Choice] = []
    usage: _Usage = _Usage()
    error: Any = None


# Older servers know only max_tokens and ignore the new name; OpenAI's reasoning models refuse the old one.
_NEW_LIMIT_NAME = "max_completion_tokens"
_NO_CACHE_MARKS = "no cache marks"
_RESPONSES_API = "responses"
_WANTS_RESPONSES = re.compile(r"v1/responses|responses api|not a chat model|chatCompletion operation does not", re.I)
# What each server has been found to want, by address and model.
_quirks: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
_GPT = re.compile(r"gpt-(\d)(?:\.(\d+))?(?!\d)")


def _marking(model_id: str) -> caching.Marking | None:
    """Other models cache a repeated prefix unasked."""
    if "claude" in model_id or model_id.startswith(("anthropic/", "qwen/")):
        return caching.ANTHROPIC
    gpt = _GPT.search(model_id)
    return caching.OPENAI if gpt and (int(gpt[1]), int(gpt[2] or 0)) >= (5, 6) else None


def request_body(model: LanguageModel, prompt: Prompt) -> dict[str, Any]:
    system = [{"role": "system", "content": model.system_prompt}] if model.system_prompt else []
    quirks = _quirks[model.base_url, model.model_id]
    marking = None if _NO_CACHE_MARKS in quirks or model.is_local else _marking(model.model_id)
    content = caching.marked_content(prompt, marking) if marking else str(prompt)
    body = {
        "model": model.model_id,
        "messages": [*system, {"role": "user", "content": content}],
        _NEW_LIMIT_NAME if _NEW_LIMIT_NAME in quirks else "max_tokens": prompt.token_limit(model),
        **only_set(temperature=model.temperature, top_p=model.top_p, reasoning_effort=model.reasoning_effort),
        **only_set(prompt_cache_options={"mode": "explicit"} if marking is caching.OPENAI else None),
    }
    if prompt.schema:
        # Ollama cuts a grammar off at 32 KB, and then crashes.
        schema = schemas.compacted(prompt.schema) if model.server == LanguageModel.Server.OLLAMA else prompt.schema
        form = {"name": "reply", "strict": True, "schema": schema}
        body["response_format"] = {"type": "json_schema", "json_schema": form}
        if model.server == LanguageModel.Server.OPENROUTER:
            # Or it may pass the call to an upstream that ignores the schema.
            body["provider"] = {"require_parameters": True}
    return openai_responses.in_its_terms(body) if _RESPONSES_API in quirks else body


def _quirk(body: dict[str, Any], refusal: str) -> str | None:
    if "messages" in body and _WANTS_RESPONSES.search(refusal):
        return _RESPONSES_API
    if "max_tokens" in body and _NEW_LIMIT_NAME in refusal:
        return _NEW_LIMIT_NAME
    return _NO_CACHE_MARKS if caching.asks_for_caching(body) and re.search(r"cache|content", refusal) else None


@lru_cache(maxsize=64)
def _client(loop: asyncio.AbstractEventLoop, base_url: str, key: str) -> openai.AsyncOpenAI:
    address, query = connection.split(base_url)
    client = openai.AsyncOpenAI(
        base_url=address,
        default_query=query,
        api_key=key or NO_KEY,
        max_retries=0,
        timeout=None,
        http_client=openai.DefaultAsyncHttpxClient(event_hooks=connection.kept_to(base_url)),
    )
    if not f".{client.base_url.host}".endswith(".api.openai.com"):
        # The SDK takes these from the environment, and they are nobody's business but OpenAI's.
        client.organization = client.project = None
    return client


async def send(model: LanguageModel, key: str, body: dict[str, Any]) -> Reply:
    client = _client(asyncio.get_running_loop(), model.base_url, key)
    is_chat = "messages" in body
    api: Any = client.chat.completions if is_chat else client.responses
    arguments = {name: value for name, value in body.items() if name != "provider"}
    extras = {
        "extra_body": only_set(provider=body.get("provider")),
        "extra_headers": connection.key_headers(model, key),
    }
    try:
        response = await api.with_raw_response.create(**arguments, **extras)
    except openai.APIStatusError as error:
        reply = failure(error.status_code, error.response.text, error.response.headers)
        if reply.outcome == Outcome.BAD_REQUEST and (quirk := _quirk(body, reply.raw)):
            _quirks[model.base_url, model.model_id].add(quirk)
            return replace(reply, adapted=True)
        return reply
    except (openai.APIConnectionError, connection.LeftItsAddress) as error:
        return unreachable(error)
    raw = response.http_response.text
    if not is_chat:
        return parsed(raw, openai_responses.Response, partial(openai_responses.read, raw))
    return parsed(raw, _Completion, partial(_read, raw, "response_format" in body))


def _read(raw: str, has_schema: bool, completion: _Completion) -> Reply:
    usage = completion.usage
    choice = completion.choices[0] if completion.choices else None
    if error := completion.error or (choice and choice.error):
        reply = failure_inside(error, raw)
        # A reply that broke off is billed.
        return replace(reply, usage=usage.counted()) if choice or usage.counted() else reply
    if choice is None:
        return replace(malformed(raw), usage=usage.counted())
    message = choice.message
    parts = [_Part(type="text", text=message.content)] if isinstance(message.content, str) else message.content
    texts = [part.text for part in parts if part.type == "text"]
    reasoning = (
        message.reasoning
        or message.reasoning_content
        or "\n".join(filter(None, (part.text or part.summary for part in message.reasoning_details)))
        or "".join(part.thought for part in parts)
    )
    # LM Studio can give the JSON that it enforced as the reasoning.
    if has_schema and not any(texts) and (found := json_replies.find(reasoning)) and found.is_alone:
        texts, reasoning = [reasoning], ""
    if refusal := message.refusal or "".join(part.refusal for part in parts):
        outcome, error = str(Outcome.REFUSAL), refusal
    else:
        thought = (reasoning, message.reasoning_details, usage.hidden, usage.completion_tokens_details.reasoning_tokens)
        outcome, error = judged(choice.finish_reason, "".join(texts) if texts else None, has_reasoned=any(thought))
    return Reply(outcome, raw, "".join(texts), reasoning, error, usage.counted(), usage.hidden)
