"""How a bot answers what was said since its last turn."""

from collections.abc import Iterator
from itertools import pairwise

from games.rules.cast import CHARACTERS
from games.rules.conclave import lines
from games.rules.conclave.draft import Draft
from games.rules.conclave.grammar import Form
from games.rules.conclave.hearing import Fault, Message, Sentence
from games.rules.conclave.intents import Intent
from games.rules.conclave.table import Table
from games.rules.conclave.topics import ANY_TOPIC, Topic
from games.rules.conclave.words import FUNCTION_WORDS, has_content, listed, stem, stems_of

_SET_ANSWERS = {
    Intent.PACT: lines.NO_PROMISE,
    Intent.PLEA: lines.ON_PLEA,
    Intent.VOTING: lines.ON_VOTING,
    Intent.IDENTITY: lines.ON_IDENTITY,
    Intent.GREETING: lines.ON_GREETING,
    Intent.REASONS: lines.ON_REASONS,
    Intent.AGREEMENT: lines.ON_AGREEING,
    Intent.OBJECTION: lines.ON_OBJECTION,
}
_ON_FAULTS = {
    Fault.NOISE: lines.NOT_FOLLOWED,
    Fault.REPEATED: lines.HEARD_BEFORE,
    Fault.COPIED: lines.HEARD_BEFORE,
    Fault.BEGGING: lines.ON_PLEA,
}
_BEFORE_A_NOUN = listed("a an the my our his her their your of about")
_NEVER_ECHOED = listed("bots robot robots chatbot") | {character.name.casefold() for character in CHARACTERS}
# The words of asking for an opinion, which are not its subject.
_ASKING = stems_of("take view opinion pick choice choose thoughts reckon stand ideas tell hear love want curious wbu")
_ASKING |= stems_of("guys folks rest personally honestly subject") | {stem(name) for name in _NEVER_ECHOED}


def requests(table: Table, *, is_direct: bool) -> Iterator[tuple[Message, Sentence]]:
    """Those put to this seat, or else those put to all that nobody has answered. A player's own words come first."""
    for place, message in sorted(enumerate(table.news), key=lambda each: each[1].is_stock):
        later = (each.text for after in table.news[place + 1 :] for each in after.sentences)
        if not is_direct and message.seat in table.named_in(" ".join(later)):
            continue
        for sentence, seats in reversed(table.addressed(message)):
            is_mine = table.me in seats if is_direct else not seats and sentence.intent is not Intent.OBJECTION
            # A bot's promise or courtesy needs no reply, or bots would never stop.
            is_courtesy = sentence.is_stock and not sentence.text.endswith("?")
            if sentence.intent and is_mine and not sentence.fault and not is_courtesy:
                yield message, sentence


def answer(draft: Draft, message: Message, question: Sentence, topic: Topic | None) -> bool:
    who = message.seat
    if question.form is Form.FOREIGN:
        return draft.add(lines.ENGLISH_ONLY, who=who)
    if prepared := _prepared_answers(question, topic):
        if draft.add(lines.ANSWERING, prepared, who=who) or draft.add(prepared):
            return True
    elif question.intent in _SET_ANSWERS:
        return draft.add(_SET_ANSWERS[question.intent], who=who)
    return _add_related(draft, lines.NEAR_MISS, who, [question], topic) or draft.add(lines.STUMPED, who=who)


def _prepared_answers(question: Sentence, topic: Topic | None) -> tuple[str, ...]:
    subject = set(question.stems) - _ASKING
    for asked, answers in (*(topic.answers.items() if topic else ()), *ANY_TOPIC.answers.items()):
        if question.text == asked:
            return answers
    if topic is None:
        return ()
    title = stems_of(topic.title)
    is_open = question.intent is Intent.OPINION and subject <= title
    return topic.opinions if is_open or question.text == topic.title else ()


def take_up(draft: Draft, table: Table, topic: Topic | None, *, may_ask: bool) -> bool:
    """Responds to a statement, by a word of it. It never says that it agrees, since it cannot know."""
    for message in sorted(reversed(table.news), key=lambda each: each.is_stock):
        if _is_answered(table, message) and not _names(table, message, table.me):
            continue
        real = [each for each in message.sentences if each.is_real and not each.intent and "Player" not in each.text]
        real = real if message.is_stock else [each for each in message.sentences if each.is_real]
        if fault := message.main_fault:
            is_done = draft.add(_ON_FAULTS[fault], who=message.seat)
        elif message.is_foreign:
            is_done = not _has_said(draft, lines.ENGLISH_ONLY) and draft.add(lines.ENGLISH_ONLY, who=message.seat)
        else:
            can_reply = may_ask and not message.is_stock and table.view.candidates[message.seat].characters_left > 0
            is_done = _add_related(draft, lines.REMINDED, message.seat, real, topic) or (
                can_reply and _follow_up(draft, message.seat, real, topic)
            )
        if is_done:
            return True
    return False


def _has_said(draft: Draft, some_lines: tuple[str, ...]) -> bool:
    return not draft.said.isdisjoint(some_lines)


def _names(table: Table, message: Message, seat: int) -> bool:
    return seat in table.named_in(" ".join(sentence.text for sentence in message.sentences))


def _is_answered(table: Table, message: Message) -> bool:
    return any(_names(table, later, message.seat) for later in table.news[table.news.index(message) + 1 :])


def _add_related(draft: Draft, leads: tuple[str, ...], who: int, heard: list[Sentence], topic: Topic | None) -> bool:
    """An opinion that shares a telling word with what was heard."""
    if topic is None:
        return False
    title, nouns = stems_of(topic.title), _nouns(heard)
    opinions = {opinion: stems_of(opinion) - title for opinion in draft.unsaid(topic.opinions)}
    for word in (word for sentence in heard for word in sentence.words if _can_echo(word)):
        if word in nouns or stem(word) in topic.vocabulary:
            related = [opinion for opinion, stems in opinions.items() if stem(word) in stems]
            if related and draft.add(leads, related, who=who, word=word):
                return True
    return False


def _follow_up(draft: Draft, who: int, heard: list[Sentence], topic: Topic | None) -> bool:
    title = stems_of(topic.title) if topic else frozenset()
    nouns = [word for word in _nouns(heard) if stem(word) not in title]
    return bool(nouns) and draft.add(lines.FOLLOWING_UP, who=who, word=max(nouns, key=len))


def _nouns(heard: list[Sentence]) -> list[str]:
    """Words that stand alone between an article and the next little word."""
    return [
        word
        for sentence in heard
        for (before, word), after in zip(pairwise(sentence.words), (*sentence.words[2:], "and"), strict=False)
        if before in _BEFORE_A_NOUN and after in FUNCTION_WORDS and _can_echo(word)
    ]


def _can_echo(word: str) -> bool:
    """Plain letters cannot be read as a command."""
    return word.isascii() and word.isalpha() and 3 < len(word) < 16 and has_content(word) and word not in _NEVER_ECHOED
