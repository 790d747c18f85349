"""CharacterConclave's state, moves and scoring."""

from dataclasses import dataclass, replace

from games.rules.core import EVERYONE, Event, InvalidMove, Outcome, leaders, note, plus_or_minus_one, with_element
from games.rules.scenarios.casting import Casting, Part
from games.rules.text import counted, players


@dataclass(frozen=True, slots=True)
class Move:
    """With neither a text nor a vote, it skips the turn or abstains. An empty text gives up the budget."""

    text: str | None = None
    vote: int | None = None


@dataclass(frozen=True, slots=True)
class State:
    budget: int
    left: tuple[int, ...]
    speaker: int
    skipped_last_turn: tuple[bool, ...]
    has_voted: tuple[bool, ...]
    votes: tuple[int | None, ...]
    topic: str | None
    casting: Casting | None = None

    @property
    def phase(self) -> str:
        if any(self.left):
            return "discussion"
        return "over" if all(self.has_voted) else "voting"


@dataclass(frozen=True, slots=True)
class Candidate:
    seat: int
    characters_left: int
    # Empty until every vote is in.
    voters: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class View:
    seat: int | None
    phase: str
    budget: int
    my_characters_left: int
    my_vote: int | None
    candidates: tuple[Candidate, ...]
    topic: str | None
    part: Part | None = None

    @property
    def subject(self) -> str | None:
        """What the talk is about, in a few words."""
        return self.topic or (self.part.title if self.part else None)

    @property
    def others(self) -> list[int]:
        return [candidate.seat for candidate in self.candidates if candidate.seat != self.seat]


def waiting(state: State) -> tuple[int, ...]:
    if state.phase == "discussion":
        return (state.speaker,)
    return tuple(seat for seat, has_voted in enumerate(state.has_voted) if not has_voted)


def apply(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if state.phase == "discussion":
        return _speak(state, seat, move)
    return _vote(state, seat, move)


def _speak(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if move.vote is not None:
        raise InvalidMove("Voting has not opened yet.")
    mine, events = state.left[seat], []
    if move.text:
        events.append(Event("message", seat, EVERYONE, {"text": move.text[:mine], "to": None}))
        if len(move.text) > mine:
            events.append(note(seat, f"Your message was cut after {counted(mine, 'character')}."))
        mine = max(0, mine - len(move.text))
    elif move.text == "" or state.skipped_last_turn[seat]:
        events.append(Event("done_speaking", seat, EVERYONE))
        mine = 0

    left = with_element(state.left, seat, mine)
    rotation = ((seat + step) % len(left) for step in range(1, len(left) + 1))
    state = replace(
        state,
        left=left,
        speaker=next((other for other in rotation if left[other]), seat),
        skipped_last_turn=with_element(state.skipped_last_turn, seat, move.text is None),
    )
    if state.phase == "voting":
        events.append(Event("voting_opens", None, EVERYONE))
    return state, events


def _vote(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if move.text is not None:
        raise InvalidMove("The discussion is over.")
    if move.vote == seat:
        raise InvalidMove("You cannot vote for yourself.", "vote")
    if move.vote is not None and move.vote not in range(len(state.left)):
        raise InvalidMove(f"There is no Player {move.vote}. Players are 0 to {len(state.left) - 1}.", "vote")
    state = replace(
        state, has_voted=with_element(state.has_voted, seat, True), votes=with_element(state.votes, seat, move.vote)
    )
    events = [Event("vote", seat, (seat,), {"candidate": move.vote})]
    if state.phase == "over":
        events.append(Event("tally", None, EVERYONE, {"votes": list(judge(state).scores)}))
    return state, events


def _voters(state: State, candidate: int) -> tuple[int, ...]:
    if state.phase != "over":
        return ()
    return tuple(voter for voter, vote in enumerate(state.votes) if vote == candidate)


def judge(state: State) -> Outcome:
    scores = tuple(len(_voters(state, seat)) for seat in range(len(state.left)))
    if not any(scores):
        return Outcome(scores, scores, (), "No vote was cast.")
    winners = leaders(scores)
    votes = counted(max(scores), "vote")
    reason = f"wins with {votes}" if len(winners) == 1 else f"win with {votes} each"
    return Outcome(scores, plus_or_minus_one(winners, len(scores)), winners, f"{players(winners)} {reason}.")


def view(state: State, seat: int | None) -> View:
    return View(
        seat=seat,
        phase=state.phase,
        budget=state.budget,
        my_characters_left=0 if seat is None else state.left[seat],
        my_vote=None if seat is None else state.votes[seat],
        candidates=tuple(Candidate(other, left, _voters(state, other)) for other, left in enumerate(state.left)),
        topic=state.topic,
        part=state.casting.part_of(seat) if state.casting else None,
    )
