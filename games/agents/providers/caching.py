"""Asks for prompt caching, where a provider caches only up to a marked part."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from games.agents.prompting.prompts import Prompt
from games.models.prompt_chain import messages_of

Part = dict[str, Any]


@dataclass(frozen=True)
class Marking:
    mark: Part
    # Which of the parts before the request get it.
    chosen: Callable[[list[Part]], list[Part]]


# Anthropic takes four marks, and looks for an earlier prompt's end up to 20 parts back from each.
ANTHROPIC = Marking({"cache_control": {"type": "ephemeral"}}, lambda parts: parts[::-19][:4])
# OpenAI finds an earlier prompt only if this one has a mark just where that ended, among its first 2 or last 50.
OPENAI = Marking({"prompt_cache_breakpoint": {"mode": "explicit"}}, lambda parts: [*parts[:2], *parts[-50:]])


def marked_content(prompt: Prompt, marking: Marking) -> str | list[Part]:
    """The last mark is before the request, which is new each turn, so caching it would only cost."""
    parts: list[Part] = [{"type": "text", "text": part} for part in prompt.parts]
    if len(parts) < 2:
        return str(prompt)
    for part in marking.chosen(parts[:-1]):
        part |= marking.mark
    return parts


def asks_for_caching(body: dict[str, Any]) -> bool:
    return "prompt_cache_options" in body or isinstance(messages_of(body)[-1]["content"], list)
