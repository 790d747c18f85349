"""A bot's turn in the discussion: an answer, a thought of its own, and a question or a farewell."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from games.rules.cast import Level, Opponent
from games.rules.conclave.expert.talk import answering, lines, topics
from games.rules.conclave.expert.talk.draft import Draft
from games.rules.conclave.expert.talk.hearing import Message
from games.rules.conclave.expert.talk.intents import Intent
from games.rules.conclave.expert.talk.table import Table
from games.rules.conclave.expert.talk.topics import ANY_TOPIC, Topic
from games.rules.conclave.rules import View
from games.rules.core import Event
from games.rules.meanings import Line, Meaning

# After its planned turns it stays only while it is being asked things, and never for more than this in all.
MOST_TURNS = 9
_USUAL_MESSAGE = 220
# It promises its vote only to a seat with nearly the merit of the best, and with a few real sentences.
_CLOSE_ENOUGH, _LEAST_MERIT = 0.9, 3
_CHANCE_OF_UNASKED_PROMISE = 0.15
# A model can answer what the stock lines cannot, so it is given the bot's turn, length and promise, and not its words.
_BRIEF = "Answer what was said before, if anything was, and add a thought of your own."


@dataclass(frozen=True, slots=True)
class Style:
    longest_message: int
    # The chance, on each turn, that it takes up a player's own words that were not put to it.
    attentiveness: float
    # The same for a bot's line, and for asking something.
    interest: float
    elaborates: bool


_STYLES = {
    Level.EASY: Style(130, 0.5, 0.25, elaborates=False),
    Level.MEDIUM: Style(200, 0.9, 0.7, elaborates=False),
    Level.EXPERT: Style(320, 1, 1, elaborates=True),
}


def planned_turns(view: View) -> int:
    """Fewer at a large table, so that nobody waits through dozens of speeches."""
    seats = len(view.candidates)
    return max(1, min(view.budget // _USUAL_MESSAGE, 7 if seats <= 4 else 5 if seats <= 6 else 3 if seats <= 9 else 2))


def speak(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> Line:
    """An empty line gives up the rest of the budget."""
    if (draft := _draft(view, events, opponent, rng)) is None:
        return Line("")
    brief = _BRIEF + (f' The topic is "{view.subject}".' if view.subject else "")
    if draft.promised is None:
        return Line(draft.text, brief=f"{brief} Promise your vote to nobody.")
    start, end = draft.promise_at
    promise = Meaning("vote_for", {"player": draft.promised, "hedged": False}, start, end)
    return Line(draft.text, (promise,), brief=f"{brief} End by saying that you will vote for Player {draft.promised}.")


def _draft(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> Draft | None:
    spoken = sum(event.actor == view.seat and event.kind == "message" for event in events)
    if spoken >= MOST_TURNS:
        return None
    table, style = Table(view, events, opponent), _STYLES[opponent.level]
    if any(message.seat == view.seat and message.is_last_read for message in table.heard):
        return None
    draft, turns_left = Draft(events, view.my_characters_left, rng), planned_turns(view) - spoken
    topic = topics.known(view.subject) if view.subject else _adopted(table)
    if turns_left <= 1:
        _promise(draft, table, table.suitors)
    # A player's own words come before the bots' lines.
    own = [message for message in table.news if not message.is_stock]
    stock = [message for message in table.news if message.is_stock]
    has_answered_own = _answer(draft, table, own, topic, is_direct=True)
    _answer(draft, table, stock, topic, is_direct=True)
    if turns_left < 1:
        return draft

    share = min(style.longest_message, view.my_characters_left * 6 // (5 * turns_left + 1))
    # It may borrow from its later turns to reply to a person.
    draft.room = min(view.my_characters_left, share * 3 // 2)
    if not has_answered_own and rng.random() < style.attentiveness:
        _respond(draft, table, own, topic, may_ask=turns_left > 1)
    draft.room = share
    if not draft.text and rng.random() < style.interest:
        _respond(draft, table, stock, topic, may_ask=False)
    if topic is None and not spoken and not (view.subject and draft.text):
        topic = _open(draft, view, rng)
    if not draft.text.endswith("?"):
        _add_own(draft, table, topic, style, rng, turns_left)
    if turns_left == 1 and draft.text:
        is_moved = spoken > 1 and rng.random() < _CHANCE_OF_UNASKED_PROMISE
        if not (is_moved and _promise(draft, table, view.others)):
            draft.add(lines.CLOSINGS)
    if not draft.text:
        draft.room = view.my_characters_left
        if not _add_opinion(draft, topic):
            draft.add(lines.CLOSINGS if spoken else lines.SHORT)
    return draft


def _adopted(table: Table) -> Topic | None:
    """At a table with no topic, the first of the bots' own that anyone has proposed."""
    said = (sentence.text for message in table.heard for sentence in message.sentences if sentence.is_stock)
    return next(filter(None, map(topics.known, said)), None)


