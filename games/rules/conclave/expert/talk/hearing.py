"""Reads the discussion, and notes what each message added. It does not depend on who is listening."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from games.rules import talk
from games.rules.conclave.expert.talk import grammar, lines
from games.rules.conclave.expert.talk.grammar import Form
from games.rules.conclave.expert.talk.intents import Intent, intent_of
from games.rules.conclave.expert.talk.words import FUNCTION_WORDS, Words, has_content, sentences_in, stem, words_in
from games.rules.core import Event

# The characters that a bot reads of a whole table, in equal shares, so that no flood can slow it.
ATTENTION = 16_500
# The least that a sentence takes of a share, and that a word does.
_LEAST_COST, _WORD_COST = 30, 4
# Beyond its share, so much is read from the end of a seat's latest message, where a question would be.
GLANCE = 250
# Sentences with fewer stems in common are not the same, unless word for word.
_LEAST_SHARED = 4


class Fault(Enum):
    NOISE = auto()
    REPEATED = auto()
    COPIED = auto()
    BEGGING = auto()


@dataclass(frozen=True, slots=True)
class Sentence:
    text: str
    words: Words
    stems: Words
    form: Form
    intent: Intent | None
    # One of the bots' own lines.
    is_stock: bool
    fault: Fault | None = None
    # How many of its stems are new from this speaker, and follow a stem that they have not followed before.
    fresh: int = 0

    @property
    def is_real(self) -> bool:
        return self.fault is None and self.form in (Form.ENGLISH, Form.FOREIGN)


@dataclass(frozen=True, slots=True)
class Message:
    seat: int
    sentences: tuple[Sentence, ...]
    # Those of its real sentences.
    stems: frozenset[str]
    # It used up its seat's share of attention.
    is_last_read: bool

    @property
    def is_stock(self) -> bool:
        return all(sentence.is_stock for sentence in self.sentences)

    @property
    def is_foreign(self) -> bool:
        return any(sentence.form is Form.FOREIGN for sentence in self.sentences)

    @property
    def main_fault(self) -> Fault | None:
        """The fault that spoils over half of it."""
        spoiled: Counter[Fault | None] = Counter()
        for sentence in self.sentences:
            spoiled[sentence.fault] += len(sentence.text)
        return max(Fault, key=lambda fault: spoiled[fault]) if 2 * spoiled[None] < spoiled.total() else None


def hear(events: Sequence[Event], seats: int, glance: int = 0) -> list[Message]:
    """Each seat's messages, in the order said, as far as its share of attention goes."""
    attention, memory, heard = [ATTENTION // seats] * seats, _Memory(), []
    said = [(event.actor, event) for event in events if event.kind == "message" and event.actor is not None]
    latest = dict(said)
    for seat, event in said:
        share, extra = max(0, attention[seat]), glance if event is latest[seat] else 0
        if share + extra:
            text = talk.words_of(event)
            if len(text) > share + extra:
                text = f"{text[:share]}\n{text[len(text) - extra :]}"
            sentences, cost = _parsed(text, min(share + extra, talk.LONGEST_HEARD))
            attention[seat] -= cost
            noted = tuple(memory.note(seat, sentence) for sentence in sentences)
            stems = frozenset(each for sentence in noted if sentence.is_real for each in sentence.stems)
            heard.append(Message(seat, noted, stems, attention[seat] <= 0))
    return heard


# Every bot reads the same messages again on every turn.
@lru_cache(maxsize=256)
def _parsed(text: str, attention: int) -> tuple[tuple[Sentence, ...], int]:
    read, cost = [], 0
    for sentence in sentences_in(text):
        words = words_in(sentence)
        read.append((sentence, words, lines.as_template(sentence) in lines.STOCK))
        cost += max(len(sentence), _WORD_COST * len(words), _LEAST_COST)
        if cost >= attention:
            break
    is_stock = all(is_stock for _, _, is_stock in read)
    form = Form.ENGLISH if is_stock else grammar.form_of_message([sentence for sentence, _, _ in read])
    return tuple(_sentence(*each, form) for each in read), max(cost, len(text), _LEAST_COST)


def _sentence(text: str, words: Words, is_stock: bool, message: Form) -> Sentence:
    form = Form.ENGLISH if is_stock else grammar.form_of_sentence(text, words, message)
    stems = tuple(dict.fromkeys(stem(word) for word in words if has_content(word)))
    return Sentence(text, words, stems, form, intent_of(text), is_stock)


class _Memory:
    """What has been said so far, to tell the new from the old."""

    def __init__(self) -> None:
        self._speakers: list[int] = []
        self._first_said: dict[Words, int] = {}
        self._sentences_with: dict[str, list[int]] = defaultdict(list)
        self._pairs: set[tuple[str, str]] = set()
        self._stems: dict[int, set[str]] = defaultdict(set)
        self._patterns: Counter[tuple[int, Words]] = Counter()
        self._pleas: Counter[int] = Counter()

    def note(self, seat: int, sentence: Sentence) -> Sentence:
        fault, stems = self._fault(seat, sentence), sentence.stems
        pairs = list(zip(("", *stems), stems, strict=False))
        fresh = sum(pair not in self._pairs and pair[1] not in self._stems[seat] for pair in pairs)
        if fault is None:
            self._pairs.update(pairs[1:])
            self._stems[seat].update(stems)
            self._first_said.setdefault(sentence.words, seat)
            for each in stems:
                self._sentences_with[each].append(len(self._speakers))
            self._speakers.append(seat)
        fresh = 0 if fault or sentence.intent is Intent.PLEA else fresh
        return Sentence(
            sentence.text, sentence.words, stems, sentence.form, sentence.intent, sentence.is_stock, fault, fresh
        )

    def _fault(self, seat: int, sentence: Sentence) -> Fault | None:
        if sentence.intent is Intent.PLEA:
            self._pleas[seat] += 1
            # Anyone may ask once.
            if self._pleas[seat] > 1:
                return Fault.BEGGING
        if sentence.form is Form.NOISE:
            return Fault.NOISE
        # The numbers of a list are all alike here, and "What do you think?" may be put to one seat after another.
        if not sentence.words or (sentence.intent and sentence.text.endswith("?") and len(sentence.stems) < 2):
            return None
        author = self._author(sentence)
        if author == seat or (not sentence.is_stock and self._fills_an_old_pattern(seat, sentence.words)):
            return Fault.REPEATED
        # Two people may well both say "I agree with you".
        return Fault.COPIED if author is not None and len(sentence.stems) > 2 else None

    def _author(self, sentence: Sentence) -> int | None:
        """Who has said this, or nearly this."""
        if sentence.words in self._first_said or sentence.is_stock or len(sentence.stems) < _LEAST_SHARED:
            return self._first_said.get(sentence.words)
        shared = Counter(place for each in sentence.stems for place in self._sentences_with[each][-6:])
        for place, count in shared.most_common(1):
            if count >= max(_LEAST_SHARED, 0.7 * len(sentence.stems)):
                return self._speakers[place]
        return None

    def _fills_an_old_pattern(self, seat: int, words: Words) -> bool:
        """As in a third "The … of the … is a …"."""
        pattern = tuple(word if word in FUNCTION_WORDS else "" for word in words)
        self._patterns[seat, pattern] += 1
        return self._patterns[seat, pattern] > 2 and sum(map(bool, pattern)) > 2
