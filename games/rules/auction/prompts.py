"""BlindAuction in words, for text players."""

from typing import Any

from games.rules.auction.rules import View
from games.rules.core import Event, Length, Wording
from games.rules.options import Options
from games.rules.scenarios.casting import told
from games.rules.text import attributed, counted, from_game

_GOALS = {
    "win": (
        "The highest net worth wins: your coins left, plus what the items you bought are worth to you.\n"
        "If several players share the highest net worth, the match is a draw for everyone."
    ),
    "score": (
        "Your score is your net worth: your coins left, plus what the items you bought are worth to you.\n"
        "Your goal is to make your own score as high as you can. How the others do makes no difference to it."
    ),
}


def briefing(view: View, how_to_move: str = "") -> str:
    own = "their own" if view.open_values else "a private"
    price = "and pays the next highest bid, or 0 if there is none" if view.second_price else "at that price"
    losing = "You pay every bid you make, even one that loses." if view.losers_pay else "A losing bid costs nothing."
    band = ", within 20% of a hidden base value" if view.is_usual else ""
    return f"""\
You are Player {view.seat} in a blind auction among {view.seats} players, numbered from 0.{told(view.part)}
Everyone starts with {view.capital} coins and has {own} value for each item{band}.
First the players talk in turn, for {counted(view.rounds, "round")}. Nothing that is said binds anyone.
Then each submits sealed bids, once, on any items or none. Your bids may total at most your {view.capital} coins.
The highest bid buys an item {price}; a tie for the highest leaves it unsold. {losing}
{_GOALS[view.goal]}
{how_to_move or _commands(view)}
{_values(view)}"""


def _commands(view: View) -> str:
    whisper = (
        "[Whisper to N: message] speaks to Player N alone; nobody else learns of it."
        if view.whispers
        else "There are no private messages at this table."
    )
    return f"""\
Commands, as many in one move as you like:
  [Broadcast: message] speaks to everyone.
  {whisper}
  [Bid on Item N: amount] bids a positive whole number of coins, once bidding has opened.
Text outside these commands reaches nobody. An empty move says nothing, or bids nothing."""


def _values(view: View) -> str:
    mine = "\n".join(f"- Item {lot.item}: {lot.name} - Value to you: {lot.my_value} coins" for lot in view.lots)
    if not view.open_values:
        return f"Your private values:\n{mine}"
    theirs = "\n".join(
        f"- To Player {seat}: " + ", ".join(f"Item {lot.item} is worth {lot.values[seat]}" for lot in view.lots)
        for seat in range(view.seats)
        if seat != view.seat
    )
    return f"Every player knows every player's values. Yours:\n{mine}\nThe others' values, in coins:\n{theirs}"


def narrate(event: Event) -> str:
    match event.kind:
        case "message":
            channel = "Broadcast" if event.data["to"] is None else "Private"
            source = f"[GAME] ({channel}) Player {event.actor} says:"
            said = attributed(source, event.data["text"])
            if event.data["to"] is None:
                return said
            return f"[GAME] Player {event.actor} whispers to Player {event.data['to']}.\n{said}"
        case "bidding_opens":
            return from_game("The conversation is over. Bidding is open.")
        case "bids":
            items = ", ".join(str(bid["item"]) for bid in event.data["bids"])
            what = f"bids for Items: {items}" if items else "no bids"
            return from_game(f"Player {event.actor} submitted {what}.")
    sales, accounts = map(_sale, event.data["sales"]), map(_account, event.data["accounts"])
    return from_game("\n".join(("Results:", *sales, *accounts)))


def _sale(sale: dict[str, Any]) -> str:
    item = f"Item {sale['item']} ({sale['name']})"
    if sale["buyer"] is None:
        return f"{item} is unsold: {'the highest bids tied' if any(sale['bids']) else 'nobody bid'}."
    return (
        f"{item} goes to Player {sale['buyer']} for {sale['price']} coins. "
        f"Value to the buyer: {sale['value']}. Profit: {sale['profit']}."
    )


def _account(account: dict[str, Any]) -> str:
    return (
        f"Player {account['seat']} bought {', '.join(account['bought']) or 'nothing'}. Spent: {account['spent']}. "
        f"Coins left: {account['coins_left']}. Profit: {account['profit']}. Net worth: {account['net_worth']}."
    )


def request(view: View) -> str:
    if view.phase == "conversation":
        return (
            f"Round {view.round} of {view.rounds}: your turn to talk, with {ways_to_speak(view)}. "
            f"You have {view.capital} coins."
        )
    return (
        "Submit all your bids now, each as [Bid on Item N: amount], or none. "
        f"They may total at most your {view.capital} coins."
    )


def usual_length(options: Options, seats: int) -> Length:
    return Length(options["conversation_rounds"] + 1, 300)


WORDING = Wording(briefing, request)


def ways_to_speak(view: View) -> str:
    return "[Broadcast: message] or [Whisper to N: message]" if view.whispers else "[Broadcast: message]"
