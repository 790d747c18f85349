"""A bot's turn in the discussion: an answer, a thought of its own, and a question or a farewell."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from games.rules.cast import Level, Opponent
from games.rules.conclave import answering, lines, topics
from games.rules.conclave.draft import Draft
from games.rules.conclave.intents import Intent
from games.rules.conclave.rules import View
from games.rules.conclave.table import Table
from games.rules.conclave.topics import ANY_TOPIC, Topic
from games.rules.core import Event

# After its planned turns it stays only while it is being asked things, and never for more than this in all.
MOST_TURNS = 8
_USUAL_MESSAGE = 220
# It promises its vote only to a seat with nearly the merit of the best, and with a few real sentences.
_CLOSE_ENOUGH, _LEAST_MERIT = 0.9, 3
_CHANCE_OF_UNASKED_PROMISE = 0.15


@dataclass(frozen=True, slots=True)
class Style:
    longest_message: int
    # The chance, on each turn, that it takes up what was not put to it, and that it asks something.
    interest: float
    opinions_per_turn: int


_STYLES = {Level.EASY: Style(120, 0.25, 1), Level.MEDIUM: Style(190, 0.7, 1), Level.EXPERT: Style(300, 1, 2)}


def planned_turns(view: View) -> int:
    """Fewer at a large table, so that nobody waits through dozens of speeches."""
    seats = len(view.candidates)
    return max(1, min(view.budget // _USUAL_MESSAGE, 5 if seats <= 5 else 3 if seats <= 9 else 2))


def speak(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    """An empty text gives up the rest of the budget."""
    spoken = sum(event.actor == view.seat and event.kind == "message" for event in events)
    if spoken >= MOST_TURNS:
        return ""
    table, style = Table(view, events, opponent), _STYLES[opponent.level]
    if any(message.seat == view.seat and message.is_last_read for message in table.heard):
        return ""
    draft, turns_left = Draft(events, view.my_characters_left, rng), planned_turns(view) - spoken
    topic = topics.known(view.topic) if view.topic else _adopted(table)
    has_promised = turns_left <= 1 and _promise(draft, table, rng, is_closing=turns_left == 1)
    has_answered = _answer(draft, table, topic, is_direct=True, skips_pacts=has_promised)
    if turns_left < 1:
        return draft.text

    draft.room = min(style.longest_message, view.my_characters_left * 6 // (5 * turns_left + 1))
    if not has_answered and rng.random() < style.interest:
        has_answered = _answer(draft, table, topic, is_direct=False, skips_pacts=has_promised)
        has_answered = has_answered or answering.take_up(draft, table, topic, may_ask=turns_left > 1)
    if topic is None and not spoken:
        topic = _open(draft, view, rng)
    _add_own(draft, table, topic, style, rng, is_closing=turns_left == 1)
    if not draft.text:
        draft.room = view.my_characters_left
        if not _add_opinion(draft, topic):
            draft.add(lines.CLOSINGS if spoken else lines.SHORT)
    return draft.text


def _adopted(table: Table) -> Topic | None:
    """At a table with no topic, the first of the bots' own that anyone has proposed."""
    said = (sentence.text for message in table.heard for sentence in message.sentences if sentence.is_stock)
    return next(filter(None, map(topics.known, said)), None)


def _open(draft: Draft, view: View, rng: Random) -> Topic | None:
    """Owns up to a topic that it does not know, or proposes one where there is none."""
    if view.topic:
        draft.add(lines.UNFAMILIAR)
        return None
    topic = rng.choice(topics.TOPICS)
    return topic if draft.add(lines.PROPOSING, [topic.title]) else None


def _answer(draft: Draft, table: Table, topic: Topic | None, *, is_direct: bool, skips_pacts: bool) -> bool:
    """At most two seats, once each."""
    answered: set[int] = set()
    for message, request in answering.requests(table, is_direct=is_direct):
        is_settled = request.intent in (Intent.PACT, Intent.PLEA) and (skips_pacts or table.promised == message.seat)
        is_due = not is_settled and message.seat not in answered and len(answered) < (2 if is_direct else 1)
        if is_due and answering.answer(draft, message, request, topic):
            answered.add(message.seat)
    return bool(answered)


def _add_own(draft: Draft, table: Table, topic: Topic | None, style: Style, rng: Random, *, is_closing: bool) -> None:
    if draft.text.endswith("?"):
        return
    _add_opinion(draft, topic)
    if not is_closing and rng.random() < style.interest and _ask(draft, table, topic, rng):
        return
    for _ in range(1, style.opinions_per_turn):
        _add_opinion(draft, topic)
    if is_closing and draft.text:
        draft.add(lines.CLOSINGS)


def _add_opinion(draft: Draft, topic: Topic | None) -> bool:
    return draft.add(topic.opinions if topic and draft.unsaid(topic.opinions) else ANY_TOPIC.opinions)


def _ask(draft: Draft, table: Table, topic: Topic | None, rng: Random) -> bool:
    """Somebody who can still answer, and by choice one who has used words of their own."""
    able = [seat for seat in table.view.others if table.view.candidates[seat].characters_left >= 40]
    original = {message.seat for message in table.heard if message.stems and not message.is_stock}
    questions = draft.unsaid(list(topic.answers) if topic else []) or list(ANY_TOPIC.answers)
    if not able:
        return False
    who = rng.choices(able, [3 if seat in original else 1 for seat in able])[0]
    return draft.add(lines.ASKING, questions, who=who)


def _promise(draft: Draft, table: Table, rng: Random, *, is_closing: bool) -> bool:
    """Once in a match, and only when it has heard nearly everything."""
    if table.promised is not None:
        return False
    is_moved = is_closing and planned_turns(table.view) > 2 and rng.random() < _CHANCE_OF_UNASKED_PROMISE
    hopefuls = table.suitors or (table.view.others if is_moved else [])
    if not hopefuls:
        return False
    best = max(hopefuls, key=lambda seat: table.merits[seat])
    deserves = table.merits[best] >= max(_LEAST_MERIT, _CLOSE_ENOUGH * max(table.merits.values()))
    return deserves and draft.add(lines.PROMISES, who=best)
