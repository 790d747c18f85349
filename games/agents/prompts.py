"""A prompt, and how it is made to fit a model's context."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate

from games.models import LanguageModel

# Fewer than a token has in any usual tokenizer, so that sizes err on the large side.
_BYTES_PER_TOKEN = 3
# What a chat template adds to a prompt, generously.
TEMPLATE_TOKENS = 64
_SHORTEST_REPLY = 64
_GAP = "[GAME] The first {} entries are left out for lack of room."
# Tokenizers split at each of these, so every one costs a token at least.
_PIECE = re.compile(r"[^\W\d_]{1,12}|\d{1,3}|[^\w\s](?=\s)")
# No server's context is smaller. A lower count is from one that leaves out what it had cached.
_SMALLEST_CUT = 1000


def size(text: str) -> int:
    return len(text.encode()) // _BYTES_PER_TOKEN + 1


@dataclass(frozen=True)
class Prompt:
    """All but the tail is a prefix of the seat's next prompt, which providers can then read from a cache."""

    head: str
    history: tuple[str, ...] = ()
    tail: str = ""
    # How many of the oldest entries in the history are left out, to fit the model's context.
    omitted: int = 0
    # For the reply, if it had to be set below the model's token limit.
    lowered_limit: int | None = None

    def __str__(self) -> str:
        return "".join(self.parts)

    @property
    def parts(self) -> list[str]:
        gap = _GAP.format(self.omitted) if self.omitted else ""
        lines = list(filter(None, (self.head, gap, *self.history[self.omitted :], self.tail)))
        return [*(f"{line}\n" for line in lines[:-1]), *lines[-1:]]

    def token_limit(self, model: LanguageModel) -> int:
        return self.lowered_limit or model.token_limit

    def halved(self) -> "Prompt":
        return replace(self, omitted=(len(self.history) + self.omitted + 1) // 2)

    def was_cut_to(self, tokens: int) -> bool:
        """Whether a server that counted this many cannot have read it all."""
        return _SMALLEST_CUT <= tokens < 0.9 * len(_PIECE.findall(str(self)))

    def fitted(self, model: LanguageModel, context: int) -> "Prompt | None":
        """The reply's room goes first, then the oldest history. None if the briefing and request alone are too long."""
        room = context - TEMPLATE_TOKENS - size(f"{model.system_prompt}{self.head}{_GAP}{self.tail}")
        limit, least = self.token_limit(model), _SHORTEST_REPLY + (model.thinking_budget or 0)
        if room < min(limit, least):
            return None
        # Sizes of the first 0, 1, 2… entries.
        before = [0, *accumulate(map(size, self.history))]
        excess = before[-1] - max(0, room - self.smallest_limit(model, context))
        # In large steps, so that the next turns leave out the same entries, and keep this prefix.
        step = context // 4
        dropped = min(before[-1], -(-excess // step) * step)
        omitted = max(self.omitted, next(count for count, total in enumerate(before) if total >= dropped))
        return replace(self, omitted=omitted, lowered_limit=min(limit, room - before[-1] + before[omitted]))

    def smallest_limit(self, model: LanguageModel, context: int) -> int:
        """The reply keeps this much before any history is left out."""
        return min(self.token_limit(model), context // 4 + (model.thinking_budget or 0))
