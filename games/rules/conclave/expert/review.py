"""One seat's CharacterConclave, by the bots' criteria."""

from collections.abc import Iterator, Sequence

from games.rules import talk
from games.rules.cast import CHARACTERS, LOYAL, Character, Level, Opponent
from games.rules.conclave.expert.talk import judging
from games.rules.conclave.expert.talk.grammar import Form
from games.rules.conclave.expert.talk.hearing import Fault, hear
from games.rules.conclave.rules import Move, View
from games.rules.core import EVERYONE, Decision, Event, leaders, with_element
from games.rules.review import Comparison, Moment, Review
from games.rules.text import players

Turn = Decision[View, Move]
# A message's place among the decisions, and what a bot makes of it.
Judged = tuple[int, judging.Verdict]

METHOD = (
    "Your vote does not change your own score, so no loss is counted. The comments use the bots' criteria: real "
    "sentences, the topic, and taking up what others said. A bot cannot judge wit or truth, and people may differ."
)
_LONGEST_SHOWN = 320
# New words in one message.
_WORTH_PRAISE = 6
# A review is not told the bots' names, so it knows seats by number only.
_NAMELESS = Opponent(Level.EXPERT, 0, (Character("", LOYAL),) * len(CHARACTERS))
_FAULTS = {
    Fault.NOISE: "does not read as sentences to a bot",
    Fault.REPEATED: "repeats what you had said",
    Fault.COPIED: "is very close to what another player had said",
    Fault.BEGGING: "asks for votes again",
}


def review(decisions: Sequence[Turn], last_view: View) -> Review:
    if not decisions:
        return Review([], [], METHOD)
    votes = [_compare_vote(place, each) for place, each in enumerate(decisions) if each.view.phase == "voting"]
    judged = _judged(decisions)
    messages = [_compare_message(number, decisions, *each) for number, each in enumerate(judged, 1)]
    tally, effect = _on_the_vote(len(decisions) - 1, last_view)
    moments = [*tally, *_on_the_talk(judged), *effect, *_on_the_budget(decisions, last_view)]
    return Review([*messages, *votes], moments[:3], METHOD)


def _judged(decisions: Sequence[Turn]) -> list[Judged]:
    """The seat's messages, as far as a bot reads them."""
    last = decisions[-1]
    events = [*last.events, *([Event("message", last.view.seat, EVERYONE, {"text": _sent(last)})] * bool(_sent(last)))]
    heard = hear(events, len(last.view.candidates))
    verdicts = judging.verdicts(heard, last.view.subject, _numbered_in)
    mine = (verdict for verdict in verdicts if verdict.message.seat == last.view.seat)
    return list(zip((place for place, each in enumerate(decisions) if each.move.text), mine, strict=False))


def _compare_message(number: int, decisions: Sequence[Turn], place: int, verdict: judging.Verdict) -> Comparison:
    advised = _shown(decisions[place].advice().text or "") or "Nothing more"
    return Comparison(place, f"Message {number}", _shown(_sent(decisions[place])), advised, None, _comment(verdict))


def _numbered_in(text: str) -> set[int]:
    return talk.seats_named(text, _NAMELESS, len(_NAMELESS.cast))


def _sent(decision: Turn) -> str:
    return (decision.move.text or "")[: decision.view.my_characters_left]


def _shown(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN].rstrip()}…"


def _comment(verdict: judging.Verdict) -> str:
    message = verdict.message
    if fault := message.main_fault:
        return f"Much of this {_FAULTS[fault]}, which counts against you."
    if not verdict.substance:
        is_unclear = any(sentence.form is Form.UNCLEAR for sentence in message.sentences)
        return "A bot cannot tell if these are sentences." if is_unclear else "A bot finds nothing new to count here."
    notes = ["A bot counts this as real sentences, though it cannot read the language."] * message.is_foreign
    if verdict.is_on_topic is not None:
        notes.append("You kept to the topic." if verdict.is_on_topic else "A bot sees no word of the topic here.")
    if verdict.engaged:
        notes.append(f"You named or shared words with {players(sorted(verdict.engaged))}.")
    if verdict.asks:
        notes.append("You asked a question.")
    faults = dict.fromkeys(sentence.fault for sentence in message.sentences if sentence.fault)
    return " ".join((*notes, *(f"Part of it {_FAULTS[fault]}." for fault in faults))) or "These are real sentences."


def _compare_vote(place: int, decision: Turn) -> Comparison:
    played, advised = decision.move.vote, decision.advice().vote
    comment = "" if played == advised else "The expert goes by its own criteria, so yours is no mistake."
    if played is None:
        return Comparison(place, "Your vote", "No vote", f"Player {advised}", None)
    return Comparison(place, "Your vote", f"Player {played}", f"Player {advised}", None, comment)


def _on_the_vote(place: int, view: View) -> tuple[list[Moment], list[Moment]]:
    """Who voted for the seat, and what its own vote did."""
    if view.phase != "over" or view.seat is None:
        return [], []
    voters, tally = view.candidates[view.seat].voters, tuple(len(each.voters) for each in view.candidates)
    effect = [] if view.my_vote is None else [Moment(place, _effect_of_vote(view, view.my_vote, tally))]
    return [Moment(place, f"{players(voters) if voters else 'Nobody'} voted for you.")], effect


def _on_the_talk(judged: Sequence[Judged]) -> Iterator[Moment]:
    """The first message that a bot holds against the seat, or else its best."""
    for number, (place, verdict) in enumerate(judged, 1):
        if fault := verdict.message.main_fault:
            yield Moment(place, f"Message {number} {_FAULTS[fault]}, and bots vote against that.")
            return
    if any(verdict.substance >= _WORTH_PRAISE for _, verdict in judged):
        number, (place, _) = max(enumerate(judged, 1), key=lambda each: each[1][1].substance)
        advice = "" if any(verdict.engaged for _, verdict in judged) else " Replying to somebody would have added more."
        yield Moment(place, f"Message {number} was your strongest: it said the most that was new.{advice}")


def _effect_of_vote(view: View, vote: int, tally: tuple[int, ...]) -> str:
    without = with_element(tally, vote, tally[vote] - 1)
    winners_by_vote = {seat: leaders(with_element(without, seat, without[seat] + 1)) for seat in view.others}
    winners, yours = winners_by_vote[vote], f"Your vote for Player {vote}"
    different = [seat for seat in view.others if winners_by_vote[seat] != winners]
    if not different:
        return f"{yours} did not decide the match: any other would have left the same winner."
    other = max(different, key=lambda seat: view.seat in winners_by_vote[seat])
    instead = winners_by_vote[other]
    if view.seat in instead and view.seat not in winners:
        return f"{yours} cost you a share of the win, which a vote for Player {other} would have given you."
    result = f"{players(instead)} would have {'won alone' if len(instead) == 1 else 'shared the win'}"
    return f"{yours} mattered: had you voted for Player {other}, {result}."


def _on_the_budget(decisions: Sequence[Turn], view: View) -> Iterator[Moment]:
    turns = [(place, each) for place, each in enumerate(decisions) if each.view.phase == "discussion"]
    for place, last in turns[-1:]:
        unused = last.view.my_characters_left
        if not last.move.text and not view.my_characters_left and 4 * unused >= view.budget:
            yield Moment(place, f"You left {unused:,} of your {view.budget:,} characters unused.")
