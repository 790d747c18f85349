"""How a bot answers what was said since its last turn."""

from collections.abc import Iterator
from itertools import pairwise

from games.rules.cast import CHARACTERS
from games.rules.conclave.expert.talk import lines
from games.rules.conclave.expert.talk.draft import Draft
from games.rules.conclave.expert.talk.grammar import Form
from games.rules.conclave.expert.talk.hearing import Fault, Message, Sentence
from games.rules.conclave.expert.talk.intents import Intent
from games.rules.conclave.expert.talk.table import Table
from games.rules.conclave.expert.talk.topics import ANY_TOPIC, Topic
from games.rules.conclave.expert.talk.words import FUNCTION_WORDS, has_content, listed, stem, stems_of, words_in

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
_BEFORE_A_BARE_NOUN = listed("of about")
_BEFORE_A_NOUN = _BEFORE_A_BARE_NOUN | listed("a an the my our his her their your")
_NEVER_ECHOED = {character.name.casefold() for character in CHARACTERS} | listed(
    """bots robot robots chatbot same first last next rest time whole kind sort fact course little young worst least
    person people hour hours minute minutes moment week weeks year years couple"""
)
_TURNING = listed("why when where who how not never no don't dont isn't shouldn't can't less worst bad")
_URGENCY: dict[Intent | None, int] = {Intent.PACT: 0, Intent.GREETING: 2}
_MOST_CONSIDERED = 4
# The words of asking for an opinion, which are not its subject.
_ASKING = stems_of("take view opinion pick choice choose thoughts reckon stand ideas tell hear love want wbu")
_ASKING |= stems_of("guys folks rest personally honestly subject curious turn see")
_ASKING |= {stem(character.name.casefold()) for character in CHARACTERS}


def requests(table: Table, news: list[Message], *, is_direct: bool) -> Iterator[tuple[Message, Sentence]]:
    """Those put to this seat, or else those put to all that nobody has answered."""
    for message in news:
        if not is_direct and table.is_answered(message):
            continue
        latest_first = reversed(table.requests_in(message))
        for sentence, seats in sorted(latest_first, key=lambda each: _URGENCY.get(each[0].intent, 1)):
            is_mine = table.me in seats if is_direct else not seats and sentence.intent is not Intent.OBJECTION
            # A bot's promise or courtesy needs no reply, or bots would never stop.
            is_courtesy = sentence.is_stock and not sentence.text.endswith("?")
            # It may be asked what another seat was asked, but it does not take up an old question to all.
            is_clear = sentence.fault is None or (is_direct and sentence.fault in (Fault.REPEATED, Fault.COPIED))
            if is_mine and is_clear and not is_courtesy:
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
    answers = {**ANY_TOPIC.answers, **(topic.answers if topic else {})}
    if question.text in answers:
        return answers[question.text]
    if topic is None:
        return ()
    is_open = question.intent is Intent.OPINION and set(question.stems) - _ASKING <= stems_of(topic.title)
    if is_open or question.text == topic.title or _asks_the_same(question, topic.title):
        return topic.opinions
    return next((each for asked, each in topic.answers.items() if _asks_the_same(question, asked)), ())


def _asks_the_same(question: Sentence, known: str) -> bool:
    """With the same subject, and the same words of the kind that turn a question into another."""
    subject = set(question.stems) - _ASKING
    if question.intent not in (Intent.OPINION, Intent.OTHER_QUESTION) or not subject:
        return False
    turning = _TURNING.intersection(words_in(question.text.replace(" or not", "")))
    return subject == stems_of(known) - _ASKING and turning == _TURNING.intersection(words_in(known))


def take_up(draft: Draft, table: Table, news: list[Message], topic: Topic | None, *, may_ask: bool) -> bool:
    """Responds to a statement, by a word of it. It never says that it agrees, since it cannot know."""
    for message in reversed(news[-_MOST_CONSIDERED:]):
        who, is_to_me = message.seat, table.me in table.named_by(message)
        if table.is_answered(message) and not is_to_me:
            continue
        real = [each for each in message.sentences if each.is_real]
        if fault := message.main_fault:
            is_done = draft.add(_ON_FAULTS[fault], who=who)
        elif message.is_foreign:
            is_done = draft.said.isdisjoint(lines.ENGLISH_ONLY) and draft.add(lines.ENGLISH_ONLY, who=who)
        elif message.is_stock:
            opinions = [each for each in real if topic and each.text in topic.opinions]
            is_done = _add_related(draft, lines.REMINDED, who, opinions, topic)
        else:
            is_done = (
                _add_related(draft, lines.REMINDED, who, real, topic)
                or (may_ask and who in table.free_to_answer and _follow_up(draft, who, real, topic))
                or (is_to_me and bool(real) and draft.add(lines.NOTED, who=who))
            )
        if is_done:
            return True
    return False


def _add_related(draft: Draft, leads: tuple[str, ...], who: int, heard: list[Sentence], topic: Topic | None) -> bool:
    """An opinion that shares a telling word with what was heard."""
    if topic is None:
        return False
    subjects = _subjects(draft, heard, topic)
    stale = _stale(draft, topic)
    for word in (word for sentence in heard if not sentence.is_stock for word in sentence.words if _can_echo(word)):
        if stem(word) in topic.vocabulary and stem(word) not in stale:
            subjects.setdefault(word, word)
    for noun, phrase in subjects.items():
        related = [opinion for opinion in topic.opinions if stem(noun) in topic.stems[opinion]]
        if draft.add(leads, related, who=who, word=phrase):
            return True
    return False


def _follow_up(draft: Draft, who: int, heard: list[Sentence], topic: Topic | None) -> bool:
    subjects = _subjects(draft, heard, topic)
    return bool(subjects) and draft.add(lines.FOLLOWING_UP, who=who, word=subjects[max(subjects, key=len)])


def _subjects(draft: Draft, heard: list[Sentence], topic: Topic | None) -> dict[str, str]:
    """By noun, a phrase that nobody has quoted yet, such as "my brother". The next word shows that it ends there."""
    stale = _stale(draft, topic)
    return {
        word: word if before in _BEFORE_A_BARE_NOUN else f"{before} {word}"
        for sentence in heard
        for (before, word), after in zip(pairwise(sentence.words), (*sentence.words[2:], "and"), strict=False)
        if before in _BEFORE_A_NOUN and _can_echo(word) and stem(word) not in stale
        if after in FUNCTION_WORDS or (topic and stem(word) in topic.vocabulary and after.endswith("s"))
        if after != "of" and f"{before} {word}" in sentence.text.casefold()
    }


def _stale(draft: Draft, topic: Topic | None) -> frozenset[str]:
    return stems_of(" ".join((topic.title if topic else "", *draft.quoted)))


def _can_echo(word: str) -> bool:
    """Plain letters cannot be read as a command."""
    return word.isascii() and word.isalpha() and 3 < len(word) < 16 and has_content(word) and word not in _NEVER_ECHOED
