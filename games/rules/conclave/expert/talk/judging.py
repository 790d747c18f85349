"""How good a bot thinks each seat's talk was. It counts words; it cannot judge wit or truth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt

from games.rules.conclave.expert.talk import topics
from games.rules.conclave.expert.talk.grammar import Form
from games.rules.conclave.expert.talk.hearing import Message, Sentence
from games.rules.conclave.expert.talk.intents import Intent
from games.rules.conclave.expert.talk.words import stems_of

# A line from the bots' own stock is no news to them, whoever says it.
_STOCK_WEIGHT = 0.3
_OFF_TOPIC_WEIGHT = 0.5
# In a language that it cannot read, it can neither leave out the little words nor tell what is on the topic.
_FOREIGN_WEIGHT = 0.3
# A seat's most words that count from messages off a topic that the bots know, and from text that may be nonsense.
_MOST_OFF_TOPIC, _MOST_UNCLEAR = 8, 4
# A message with fewer new words has not engaged with anyone, whatever names it drops.
_LEAST_TO_ENGAGE = 4
_FOR_ENGAGING, _MOST_ENGAGED, _FOR_ASKING = 0.1, 3, 0.05
_QUESTIONS = (Intent.OPINION, Intent.OTHER_QUESTION, Intent.REASONS, Intent.AGREEMENT)

Naming = Callable[[str], set[int]]


@dataclass(frozen=True, slots=True)
class Verdict:
    """On one message."""

    message: Message
    # New words in real sentences.
    substance: float
    # None if there is no topic, or the bot cannot read the language.
    is_on_topic: bool | None
    engaged: frozenset[int]
    asks: bool


def verdicts(heard: Sequence[Message], topic: str | None, named_in: Naming) -> list[Verdict]:
    known = topics.known(topic or "")
    vocabulary = known.vocabulary if known else stems_of(topic or "")
    latest: dict[int, Message] = {}
    judged = []
    for message in heard:
        real = [sentence for sentence in message.sentences if sentence.is_real]
        others = {seat: theirs for seat, theirs in latest.items() if seat != message.seat}
        says_enough = sum(sentence.fresh for sentence in real) >= _LEAST_TO_ENGAGE
        judged.append(
            Verdict(
                message,
                substance=sum(each.fresh * _weight(each) for each in real),
                is_on_topic=_is_on_topic(message, vocabulary, known),
                engaged=_engaged(message, others, vocabulary, named_in) if says_enough else frozenset(),
                asks=any(sentence.intent in _QUESTIONS for sentence in real),
            )
        )
        latest[message.seat] = message
    return judged


def _weight(sentence: Sentence) -> float:
    if sentence.form is Form.FOREIGN:
        return _FOREIGN_WEIGHT
    return _STOCK_WEIGHT if sentence.is_stock else 1


def _is_on_topic(message: Message, vocabulary: frozenset[str], known: topics.Topic | None) -> bool | None:
    if message.is_foreign or not vocabulary:
        return None
    if known and not {sentence.text for sentence in message.sentences if sentence.is_real}.isdisjoint(known.lines):
        return True
    # One passing word does not make a long speech topical.
    return len(message.stems & vocabulary) >= (2 if known and len(message.stems) > 30 else 1)


def _engaged(message: Message, others: dict[int, Message], common: frozenset[str], named_in: Naming) -> frozenset[int]:
    """Those whom it names or whose words it takes up. A roll call engages nobody."""
    named = named_in(" ".join(each.text for each in message.sentences if not each.fault)) & others.keys()
    own = message.stems - common
    echoed = {seat for seat, theirs in others.items() if len(own & theirs.stems) >= 2}
    return frozenset(echoed | (named if len(named) <= max(2, len(message.stems) // 6) else set()))


def merit(own: Sequence[Verdict], topic: str | None) -> float:
    """From the verdicts on one seat. More words bring ever less, and faults spoil the rest."""
    sentences = [sentence for verdict in own for sentence in verdict.message.sentences]
    if not sentences:
        return 0
    strayed = [each.is_on_topic is False and not each.engaged for each in own]
    kept = sum(each.substance for each, has_strayed in zip(own, strayed, strict=True) if not has_strayed)
    stray = _OFF_TOPIC_WEIGHT * (sum(each.substance for each in own) - kept)
    if topics.known(topic or ""):
        stray = min(stray, _MOST_OFF_TOPIC)
    # It counts in place of real sentences and never on top of them, so that keywords add nothing.
    unclear = min(_MOST_UNCLEAR, sum(each.fresh for each in sentences if each.form is Form.UNCLEAR) / 2)
    engaging = _FOR_ENGAGING * min(_MOST_ENGAGED, sum(bool(each.engaged) for each in own))
    manners = 1 + engaging + _FOR_ASKING * any(each.asks for each in own)
    spoiled = sum(len(each.text) for each in sentences if each.fault) / sum(len(each.text) for each in sentences)
    # A harmless hello is worth a little more than silence, and noise a little less.
    return sqrt(max(kept + stray, unclear) + 0.1) * manners * (1 - spoiled) ** 2 - 0.5 * spoiled
