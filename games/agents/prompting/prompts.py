"""A prompt, and how it is made to fit a model's context."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate

from games.models import LanguageModel
from games.play.series import memory
from games.rules.schemas import Schema

# Fewer than a token has in any usual tokenizer, so that sizes err on the large side.
_BYTES_PER_TOKEN = 3
# What a chat template adds to a prompt, generously.
TEMPLATE_TOKENS = 64
_SHORTEST_REPLY = 64
_GAP = "[GAME] The first {} entries are left out for lack of room."
_FORGOTTEN = memory.ABOUT + " Earlier matches that are left out for lack of room: {}."
# Tokenizers split at each of these, so every one costs a token at least.
_PIECE = re.compile(r"[^\W\d_]{1,12}|\d{1,3}|[^\w\s](?=\s)")
# No server's context is smaller. A lower count is from one that leaves out what it had cached.
_SMALLEST_CUT = 1000


def size(text: str) -> int:
    return len(text.encode()) // _BYTES_PER_TOKEN + 1


def _oldest(texts: tuple[str, ...], room: int, context: int) -> int:
    """How many to leave out. In large steps, so that the next turns leave out the same, and keep this prefix."""
    # Sizes of the first 0, 1, 2… entries.
    before = [0, *accumulate(map(size, texts))]
    excess, step = before[-1] - max(0, room), context // 4
    dropped = min(before[-1], -(-excess // step) * step)
    return next(count for count, total in enumerate(before) if total >= dropped)


def _size_of_notes(notes: str) -> int:
    return size(memory.shown_notes(notes)) if notes else 0


@dataclass(frozen=True)
class Prompt:
    """All but the notes and the tail is a prefix of the seat's next prompt, which providers can then cache."""

    head: str
    history: tuple[str, ...] = ()
    tail: str = ""
    # How many of the oldest entries in the history are left out, to fit the model's context.
    omitted: int = 0
    # For the reply, if it had to be set below the model's token limit.
    lowered_limit: int | None = None
    # The series' earlier matches, which come before the head, and how many of the oldest are left out.
    past: tuple[str, ...] = ()
    forgotten: int = 0
    notes: str = ""
    # How many characters were cut from their end.
    notes_cut: int = 0
    # What the reply must fit, if it is to be JSON.
    schema: Schema | None = None

    def __str__(self) -> str:
        return "".join(self.parts)

    @property
    def parts(self) -> list[str]:
        gap = _GAP.format(self.omitted) if self.omitted else ""
        past = (_FORGOTTEN.format(self.forgotten) if self.forgotten else "", *self.past[self.forgotten :])
        # One part, since both change from turn to turn, and a cache is asked to keep all but the last.
        tail = "\n".join(filter(None, (memory.shown_notes(self.notes), self.tail)))
        lines = list(filter(None, (*past, self.head, gap, *self.history[self.omitted :], tail)))
        return [*(f"{line}\n" for line in lines[:-1]), *lines[-1:]]

    def holds_less_than(self, other: "Prompt") -> bool:
        return self.forgotten > other.forgotten or self.omitted > other.omitted or len(self.notes) < len(other.notes)

    def token_limit(self, model: LanguageModel) -> int:
        return self.lowered_limit or model.token_limit

    def halved(self) -> "Prompt":
        if self.forgotten < len(self.past):
            return replace(self, forgotten=(len(self.past) + self.forgotten + 1) // 2)
        if self.omitted == len(self.history):
            return self._with_notes("")
        return replace(self, omitted=(len(self.history) + self.omitted + 1) // 2)

    def was_cut_to(self, tokens: int) -> bool:
        """Whether a server that counted this many cannot have read it all."""
        return _SMALLEST_CUT <= tokens < 0.9 * len(_PIECE.findall(str(self)))

    def fitted(self, model: LanguageModel, context: int) -> "Prompt | None":
        """The reply's room goes first, then the oldest matches, the oldest history, and last the end of the notes.

        None if the briefing and request alone are too long.
        """
        gaps = _GAP + (_FORGOTTEN if self.past else "")
        room = context - TEMPLATE_TOKENS - size(f"{model.system_prompt}{self.head}{gaps}{self.tail}")
        limit, least = self.token_limit(model), _SHORTEST_REPLY + (model.thinking_budget or 0)
        if room < min(limit, least):
            return None
        spare, notes = room - self.smallest_limit(model, context), self.notes
        while notes and _size_of_notes(notes) > spare:
            notes = notes[: len(notes) * 9 // 10]
        for_history = spare - _size_of_notes(notes) if notes == self.notes else 0
        omitted = max(self.omitted, _oldest(self.history, for_history, context))
        # As if the notes were full, so that rewriting them does not change which matches are shown.
        for_notes = max(_size_of_notes(self.notes), _size_of_notes("x" * memory.MOST_NOTES))
        for_past = spare - for_notes - sum(map(size, self.history))
        forgotten = max(self.forgotten, _oldest(self.past, for_past, context))
        room -= _size_of_notes(notes) + sum(map(size, (*self.past[forgotten:], *self.history[omitted:])))
        return replace(self._with_notes(notes), forgotten=forgotten, omitted=omitted, lowered_limit=min(limit, room))

    def _with_notes(self, shorter: str) -> "Prompt":
        return replace(self, notes=shorter, notes_cut=self.notes_cut + len(self.notes) - len(shorter))

    def smallest_limit(self, model: LanguageModel, context: int) -> int:
        """The reply keeps this much before any history is left out."""
        return min(self.token_limit(model), context // 4 + (model.thinking_budget or 0))
