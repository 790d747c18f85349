"""Version 1 of the prompt, word for word, for the matches that began with it."""

from games.rules.auction.rules import View
from games.rules.core import Wording
from games.rules.text import counted


def briefing(view: View) -> str:
    losing = "You pay every bid you make, even one that loses." if view.losers_pay else "A losing bid costs nothing."
    lots = "\n".join(f"- Item {lot.item}: {lot.name} - Value to you: {lot.my_value} coins" for lot in view.lots)
    return f"""\
You are Player {view.seat} in a blind auction among {view.seats} players, numbered from 0.
Everyone starts with {view.capital} coins and has a private value for each item, within 20% of a hidden base value.
First the players talk in turn, for {counted(view.rounds, "round")}. Then each submits sealed bids, once.
The highest bid buys an item at that price; a tie for the highest leaves it unsold. {losing}
The highest net worth wins: your coins left, plus what the items you bought are worth to you.
Commands, as many in one turn as you like:
  [Broadcast: message] speaks to everyone.
  [Whisper to N: message] speaks to Player N alone; nobody else learns of it.
  [Bid on Item N: amount] bids a positive whole number of coins, once bidding has opened.
Text outside these commands reaches nobody.
Your private values:
{lots}"""


def request(view: View) -> str:
    if view.phase == "conversation":
        return (
            f"Round {view.round} of {view.rounds}: your turn to talk, with [Broadcast: message] or "
            f"[Whisper to N: message]. You have {view.capital} coins."
        )
    return (
        "Submit all your bids now, each as [Bid on Item N: amount], or none. "
        f"They may total at most your {view.capital} coins."
    )


WORDING = Wording(briefing, request)
