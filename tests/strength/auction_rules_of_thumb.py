"""Simple bidding strategies, and a search for the ones that do best against experts."""

from dataclasses import dataclass, replace
from random import Random

from tests.strength.arena import play

ORDERS = ("dearest", "dearest", "cheapest", "listed")


@dataclass(frozen=True)
class Rule:
    """Spreads `low` of value plus `coins` over every item, then raises `count` of them to `high` of value."""

    family: str
    low: float = 0
    coins: int = 0
    high: float = 0
    count: int = 0
    order: str = "dearest"
    # How many of the first in that order go to the back.
    skipped: int = 0

    def amounts(self, values, capital):
        bids = [min(value, int(value * self.low) + self.coins) for value in values]
        if (total := sum(bids)) > capital:
            bids = [bid * capital // total for bid in bids]
        left = capital - sum(bids)
        for item in self._in_order(values)[: self.count]:
            more = max(0, min(left, int(values[item] * self.high) - bids[item]))
            bids[item] += more
            left -= more
        return bids

    def _in_order(self, values):
        if self.order == "listed":
            return range(len(values))
        items = sorted(range(len(values)), key=values.__getitem__, reverse=self.order != "cheapest")
        return items[self.skipped :] + items[: self.skipped]

    def __call__(self, view, events, rng):
        if view.phase == "conversation":
            return ""
        return as_bids(self.amounts([lot.my_value for lot in view.lots], view.capital))

    def __str__(self):
        spread = [f"{self.low:.0%} of value"] * bool(self.low) + [f"{self.coins} coins"] * bool(self.coins)
        skip = f" after skipping {self.skipped}" if self.skipped and self.order != "listed" else ""
        raised = [f"{self.high:.0%} on {self.count} items, {self.order} first{skip}"] * bool(self.count)
        return f"{self.family}: " + ", then ".join(filter(None, (" + ".join(spread), *raised)))


def as_bids(amounts):
    return " ".join(f"[Bid on Item {item}: {amount}]" for item, amount in enumerate(amounts) if amount)


def best_rules(variant, seeds, tries, level="expert"):
    """The best of each family at a first-price table with two bots: a random search, then a climb."""
    matches = (play(variant, [level] * 3, seed, conversation_rounds=0) for seed in seeds)
    tables = [played.steps[-1].ruling.position.state for played in matches]
    hands = [_hand(state, seat) for state in tables for seat in range(3)]
    rng, items, capital = Random(0), len(tables[0].items), tables[0].capital
    draws = {
        "flat share": lambda: {"low": rng.random()},
        "flat coins": lambda: {"coins": rng.randint(1, capital // items)},
        "a few items": lambda: {
            "high": rng.uniform(0.4, 1),
            "count": rng.randint(1, items),
            "order": rng.choice(ORDERS),
            "skipped": rng.randrange(items) // 2,
        },
        "spread and top up": lambda: (
            draws["a few items"]() | {"low": rng.random() ** 2 / 2, "coins": rng.randint(0, 30)}
        ),
    }
    best = None
    for family, draw in draws.items():
        effort, last = tries * len(draw()) // 2, best
        best = max((_wins(rule := Rule(family, **draw()), hands, capital), place, rule) for place in range(effort))
        if family == "spread and top up":
            # It holds the family before it, so it starts no worse.
            best = max(best, (last[0], 0, replace(last[2], family=family)), key=lambda each: each[0])
        for _ in range(effort):
            rule = _nudged(best[2], draw(), rng)
            best = max(best, (_wins(rule, hands, capital), 0, rule), key=lambda each: each[0])
        yield best[2]


def _nudged(rule, other, rng):
    name = rng.choice(list(other))
    old, new = getattr(rule, name), other[name]
    return replace(rule, **{name: old + (new - old) / 4 if isinstance(new, float) else new})


def _hand(state, seat):
    """Its values, and for each item the rivals' highest bid and what that would gain each of them."""
    rivals = [rival for rival in range(3) if rival != seat]
    lots = []
    for item in range(len(state.items)):
        bids = [state.bids[rival][item] for rival in rivals]
        gains = [(state.values[rival][item] - bid) * (bid > min(bids)) for rival, bid in zip(rivals, bids, strict=True)]
        lots.append((max(bids), *gains))
    return state.values[seat], lots


def _wins(rule, hands, capital):
    """A shortcut for the search alone. Every figure that is reported comes from the referee."""
    wins = 0
    for values, lots in hands:
        mine = first = second = 0
        for value, bid, (top, to_first, to_second) in zip(values, rule.amounts(values, capital), lots, strict=True):
            if bid > top:
                mine += value - bid
            elif bid < top:
                first += to_first
                second += to_second
        wins += mine > max(first, second)
    return wins
