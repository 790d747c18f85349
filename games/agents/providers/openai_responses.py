"""OpenAI's Responses API, for the models that answer nowhere else."""

from typing import Any

from games.agents.providers.failures import failure_inside
from games.agents.providers.replies import Count, Outcome, Reply, Shape, judged, malformed, only_set
from games.models.agents import Usage

_STOP_OF_REASON = {"max_output_tokens": "length"}


class _Part(Shape):
    type: str = ""
    text: str = ""
    refusal: str = ""


class _Item(Shape):
    type: str = ""
    content: list[_Part] = []
    summary: list[_Part] = []


class _Details(Shape):
    cached_tokens: Count = 0
    cache_write_tokens: Count = 0


class _Usage(Shape):
    input_tokens: Count = 0
    output_tokens: Count = 0
    input_tokens_details: _Details = _Details()

    def counted(self) -> Usage | None:
        cached = min(self.input_tokens, self.input_tokens_details.cached_tokens)
        written = min(self.input_tokens - cached, self.input_tokens_details.cache_write_tokens)
        return Usage(self.input_tokens, self.output_tokens, cached, written) if self.input_tokens else None


class _Incomplete(Shape):
    reason: str = ""


class Response(Shape):
    status: str = ""
    output: list[_Item] = []
    incomplete_details: _Incomplete = _Incomplete()
    usage: _Usage = _Usage()
    error: Any = None


def in_its_terms(chat: dict[str, Any]) -> dict[str, Any]:
    """A request for a chat completion, as this API takes it."""
    *system, user = chat["messages"]
    if isinstance(user["content"], list):
        user = user | {"content": [part | {"type": "input_text"} for part in user["content"]]}
    schema, effort = chat.get("response_format", {}).get("json_schema"), chat.get("reasoning_effort")
    return {
        "input": [*system, user],
        "max_output_tokens": chat.get("max_tokens") or chat["max_completion_tokens"],
        # By default this API keeps every prompt, where a withdrawal could not reach it.
        "store": False,
        **{name: chat[name] for name in ("model", "temperature", "top_p", "prompt_cache_options") if name in chat},
        **only_set(text=schema and {"format": {"type": "json_schema", **schema}}),
        **only_set(reasoning=effort and {"effort": effort}),
    }


def read(raw: str, response: Response) -> Reply:
    if response.error:
        return failure_inside(response.error, raw)
    if not response.status:
        return malformed(raw)
    parts = [part for item in response.output if item.type == "message" for part in item.content]
    texts = [part.text for part in parts if part.type == "output_text"]
    thoughts = [item for item in response.output if item.type == "reasoning"]
    reason = response.incomplete_details.reason
    stop = "stop" if response.status == "completed" else _STOP_OF_REASON.get(reason, reason or response.status)
    if refusal := "".join(part.refusal for part in parts):
        outcome, error = str(Outcome.REFUSAL), refusal
    else:
        outcome, error = judged(stop, "".join(texts) if texts else None, has_reasoned=bool(thoughts))
    reasoning = "\n".join(part.text for item in thoughts for part in (*item.summary, *item.content))
    return Reply(outcome, raw, "".join(texts), reasoning, error, response.usage.counted())
