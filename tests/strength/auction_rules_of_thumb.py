"""Simple bidding strategies, and a search for the ones that do best against experts."""

from dataclasses import dataclass, replace
from random import Random

from tests.strength.arena import play

ORDERS = ("dearest", "dearest", "cheapest", "cheapest", "listed")


class Bidder:
    """Says nothing, and bids its `amounts`."""

    def __call__(self, view, events, rng):
        if view.phase == "conversation":
            return ""
        return as_bids(self.amounts([lot.my_value for lot in view.lots], view.capital))


@dataclass(frozen=True)
class Rule(Bidder):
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
        bids = _scaled([max(0, min(value, int(value * self.low) + self.coins)) for value in values], capital)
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

    def __str__(self):
        spread = [f"{self.low:.0%} of value"] * bool(self.low) + [f"{self.coins} coins"] * bool(self.coins)
        skip = f" after skipping {self.skipped}" if self.skipped and self.order != "listed" else ""
        raised = [f"{self.high:.0%} on {self.count} items, {self.order} first{skip}"] * bool(self.count)
        return f"{self.family}: " + ", then ".join(filter(None, (" + ".join(spread).replace("+ -", "- "), *raised)))


@dataclass(frozen=True)
class Ladder(Bidder):
    """A share of value for each item, dearest first. Hardly simple, but it shows what a closer fit would gain."""

    shares: tuple[float, ...]

    def amounts(self, values, capital):
        bids = [0] * len(values)
        for share, item in zip(self.shares, sorted(range(len(values)), key=lambda item: -values[item]), strict=True):
            bids[item] = int(values[item] * share)
        return _scaled(bids, capital)

    def __str__(self):
        return "a share for each rank: " + ", ".join(f"{share:.0%}" for share in self.shares)


# The best that longer searches have found, by variant. One search is not sure to find them again.
KNOWN_RULES = {
    "BlindAuction-v0": (
        Rule("known", low=0.32, high=0.856, count=5),
        Rule("known", high=0.85, count=5, order="cheapest", skipped=4),
    ),
    "BlindAuction-v0-complex": (Rule("known", high=0.69, count=12, order="cheapest", skipped=9),),
}
KNOWN_LADDERS = {
    "BlindAuction-v0": Ladder((0.88, 0, 0.9, 0.85, 0.53)),
    "BlindAuction-v0-complex": Ladder((0.82, 0.86, 0.83, 0, 0, 0.17, 0.84, 0.8, 0.8, 0.46, 0.68, 0.8)),
}


def _scaled(bids, capital):
    total = sum(bids)
    return [bid * capital // total for bid in bids] if total > capital else bids


def as_bids(amounts):
    return " ".join(f"[Bid on Item {item}: {amount}]" for item, amount in enumerate(amounts) if amount)


def families(items, capital, rng):
    """By family, a function that draws the settings of a `Rule`."""
    draws = {
        "flat share": lambda: {"low": rng.random()},
        "flat coins": lambda: {"coins": rng.randint(1, capital // items)},
        "share less a margin": lambda: {"low": rng.uniform(0.6, 1), "coins": -rng.randint(0, 150)},
        "a few items": lambda: {
            "high": rng.uniform(0.4, 1),
            "count": rng.randint(1, items),
            "order": rng.choice(ORDERS),
            "skipped": rng.choice((0, rng.randrange(items))),
        },
        "spread and top up": lambda: (
            draws["a few items"]() | {"low": rng.random() ** 2 / 2, "coins": rng.randint(0, 30)}
        ),
    }
    return draws


def best_rules(variant, seeds, tries):
    """The best of each family at a first-price table with two experts: a random search, then a climb."""
    matches = (play(variant, ["expert"] * 3, seed, conversation_rounds=0) for seed in seeds)
    tables = [played.steps[-1].ruling.position.state for played in matches]
    hands = [_hand(state, seat) for state in tables for seat in range(3)]
    rng, items, capital = Random(0), len(tables[0].items), tables[0].capital
    draws = families(items, capital, rng)
    best = None
    for family, draw in draws.items():
        effort, last = tries * len(draw()) // 2, best
        best = max((_wins(rule := Rule(family, **draw()), hands, capital), place, rule) for place in range(effort))
        if family == "spread and top up":
            # It holds the family before it, so it starts no worse.
            best = max(best, (last[0], 0, replace(last[2], family=family)), key=lambda each: each[0])
        for _ in range(effort):
            rule = nudged(best[2], draw(), rng)
            best = max(best, (_wins(rule, hands, capital), 0, rule), key=lambda each: each[0])
        yield best[2]
    yield _best_ladder(KNOWN_LADDERS[variant], hands, capital, tries * 5, rng)


def _best_ladder(best, hands, capital, steps, rng):
    most = _wins(best, hands, capital)
    for _ in range(steps):
        reach, changed = rng.choice((0.03, 0.1, 0.5)), rng.choices(range(len(best.shares)), k=2)
        shares = (share + rng.gauss(0, reach) * (rank in changed) for rank, share in enumerate(best.shares))
        ladder = Ladder(tuple(min(1, max(0, share)) for share in shares))
        if (wins := _wins(ladder, hands, capital)) >= most:
            best, most = ladder, wins
    return best


def nudged(rule, other, rng):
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
