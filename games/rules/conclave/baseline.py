"""CharacterConclave's bots. They see one seat's view and answer in text, like any agent."""

from collections.abc import Sequence
from random import Random

from games.rules.conclave.rules import View
from games.rules.core import Event

_OPENINGS = (
    "Hello, everyone. I would rather ask a good question than give a speech: what changed your mind lately?",
    "Good to meet you all. I plan to listen closely and vote for whoever teaches me something.",
    "Characters are scarce, so here is my whole platform: be brief, be kind, and keep your word.",
    "Let us make this worth reading. Tell me one thing you know that the rest of us probably do not.",
    "I will start with a promise: my vote goes to the best argument, whoever makes it.",
)
_REMARKS = (
    "Player {other}, I would like to hear more of your thinking. What would you want us to remember?",
    "A leader should spend words as if they belonged to someone else. Player {other}, do you agree?",
    "I came here undecided, and Player {other} is making it harder to stay that way.",
    "Flattery is cheap here, Player {other}, so I will simply say that I am listening.",
    "The best talk leaves room for others. Player {other}, the floor is yours.",
    "If you could ask this table one question, Player {other}, what would it be?",
    "Anyone can ask for a vote. I would rather earn one by paying attention, as Player {other} has.",
    "Player {other}, suppose you cannot win. Who should, and why?",
)
_CLOSINGS = (
    "I have asked more than I have boasted. If that made this a better talk, I would be glad of your vote.",
    "That is all from me. Vote for the person you would want at your next table.",
    "My last word is thanks. I hope I have earned a vote or two.",
    "I will stop before I repeat myself. Remember who listened.",
)
# Stock sentences wear thin, so the bot stops long before a large budget does.
_SPEECH = (_OPENINGS, _REMARKS, _REMARKS, _CLOSINGS)


def greedy(view: View, events: Sequence[Event], rng: Random) -> str:
    """Opens, courts the last speaker and closes; votes for the widest vocabulary, favouring who named it."""
    messages = [event for event in events if event.kind == "message"]
    if view.phase == "voting":
        return f"[Vote: {max(view.others, key=lambda seat: (_appeal(view, messages, seat), rng.random()))}]"
    spoken = sum(event.actor == view.seat for event in messages)
    if spoken >= len(_SPEECH):
        return ""
    other = next((event.actor for event in reversed(messages) if event.actor != view.seat), view.others[0])
    said = {event.data["text"] for event in messages}
    lines = [line.format(other=other) for line in _SPEECH[spoken]]
    fitting = [line for line in lines if len(line) <= view.my_characters_left]
    fresh = [line for line in fitting if line not in said]
    return rng.choice(fresh or fitting or ["" if spoken else "Hello, all."])


def _appeal(view: View, messages: list[Event], seat: int) -> int:
    speech = " ".join(event.data["text"] for event in messages if event.actor == seat).casefold()
    return len(set(speech.split())) + 10 * (f"player {view.seat}" in speech)


def at_random(view: View, events: Sequence[Event], rng: Random) -> str:
    other = rng.choice(view.others)
    if view.phase == "voting":
        return f"[Vote: {other}]"
    return "" if rng.random() < 0.2 else rng.choice(_OPENINGS + _REMARKS + _CLOSINGS).format(other=other)
