"""The shape of the expert's bids at each kind of table.

The rows were fitted by simulation, to hold the best of some hundreds of simple strategies to as little as possible
while still beating `bot:greedy`. `scripts/strength auction` measures the result.
"""

from dataclasses import astuple, dataclass

from games.rules.auction.rules import View


@dataclass(frozen=True, slots=True)
class Style:
    # Its boldest bid, as a share of value, and how far below that it may fall by chance.
    top: float
    jitter: float
    # The most that its smallest bid may be, as a share of value.
    floor: float
    # The higher, the fewer items get bold bids.
    steep: float
    # How surely the valuable items are the ones that get them.
    tilt: float
    # How sparing it is even with coins to spare, and how bold its boldest bid stays when they are short (0 to 1).
    thrift: float
    nerve: float
    # How much it discounts the part of a value that is unusually high.
    taper: float
    # How much larger a share it bids on its dearer items than on its cheaper ones.
    slope: float = 0
    # Above 0, it contests only some of the items, or none; the higher, the fewer.
    focus: float = 0
    # Where values are open: how much it prefers the items that it values more than its rivals do, and the most that it
    # takes an item to be worth, as a multiple of the highest rival value.
    edge: float = 3.5
    margin: float = 1.06


# By the number of seats.
_FIRST_PRICE_WIN = {
    3: Style(0.868, 0.02, 0.04, 2.9, 2.8, 0, 0.04, 0.09, slope=0.011),
    4: Style(0.885, 0.02, 0.05, 2.7, 2, 0, 0.21, 0.02),
    7: Style(0.94, 0, 0.06, 1.7, 2.6, 0, 0.39, 0.02),
    15: Style(0.963, 0.01, 0.09, 2.4, 2.1, 0, 0.58, 0.01),
}
_FIRST_PRICE_WIN_SHORT = {
    3: Style(0.766, 0.025, 0.036, 2.8, 0.05, 0.006, 0.71, 0.03, slope=0.069),
    4: Style(0.84, 0.03, 0.01, 4, 0.2, 0, 0.98, 0.02),
    7: Style(0.947, 0.04, 0.04, 4.9, 0.5, 0, 0.92, 0.05),
    15: Style(0.959, 0.01, 0.01, 6.9, 0.8, 0.01, 0.91, 0.01),
}
_FIRST_PRICE_WIN_SHORT_OPEN = {
    3: Style(0.886, 0.04, 0.04, 3.8, 0, 0, 0.54, 0.03, edge=3.4, margin=0.96),
    6: Style(0.978, 0.01, 0.04, 8.2, 0, 0, 0.9, 0.03, edge=10.5, margin=0.96),
    15: Style(0.991, 0.01, 0.1, 14, 0.2, 0, 0.59, 0.03, edge=18.8, margin=1),
}
_FIRST_PRICE_SCORE = {
    3: Style(0.852, 0.02, 0.26, 1.8, 2.3, 0, 0.46, 0.09),
    6: Style(0.937, 0.01, 0.17, 5, 0.7, 0, 0.59, 0.08),
    15: Style(0.974, 0.01, 0.15, 11, 0.8, 0, 0.51, 0.04),
}
_SECOND_PRICE_WIN = {
    3: Style(1, 0, 0.02, 2.3, 0.3, 0, 0.32, 0),
    6: Style(1, 0, 0.02, 6, 0.3, 0, 0.93, 0),
    15: Style(1, 0, 0.03, 10.8, 0.6, 0, 0.74, 0),
}
_SECOND_PRICE_SCORE = {
    3: Style(1, 0, 0.12, 2.7, 0.5, 0, 0.34, 0),
    6: Style(1, 0, 0.15, 11.4, 0.3, 0, 0.59, 0),
    15: Style(1, 0, 0.11, 15.9, 0.4, 0, 0.83, 0),
}
_LOSERS_PAY_WIN = {
    3: Style(1, 0.02, 0.25, 1.4, 0.6, 0, 0.97, 0.06, focus=0.9),
    6: Style(0.952, 0.03, 0.04, 0.6, 1.2, 0.04, 0.95, 0.02, focus=1.6),
    15: Style(0.942, 0, 0, 0.4, 2, 0.01, 1, 0, focus=1),
}
_LOSERS_PAY_SCORE = {
    3: Style(0.984, 0.02, 0, 2.4, 0.1, 0.66, 1, 0.18),
    6: Style(0.995, 0, 0, 5.8, 0.2, 0.73, 0.99, 0.06),
    15: Style(0.993, 0, 0, 15.8, 0.1, 0.66, 0.99, 0.01),
}
# Coins are short when they cover less than this share of its values.
_SHORT = 0.56


def style_for(view: View) -> Style:
    """Between the rows for the nearest numbers of seats."""
    rows = _rows(view)
    fewer = max(seats for seats in rows if seats <= view.seats)
    more = min(seats for seats in rows if seats >= view.seats)
    part = (view.seats - fewer) / max(1, more - fewer)
    pairs = zip(astuple(rows[fewer]), astuple(rows[more]), strict=True)
    return Style(*(low + (high - low) * part for low, high in pairs))


def _rows(view: View) -> dict[int, Style]:
    is_contest = view.goal == "win"
    if view.second_price:
        return _SECOND_PRICE_WIN if is_contest else _SECOND_PRICE_SCORE
    if view.losers_pay:
        return _LOSERS_PAY_WIN if is_contest else _LOSERS_PAY_SCORE
    if not is_contest:
        return _FIRST_PRICE_SCORE
    if view.capital >= _SHORT * sum(lot.my_value or 0 for lot in view.lots):
        return _FIRST_PRICE_WIN
    return _FIRST_PRICE_WIN_SHORT_OPEN if view.open_values else _FIRST_PRICE_WIN_SHORT
