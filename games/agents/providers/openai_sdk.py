"""Chat completions, on OpenAI and on any server that speaks its protocol."""

import asyncio
from dataclasses import replace
from functools import lru_cache, partial
from typing import Annotated, Any

import openai
import openai.resources.chat
from pydantic import BaseModel, Field

from games.agents.providers.replies import NO_KEY, Outcome, Reply, failure, only_set, parsed, unreachable
from games.models import LanguageModel

Count = Annotated[int, Field(ge=0, le=10**9)]


class _Part(BaseModel):
    type: str = ""
    text: str = ""
    summary: str = ""
    thinking: "str | list[_Part]" = ""

    @property
    def thought(self) -> str:
        return self.thinking if isinstance(self.thinking, str) else "".join(part.text for part in self.thinking)


class _Message(BaseModel):
    content: str | list[_Part] | None = None
    refusal: str | None = None
    reasoning: str | None = None
    reasoning_content: str | None = None
    reasoning_details: list[_Part] | None = None


class _Choice(BaseModel):
    message: _Message
    finish_reason: str | None = None


class _Usage(BaseModel):
    prompt_tokens: Count | None = None
    completion_tokens: Count | None = None


class _Completion(BaseModel):
    choices: list[_Choice] = Field(min_length=1)
    usage: _Usage | None = None


# Older servers know only max_tokens and ignore the new name; OpenAI's reasoning models refuse the old one.
_wants_new_limit_name: set[tuple[str, str]] = set()


def request_body(model: LanguageModel, prompt: str) -> dict[str, Any]:
    system = [{"role": "system", "content": model.system_prompt}] if model.system_prompt else []
    limit = "max_completion_tokens" if (model.base_url, model.model_id) in _wants_new_limit_name else "max_tokens"
    return {
        "model": model.model_id,
        "messages": [*system, {"role": "user", "content": prompt}],
        limit: model.token_limit,
        **only_set(temperature=model.temperature, top_p=model.top_p, reasoning_effort=model.reasoning_effort),
    }


@lru_cache(maxsize=64)
def _client(loop: asyncio.AbstractEventLoop, base_url: str, key: str) -> openai.AsyncOpenAI:
    return openai.AsyncOpenAI(base_url=base_url, api_key=key or NO_KEY, max_retries=0, timeout=None)


async def send(model: LanguageModel, key: str, body: dict[str, Any]) -> Reply:
    client = _client(asyncio.get_running_loop(), model.base_url, key)
    try:
        response = await client.chat.completions.with_raw_response.create(**body)
    except openai.APIStatusError as error:
        reply = failure(error.status_code, error.response.text, error.response.headers)
        if reply.outcome == Outcome.BAD_REQUEST and "max_tokens" in body and "max_completion_tokens" in reply.raw:
            _wants_new_limit_name.add((model.base_url, model.model_id))
            return replace(reply, adapted=True)
        return reply
    except openai.APIConnectionError as error:
        return unreachable(error)
    raw = response.http_response.text
    return parsed(raw, _Completion, partial(_read, raw))


def _read(raw: str, completion: _Completion) -> Reply:
    choice, usage = completion.choices[0], completion.usage
    message = choice.message
    parts = message.content if isinstance(message.content, list) else []
    text = message.content if isinstance(message.content, str) else "".join(p.text for p in parts if p.type == "text")
    reasoning = (
        message.reasoning
        or message.reasoning_content
        or "\n".join(part.text or part.summary for part in message.reasoning_details or [])
        or "".join(part.thought for part in parts)
    )
    if message.refusal or choice.finish_reason == "content_filter":
        outcome = Outcome.REFUSAL
    elif choice.finish_reason == "length":
        outcome = Outcome.CUT
    elif choice.finish_reason == "error":
        outcome = Outcome.SERVER_ERROR
    else:
        outcome = Outcome.EMPTY if message.content is None else Outcome.OK
    tokens = (usage.prompt_tokens, usage.completion_tokens or 0) if usage and usage.prompt_tokens else None
    return Reply(outcome, raw, text, reasoning, message.refusal or "", tokens)
