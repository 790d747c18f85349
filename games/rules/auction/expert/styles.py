"""The shape of the expert's bids at each kind of table.

The numbers are in styles.toml. `scripts/strength auction_fit` fits a row of them, and `scripts/strength auction`
measures the result.
"""

from dataclasses import astuple, dataclass

from games.rules import data_files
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


# By the kind of table, then by the number of seats.
STYLES = {
    kind: {int(seats): Style(**numbers) for seats, numbers in rows.items()}
    for kind, rows in data_files.read(__file__, "styles.toml").items()
}
# Coins are short when they cover less than this share of its values.
_SHORT = 0.56


def style_for(view: View) -> Style:
    """Between the rows for the nearest numbers of seats."""
    rows = STYLES[kind_of_table(view)]
    fewer = max(seats for seats in rows if seats <= view.seats)
    more = min(seats for seats in rows if seats >= view.seats)
    part = (view.seats - fewer) / max(1, more - fewer)
    pairs = zip(astuple(rows[fewer]), astuple(rows[more]), strict=True)
    return Style(*(low + (high - low) * part for low, high in pairs))


def kind_of_table(view: View) -> str:
    if view.second_price:
        return f"second_price_{view.goal}"
    if view.losers_pay:
        return f"losers_pay_{view.goal}"
    if view.goal == "score" or view.capital >= _SHORT * sum(lot.my_value or 0 for lot in view.lots):
        return f"first_price_{view.goal}"
    return "first_price_win_short_open" if view.open_values else "first_price_win_short"
