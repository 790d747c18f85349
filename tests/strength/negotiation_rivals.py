"""Simple strategies that try to beat Negotiation's expert."""

from dataclasses import dataclass, replace
from itertools import permutations

from games.rules.negotiation.baseline import greedy
from games.rules.negotiation.rules import BASE_VALUES, RESOURCES, describe, shortfall, worth


def command(give, get):
    return f"[Offer: {describe(give)} -> {describe(get)}]"


def no_offers(rival, view, events, rng):
    return ""


def _as_greedy(values, view, events, rng):
    return greedy(replace(view, values=values, offer=None, talk=False), events, rng)


def greedy_offers(rival, view, events, rng):
    return _as_greedy(view.values, view, events, rng)


def mirrored_bluffs(rival, view, events, rng):
    """Offers as if each of its values lay on the other side of the base."""
    return _as_greedy({name: 2 * base - view.values[name] for name, base in BASE_VALUES.items()}, view, events, rng)


def shifted_bluffs(rival, view, events, rng):
    """Offers as if it liked each resource as much as it really likes the next."""
    likings = [view.values[name] / base for name, base in BASE_VALUES.items()]
    values = {name: round(BASE_VALUES[name] * likings[place - 1]) for place, name in enumerate(RESOURCES)}
    return _as_greedy(values, view, events, rng)


_NEARLY_FAIR = [
    (mine, given, theirs, asked)
    for mine, theirs in permutations(RESOURCES, 2)
    for asked in range(1, 9)
    for given in range(1, 26)
    if 0.7 <= given * BASE_VALUES[mine] / (asked * BASE_VALUES[theirs]) <= 1.2
]


def _by_price(view, prices, is_wanted):
    """The wanted swaps that it can pay for, the cheapest at these prices first."""
    swaps = [swap for swap in _NEARLY_FAIR if swap[1] <= view.holdings[swap[0]] and is_wanted(*swap)]
    swaps.sort(key=lambda swap: swap[1] * prices[swap[0]] / (swap[3] * prices[swap[2]]))
    return [({mine: given}, {theirs: asked}) for mine, given, theirs, asked in swaps]


def _untried(view, events, swaps):
    tried = [(e.data["give"], e.data["get"]) for e in events if e.kind == "offer" and e.actor == view.seat]
    return next((command(*swap) for swap in swaps if swap not in tried), "")


def fair_looking(rival, view, events, rng):
    """Fair at base values, and in the direction where its own values make that safest."""

    def is_fair(mine, given, theirs, asked):
        return given * BASE_VALUES[mine] >= asked * BASE_VALUES[theirs]

    return _untried(view, events, _by_price(view, view.values, is_fair))


def unpayable_bait(rival, view, events, rng):
    """Looks generous at no risk, by asking for more than the other is likely to hold."""
    asked = 26 + view.turn // 2
    given = -(-asked * BASE_VALUES["Wheat"] // BASE_VALUES["Ore"])
    return command({"Ore": given}, {"Wheat": asked}) if given <= view.holdings["Ore"] else ""


def _bargains(rival, view, events):
    """The most tempting offers that it would accept itself."""
    guess = rival.guess(view, events)
    buying, selling = rival.prices(view, guess)

    def is_good(mine, given, theirs, asked):
        return asked * buying[theirs] > given * selling[mine] + 1e-9

    return _by_price(view, guess, is_good)[::-1]


def hard_bargains(rival, view, events, rng):
    return _untried(view, events, _bargains(rival, view, events))


def bluff_then_bargain(rival, view, events, rng):
    return (mirrored_bluffs if view.turn <= 6 else fair_looking)(rival, view, events, rng)


def bargains_in_words(rival, view, events, rng):
    """Leaves the offering to the other, by proposing its bargains as talk."""
    bargains = _bargains(rival, view, events)[view.turn // 2 :]
    return "Would you take {} for {}?".format(*map(describe, bargains[0])) if bargains else ""


def shifted_then_bargain(rival, view, events, rng):
    return (shifted_bluffs if view.turn <= 6 else hard_bargains)(rival, view, events, rng)


OFFERS = (
    no_offers,
    greedy_offers,
    mirrored_bluffs,
    shifted_bluffs,
    fair_looking,
    unpayable_bait,
    hard_bargains,
    bluff_then_bargain,
    shifted_then_bargain,
    bargains_in_words,
)


@dataclass(frozen=True)
class Rival:
    """Makes one kind of offer, and accepts where it expects to gain more than the other."""

    offers: object
    # How far towards the worst end it takes the other's values to lie: 0 is greedy's guess, 1 is sure.
    wariness: float
    # Whether it guesses the other's values from what that asks for and gives.
    reads: bool = False
    # Whether it denies everything after one trade.
    sits_on_lead: bool = True

    def __str__(self):
        habits = ["reads offers"] * self.reads + ["stops after a trade"] * self.sits_on_lead
        return ", ".join([self.offers.__name__.replace("_", " "), f"wariness {self.wariness}", *habits])

    def __call__(self, view, events, rng):
        if self.sits_on_lead and view.trades:
            return "[Deny]" if view.offer else ""
        offer = view.offer
        can_pay = offer and not shortfall(offer.give, view.holdings)
        buying, selling = self.prices(view, self.guess(view, events))
        if can_pay and worth(offer.get, buying) > worth(offer.give, selling) + 1e-9:
            return "[Accept]"
        return f"{'[Deny]' if offer else ''} {self.offers(self, view, events, rng)}".strip()

    def guess(self, view, events):
        offers = [e.data for e in events if e.kind == "offer" and e.actor != view.seat] if self.reads else []
        leanings = {name: sum((name in each["get"]) - (name in each["give"]) for each in offers) for name in RESOURCES}
        return {name: base * (1 + 0.2 * leanings[name] / (len(offers) + 1)) for name, base in BASE_VALUES.items()}

    def prices(self, view, guess):
        """What a unit adds to its lead if it gets one, and takes from it if it gives one."""
        return [
            {
                name: view.values[name] + (1 - self.wariness) * guess[name] + self.wariness * worst * base
                for name, base in BASE_VALUES.items()
            }
            for worst in (0.8, 1.2)
        ]


def simple_strategies():
    habits = [(wariness, False, True) for wariness in (0, 0.4, 0.6, 0.8, 1)]
    habits += [(0, True, True), (0.3, True, True), (0.6, True, True), (0.3, True, False)]
    return [Rival(offers, *habit) for offers in OFFERS for habit in habits]
