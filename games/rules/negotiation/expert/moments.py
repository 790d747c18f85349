"""The moments that decided a Negotiation, in words to one seat."""

from collections.abc import Iterator, Sequence

from games.rules.core import Decision
from games.rules.negotiation.rules import Move, View, describe, shortfall, worth
from games.rules.review import Comparison, Moment

_FEWEST, _MOST = 2, 3
_LEAST_LOSS = 1
# A third moment needs this share of the final margin to have hung on it.
_SLIGHT = 0.2

Weighed = tuple[float, Moment]


def moments(decisions: Sequence[Decision[View, Move]], comparisons: Sequence[Comparison], last: View) -> list[Moment]:
    """The weightiest trades and misses, one to a turn. A match with too few of those turned on what was denied."""
    trades = list(_trades(decisions, last))
    # What really came of a turn says more than what might have.
    misses = [
        each for each in _misses(decisions, comparisons) if all(each[1].decision != t.decision for _, t in trades)
    ]
    chosen: dict[int, Moment] = {}
    margin = last.gains_by_turn[0][-1] - last.gains_by_turn[1][-1] if last.goal == "win" and last.gains_by_turn else 0
    for weight, moment in sorted([*trades, *misses], key=lambda each: -each[0]):
        if len(chosen) < _FEWEST or weight >= _SLIGHT * abs(margin):
            chosen.setdefault(moment.decision, moment)
    for _, moment in sorted(_denials(decisions, comparisons), key=lambda each: -each[0]):
        if len(chosen) < _FEWEST:
            chosen.setdefault(moment.decision, moment)
    turns = (decisions[place].view.turn for place in chosen)
    return [
        Moment(each.decision, f"Turn {turn}: {each.text}") for turn, each in zip(turns, chosen.values(), strict=True)
    ][:_MOST]


def _denials(decisions: Sequence[Decision[View, Move]], comparisons: Sequence[Comparison]) -> Iterator[Weighed]:
    """By what the trade would have gained or cost the seat."""
    for each in comparisons:
        view, own = decisions[each.decision].view, decisions[each.decision].move.offer
        following = decisions[each.decision + 1].view if each.decision + 1 < len(decisions) else None
        if view.offer and each.played == each.advised == "Deny":
            if not shortfall(view.offer.give, view.holdings):
                terms = f"{describe(view.offer.get)} for your {describe(view.offer.give)}"
                text = f"You denied {terms}, as the expert would have. {each.comment}"
                yield abs(view.offer.worth or 0), Moment(each.decision, text)
        elif own and each.played not in ("Accept", "Deny") and following and following.trades == view.trades:
            gain = worth(own.get, view.values) - worth(own.give, view.values)
            text = f"Your rival denied your offer of {each.played}. It would have been worth {gain:+} to you."
            yield abs(gain), Moment(each.decision, text)


def _trades(decisions: Sequence[Decision[View, Move]], last: View) -> Iterator[Weighed]:
    places = {decision.view.turn: place for place, decision in enumerate(decisions)}
    has_contest = last.goal == "win" and last.gains_by_turn and last.seat is not None
    ahead, behind = (last.gains_by_turn[::-1] if last.seat else last.gains_by_turn) if has_contest else ((), ())
    leads = [own - other for own, other in zip(ahead, behind, strict=True)]
    settled = _settled(leads)
    for trade, exchange in zip(last.trades, last.exchanges, strict=True):
        turn, is_mine, gain = trade.turn, trade.proposer == last.seat, exchange.worth or 0
        if turn - is_mine not in places:
            continue
        deed = "Your rival accepted your offer of" if is_mine else "You accepted, and gave"
        text = f"{deed} {describe(exchange.give)} for {describe(exchange.get)}. It was worth {gain:+} to you"
        weight: float = abs(gain)
        if leads:
            swing = leads[turn] - leads[turn - 1]
            text += f" and, as it turned out, {gain - swing:+} to your rival"
            weight = abs(swing)
        if turn == settled:
            text += f", and from then on you were {'ahead' if leads[-1] > 0 else 'behind'}"
            weight = float("inf")
        yield weight, Moment(places[turn - is_mine], f"{text}.")


def _settled(leads: Sequence[int]) -> int | None:
    """The turn from which the winner was always ahead."""
    if not leads or not leads[-1]:
        return None
    return 1 + max(turn for turn, lead in enumerate(leads) if lead * leads[-1] <= 0)


def _misses(decisions: Sequence[Decision[View, Move]], comparisons: Sequence[Comparison]) -> Iterator[Weighed]:
    for each in comparisons:
        if (each.loss or 0) < _LEAST_LOSS:
            continue
        offer = decisions[each.decision].view.offer
        if offer and each.played in ("Accept", "Deny"):
            did, would = ("accepted", "denied") if each.played == "Accept" else ("denied", "accepted")
            text = f"You {did} {describe(offer.get)} for your {describe(offer.give)}; the expert would have {would} it."
        else:
            did, would = (
                "made no offer" if terms == "No offer" else f"offered {terms}" for terms in (each.played, each.advised)
            )
            text = f"You {did}; the expert would have {would}."
        yield each.loss or 0, Moment(each.decision, f"{text} {each.comment}")
