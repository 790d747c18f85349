"""Stores a prompt as what it adds to an earlier one, so that a match's calls take room in proportion to its length."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypedDict

# Enough to find the last prompt for the same speaker, when a model codes a table of fifteen.
_CANDIDATES = 32


class Link(TypedDict):
    # The earlier call, and how many of its pieces this prompt starts with.
    base: int | None
    shared: int
    pieces: list[str]
    # If it was sent in parts: the other keys of each part that has any, by its place.
    marks: dict[str, dict[str, Any]] | None


def messages_key(request: dict[str, Any]) -> str:
    """OpenAI's Responses API has a name of its own for them."""
    return "input" if "input" in request else "messages"


def messages_of(request: dict[str, Any]) -> Any:
    return request.get(messages_key(request), [])


def chat_of(request: dict[str, Any]) -> list[dict[str, str]]:
    """In any protocol: the system prompt if there is one, and each message as one string, though it went in parts."""
    system = [{"role": "system", "content": request["system"]}] if request.get("system") else []
    return [{"role": each.get("role", "user"), "content": text_of(each)} for each in (*system, *messages_of(request))]


def text_of(message: dict[str, Any]) -> str:
    content = message.get("content", "")
    return content if isinstance(content, str) else "".join(part.get("text", "") for part in content)


class PromptChain:
    """The prompts of some calls of one match. `fetch` finds a call of an earlier match that a seat remembers."""

    def __init__(
        self, links: Iterable[tuple[int, Link | None]] = (), fetch: Callable[[int], Link] | None = None
    ) -> None:
        self.links = {call_id: link for call_id, link in links if link}
        self._fetch = cache(fetch) if fetch else self.links.__getitem__

    def pieces(self, link: Link) -> list[str]:
        stretches, wanted = [link["pieces"]], link["shared"]
        while wanted:
            assert link["base"]
            link = self.links.get(link["base"]) or self._fetch(link["base"])
            stretches.append(link["pieces"][: max(0, wanted - link["shared"])])
            wanted = min(wanted, link["shared"])
        return [piece for stretch in reversed(stretches) for piece in stretch]

    def restored(self, request: dict[str, Any], link: Link | None) -> dict[str, Any]:
        if link is None:
            return request
        pieces, marks = self.pieces(link), link["marks"]
        if marks is None:
            return _with_content(request, "".join(pieces))
        parts = [{"type": "text", "text": piece, **marks.get(str(place), {})} for place, piece in enumerate(pieces)]
        return _with_content(request, parts)

    def shortened(self, request: dict[str, Any]) -> tuple[dict[str, Any], Link | None]:
        """The request without its prompt, and the link that restores it. One of another shape is left whole."""
        messages = messages_of(request)
        last = messages[-1] if isinstance(messages, list) and messages else None
        content = last.get("content") if isinstance(last, dict) else None
        if isinstance(content, str):
            pieces, marks = content.splitlines(keepends=True), None
        elif isinstance(content, list) and all(map(_is_text_part, content)):
            pieces = [part["text"] for part in content]
            others = ({k: v for k, v in part.items() if k != "text" and (k, v) != ("type", "text")} for part in content)
            marks = {str(place): keys for place, keys in enumerate(others) if keys}
        else:
            return request, None
        base, shared = self._longest_start(pieces)
        return _with_content(request, None), Link(base=base, shared=shared, pieces=pieces[shared:], marks=marks)

    def _longest_start(self, pieces: list[str]) -> tuple[int | None, int]:
        base, most = None, 0
        for call_id in list(self.links)[: -_CANDIDATES - 1 : -1]:
            earlier = self.pieces(self.links[call_id])
            pairs = enumerate(zip(earlier, pieces, strict=False))
            shared = next((place for place, (old, new) in pairs if old != new), min(len(earlier), len(pieces)))
            if shared > most:
                base, most = call_id, shared
            # All but its request: an older call has no more in common.
            if shared >= len(earlier) - 1 > 0:
                break
        return base, most


def _is_text_part(part: Any) -> bool:
    return isinstance(part, dict) and part.get("type") in ("text", "input_text") and isinstance(part.get("text"), str)


def _with_content(request: dict[str, Any], content: Any) -> dict[str, Any]:
    *earlier, last = messages_of(request)
    return request | {messages_key(request): [*earlier, last | {"content": content}]}
