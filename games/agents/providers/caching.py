"""Asks for prompt caching, where a provider caches only up to a marked part."""

from typing import Any

from games.agents.prompts import Prompt

ANTHROPIC_MARK = {"cache_control": {"type": "ephemeral"}}
OPENAI_MARK = {"prompt_cache_breakpoint": {"mode": "explicit"}}
# Anthropic takes four marks, and looks for an earlier prompt's end only 20 parts back from each.
_MARKS, _APART = 4, 19


def marked_content(prompt: Prompt, mark: dict[str, Any]) -> str | list[dict[str, Any]]:
    """The last mark is before the request, which is new each turn, so caching it would only cost."""
    parts: list[dict[str, Any]] = [{"type": "text", "text": part} for part in prompt.parts]
    if len(parts) < 2:
        return str(prompt)
    for part in parts[-2::-_APART][:_MARKS]:
        part |= mark
    return parts


def asks_for_caching(body: dict[str, Any]) -> bool:
    return "prompt_cache_options" in body or isinstance(body["messages"][-1]["content"], list)
