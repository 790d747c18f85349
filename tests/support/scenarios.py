"""Scenarios to test with."""

from random import Random

CAMP = {
    "title": "Camp supplies",
    "story": "Two parties share a campsite for a week.",
    "goods": ["Water", "Firewood", "Food"],
    "roles": [
        {
            "name": "Hikers",
            "brief": "You walk all day in the heat.",
            "holdings": [6, 6, 6],
            "values": [[18, 22], 4, 10],
        },
        {"name": "Anglers", "brief": "Your lake is cold.", "holdings": [6, 6, 6], "values": [4, [18, 22], 10]},
    ],
}
ODD_NAMES = ["Tea (green)", "Rent [monthly]", "水", "Salt and Pepper", "ماء عذب", 'The "B-2" <b>', "Cotton 50%", "A"]
_PLAIN_NAMES = ["Salt", "Tea", "Silk", "Rope", "Fuel", "Maps", "Wax", "Iron"]


def with_goods(goods, seed=0, **fields):
    """Two roles, whose priorities are opposed."""
    return opposed(Random(seed), goods=goods) | fields


def without(scenario, *kinds):
    roles = [{name: value for name, value in role.items() if name not in kinds} for role in scenario["roles"]]
    return scenario | {"roles": roles}


def opposed(rng, kind="mirrored", goods=None):
    """What one role prizes, the other holds cheap. `kind` says how else the goods and the holdings differ."""
    goods = goods or _PLAIN_NAMES[: rng.randint(2, 8)]
    ladder = [round(4 + 26 * place / (len(goods) - 1)) for place in range(len(goods))]
    order = rng.sample(range(len(goods)), len(goods))
    scales = [rng.choice((1, 3, 10, 30)) if kind == "scaled" else 1 for _ in goods]
    roles = []
    for name, own in (("First", ladder), ("Second", ladder[::-1])):
        values = [own[place] * scale for place, scale in zip(order, scales, strict=True)]
        holdings = {
            "mirrored": [8] * len(goods),
            "uneven": [rng.randint(2, 20) for _ in goods],
            "few": [rng.randint(1, 3) for _ in goods],
            "scaled": [120 // scale for scale in scales],
            "one-sided": [10 * (own[place] <= 17) for place in order],
        }[kind]
        ranges = [[value - value // 10, value + value // 10] for value in values]
        roles.append({"name": name, "brief": f"The secret of {name}.", "holdings": holdings, "values": ranges})
    return {"title": "Opposed", "story": "A made-up case.", "goods": goods, "roles": roles}


KINDS = ("mirrored", "uneven", "few", "scaled", "one-sided")
