"""CharacterConclave's bots. They see one seat's view and answer in text, like any agent."""

from collections.abc import Sequence
from random import Random

from games.rules import data_files
from games.rules.conclave.rules import View
from games.rules.core import Event
from games.rules.data_files import Lines

_LINES = data_files.read(__file__, "baseline.toml")
_OPENINGS: Lines = _LINES["openings"]
_REMARKS: Lines = _LINES["remarks"]
_CLOSINGS: Lines = _LINES["closings"]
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
    return rng.choice(fresh or fitting or ["" if spoken else _LINES["greeting"]])


def _appeal(view: View, messages: list[Event], seat: int) -> int:
    speech = " ".join(event.data["text"] for event in messages if event.actor == seat).casefold()
    return len(set(speech.split())) + 10 * (f"player {view.seat}" in speech)


def at_random(view: View, events: Sequence[Event], rng: Random) -> str:
    other = rng.choice(view.others)
    if view.phase == "voting":
        return f"[Vote: {other}]"
    return "" if rng.random() < 0.2 else rng.choice(_OPENINGS + _REMARKS + _CLOSINGS).format(other=other)