def _open(draft: Draft, view: View, rng: Random) -> Topic | None:
    """Owns up to a topic that it does not know, or proposes one where there is none."""
    if view.subject:
        draft.add(lines.UNFAMILIAR)
        return None
    topic = rng.choice(topics.TOPICS)
    return topic if draft.add(lines.PROPOSING, [topic.title]) else None


def _respond(draft: Draft, table: Table, news: list[Message], topic: Topic | None, *, may_ask: bool) -> None:
    """To what was not put to this seat."""
    if not _answer(draft, table, news, topic, is_direct=False):
        answering.take_up(draft, table, news, topic, may_ask=may_ask)


def _answer(draft: Draft, table: Table, news: list[Message], topic: Topic | None, *, is_direct: bool) -> bool:
    """At most two seats, once each."""
    answered: set[int] = set()
    for message, request in answering.requests(table, news, is_direct=is_direct):
        is_settled = request.intent in (Intent.PACT, Intent.PLEA) and message.seat in (table.promised, draft.promised)
        is_due = not is_settled and message.seat not in answered and len(answered) < (2 if is_direct else 1)
        if is_due and answering.answer(draft, message, request, topic):
            answered.add(message.seat)
    return bool(answered)


def _add_own(draft: Draft, table: Table, topic: Topic | None, style: Style, rng: Random, turns_left: int) -> None:
    if not (topic and draft.text.endswith(topic.opinions)):
        _add_opinion(draft, topic)
    # It leaves enough on the topic for the turns to come.
    is_plenty = len(draft.unsaid((topic or ANY_TOPIC).opinions)) > (turns_left - 1) * len(table.view.others)
    if style.elaborates and is_plenty:
        _add_opinion(draft, topic)
    if turns_left > 1 and rng.random() < style.interest:
        _ask(draft, table, topic, rng)


def _add_opinion(draft: Draft, topic: Topic | None) -> bool:
    """A general remark only stands in for a whole turn, once the topic has run dry."""
    if topic is None:
        return draft.add(ANY_TOPIC.opinions)
    if draft.unsaid(topic.opinions):
        return draft.add(topic.opinions)
    return not draft.text and draft.add(ANY_TOPIC.opinions)


def _ask(draft: Draft, table: Table, topic: Topic | None, rng: Random) -> None:
    """Somebody who is free to answer, and by choice one who has used words of their own."""
    if not (free := table.free_to_answer):
        return
    original = {message.seat for message in table.heard if message.stems and not message.is_stock}
    who = rng.choices(free, [3 if seat in original else 1 for seat in free])[0]
    has_run_dry = topic is None or not draft.unsaid([*topic.opinions, *topic.answers])
    draft.add(lines.ASKING, list(topic.answers if topic and not has_run_dry else ANY_TOPIC.answers), who=who)


def _promise(draft: Draft, table: Table, hopefuls: Sequence[int]) -> bool:
    """Once in a match, and only to a seat that it might have voted for anyway."""
    if not hopefuls or table.promised is not None or draft.promised is not None:
        return False
    best = max(hopefuls, key=lambda seat: table.merits[seat])
    deserves = table.merits[best] >= max(_LEAST_MERIT, _CLOSE_ENOUGH * max(table.merits.values()))
    start = len(draft.text) + bool(draft.text)
    if deserves and draft.add(lines.PROMISES, who=best):
        draft.promised, draft.promise_at = best, (start, len(draft.text))
    return draft.promised is not None
