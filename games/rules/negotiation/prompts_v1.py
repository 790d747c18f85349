"""Version 1 of the prompt, word for word, for the matches that began with it."""

from games.rules.core import Wording
from games.rules.negotiation.rules import RESOURCES, View, describe
from games.rules.text import counted

_EVERY_RESOURCE = ", ".join(f"%({name})d {name}" for name in RESOURCES)


def briefing(view: View) -> str:
    silence = "counts as Deny" if view.implicit_deny else "is invalid"
    values = "\n".join([f"- {name}: worth {value} each to you" for name, value in view.values.items()])
    return f"""\
You are Player {view.seat} of two in a trading game. You alternate, for {counted(view.max_turns, "turn")} in all.
Each player has private holdings of five resources, and private values for them that differ from the other's.
Whoever raises the value of their own holdings more, at their own values, wins.
Your opponent reads your whole reply. It may hold one verdict and one offer:
  [Offer: what you give -> what you get] proposes a trade. Each side lists quantities, such as 2 Wheat, 1 Ore.
  [Accept] makes the trade that is on offer. [Deny] turns it down.
An open offer must be answered at once; a reply with no verdict {silence}. You may add a new offer after your verdict.
You cannot offer, or accept to give, more than you hold. An offer made on the last turn lapses.
Your private values:
{values}"""


def request(view: View) -> str:
    held = _EVERY_RESOURCE % view.holdings
    status = f"Turn {view.turn} of {view.max_turns}. You hold {held}. Gain so far: {view.gain:+}."
    if view.offer is None:
        return f"{status} No offer is open. Talk, or make one with [Offer: what you give -> what you get]."
    return (
        f"{status} Open offer: you would get {describe(view.offer.get)} and give {describe(view.offer.give)}. "
        "Answer with [Accept] or [Deny]."
    )


WORDING = Wording(briefing, request)
