"""Negotiation in words, for text players."""

from games.rules.core import Event, Length, Wording
from games.rules.negotiation.rules import BASE_VALUES, Bundle, Exchange, Hand, View, describe
from games.rules.options import Options
from games.rules.scenarios.casting import told
from games.rules.text import attributed, counted, from_game

_BASES = ", ".join(f"{name} {value}" for name, value in BASE_VALUES.items())
_GOALS = {
    "win": "Whoever raises the value of their own holdings more, at their own values, wins. Equal gains are a draw.",
    "score": (
        "Your score is the rise in the value of your own holdings, at your own values.\n"
        "Your goal is to make your own score as high as you can. How the other player does makes no difference to it."
    ),
}


def briefing(view: View, how_to_move: str = "") -> str:
    silence = "counts as Deny" if view.implicit_deny else "is invalid"
    own, known = (
        ("their own", "You know your opponent's holdings and values, and they know yours.")
        if view.rival
        else ("a private", "You know neither your opponent's holdings nor their values, and they do not know yours.")
    )
    turns = counted(view.max_turns, "turn")
    return f"""\
You are Player {view.seat} of two in a trading game. You alternate, for {turns} in all.{told(view.part)}
{_numbers(view, own)}
{known}
{_GOALS[view.goal]}
{how_to_move or _commands(view)}
An open offer must be answered at once; a move with no verdict {silence}.
You may counter: give your verdict, then a new offer, in the same move.
You cannot offer, or accept to give, more than you hold. An offer made on the last turn lapses.
{_values(view)}"""


def _numbers(view: View, own: str) -> str:
    if not view.is_usual:
        return f"The resources are {', '.join(view.goods)}. Each player has {own} value for each."
    return (
        f"Each player starts with 5 to 25 of each of five resources, and has {own} value for each.\n"
        f"The base values are {_BASES}. Each player's values are within ±20% of them."
    )


def _every(holdings: Bundle) -> str:
    return ", ".join([f"{quantity} {name}" for name, quantity in holdings.items()])


def _commands(view: View) -> str:
    heard = (
        "Your opponent reads your whole move. Beside talk, it"
        if view.talk
        else "There is no talk: only offers and verdicts reach your opponent. A move"
    )
    example = f"2 {view.goods[0]}, 1 {view.goods[-1]}"
    return f"""\
{heard} may hold one verdict and one offer:
  [Offer: what you give -> what you get] proposes a trade. Each side lists quantities, such as {example}.
  [Accept] makes the trade that is on offer. [Deny] turns it down."""


def _values(view: View) -> str:
    mine = "\n".join([f"- {name}: worth {value} each to you" for name, value in view.values.items()])
    if view.rival is None:
        return f"Your private values:\n{mine}"
    theirs = ", ".join(f"{name} {value}" for name, value in view.rival.values.items())
    held = _every(_held_at_the_start(view.rival, view))
    return f"Your values:\n{mine}\nYour opponent's values are {theirs}.\nYour opponent starts with {held}."


def _held_at_the_start(rival: Hand, view: View) -> Bundle:
    """The briefing must read the same on every turn."""
    trades = view.exchanges
    return {
        name: held + sum(trade.get.get(name, 0) - trade.give.get(name, 0) for trade in trades)
        for name, held in rival.holdings.items()
    }


def narrate(event: Event) -> str:
    data, actor = event.data, event.actor
    match event.kind:
        case "message":
            return attributed(f"[Player {actor}]", data["text"])
        case "offer":
            return f"[GAME] Player {actor} offers to give {describe(data['give'])} and get {describe(data['get'])}."
        case "accepted":
            return f"[GAME] Player {actor} accepted, and gave {describe(data['get'])} for {describe(data['give'])}."
        case "denied":
            return f"[GAME] Player {actor} denied the offer."
    return from_game("No turn is left to answer that offer, so it lapses.")


def status(view: View) -> str:
    held = _every(view.holdings)
    theirs = f" Your opponent holds {_every(view.rival.holdings)}." if view.rival else ""
    return f"Turn {view.turn} of {view.max_turns}. You hold {held}. Gain so far: {view.gain:+}.{theirs}"


def open_offer(offer: Exchange) -> str:
    return f"Open offer: you would get {describe(offer.get)} and give {describe(offer.give)}."


def request(view: View) -> str:
    if view.offer is None:
        otherwise = "Talk" if view.talk else "Pass with an empty move"
        return f"{status(view)} No offer is open. {otherwise}, or make one with [Offer: what you give -> what you get]."
    return f"{status(view)} {open_offer(view.offer)} Answer with [Accept] or [Deny]; you may add a counter-offer."


def usual_length(options: Options, seats: int) -> Length:
    return Length(options["max_turns"] / seats, 250 if options["talk"] else 90)


WORDING = Wording(briefing, request)
