"""What there is to gain, for someone who sees both sides' numbers. No bot does."""

from collections.abc import Iterator
from itertools import pairwise, permutations

from games.rules.negotiation.rules import Offer, State

_SIZES_TRIED = 60
_POINTS = 30


def best_trade_left(state: State) -> tuple[Offer, int, int] | None:
    """Of one good for another, from seat 0's side: the one that adds most while both gain, and what each gains."""
    trades = (each for give, get in permutations(state.values[0], 2) for each in _good_for_both(state, give, get))
    return max(trades, key=lambda each: (each[1] + each[2], min(each[1:])), default=None)


def _good_for_both(state: State, give: str, get: str) -> Iterator[tuple[Offer, int, int]]:
    (mine, theirs), held, to_be_had = state.values, state.holdings[0][give], state.holdings[1][get]
    most = min(held, to_be_had * mine[get] // mine[give]) if mine[give] else held
    for given in range(most, max(0, most - _SIZES_TRIED), -1) if mine[get] else ():
        fewest = given * mine[give] // mine[get] + 1
        fair = (given * theirs[give] - 1) // theirs[get] if theirs[get] else to_be_had
        for got in (fewest, min(to_be_had, fair)):
            gains = got * mine[get] - given * mine[give], given * theirs[give] - got * theirs[get]
            if got <= to_be_had and min(gains) > 0:
                yield Offer({give: given}, {get: got}), *gains


def frontier(state: State) -> list[tuple[float, float]]:
    """Pairs of gains, neither a loss, that no trade could better for one side without harm to the other."""
    (mine, theirs), (held, to_be_had) = state.values, state.holdings
    # Seat 1 starts with everything, and passes over first what costs it least for what seat 0 gains.
    corners = [(-sum(held[name] * mine[name] for name in held), sum(held[name] * theirs[name] for name in held))]
    for name in sorted(held, key=lambda name: theirs[name] / (mine[name] or 1e-9)):
        (across, up), units = corners[-1], held[name] + to_be_had[name]
        corners.append((across + units * mine[name], up - units * theirs[name]))

    def height(across: float) -> float:
        spans = ((left, right) for left, right in pairwise(corners) if left[0] <= across <= right[0] > left[0])
        return max((y0 + (y1 - y0) * (across - x0) / (x1 - x0) for (x0, y0), (x1, y1) in spans), default=0)

    crossings = (x0 + (x1 - x0) * y0 / (y0 - y1) for (x0, y0), (x1, y1) in pairwise(corners) if y0 >= 0 > y1)
    farthest = max(0, next(crossings, corners[-1][0]))
    return [(across, max(0, height(across))) for across in (farthest * step / _POINTS for step in range(_POINTS + 1))]
