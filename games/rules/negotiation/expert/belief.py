"""What a seat can infer of its rival's values and holdings."""

from collections.abc import Sequence
from math import ceil, erfc, exp, pi, sqrt
from operator import mul
from statistics import geometric_mean

from games.rules.negotiation.expert.swaps import (
    Prices,
    Proposal,
    Swap,
    direction,
    in_order,
    negated,
    plus,
    priced,
    traded,
    volume,
)
from games.rules.negotiation.rules import BASE_VALUES, USUAL_HOLDINGS, View

_FEWEST_DEALT, _MOST_DEALT = USUAL_HOLDINGS[0], USUAL_HOLDINGS[-1]
# How often a rival's offer or answer has nothing to do with its values.
_WHIM = 0.06
# How often a rival that pleads a shortage could have paid.
_FALSE_EXCUSE = 0.02
# How far its judgement of a trade strays, as a share of all that changes hands.
_SLOPPINESS = 0.008
# A rival offers its better trades: how far towards the ends of their ranges its values lie in one, and the doubt.
_LEANING = 0.5, 0.4
# The same for a wary rival, which offers only its very best.
_WARY_LEANING = 0.8, 0.4
# In a scenario nothing is known of the rival's values, so they may lie this share away from a guess.
_OPEN_MIND = 0.9
# How far that guess follows the seat's own values, from 0 to 1.
_LIKENESS = 0.3
# The rival may have been dealt this many times as much of a good.
_MORE_STOCK = 2


def below(score: float) -> float:
    """The chance that a standard normal number is below this."""
    return erfc(-score / sqrt(2)) / 2


def _density(score: float) -> float:
    return exp(-score * score / 2) / sqrt(2 * pi)


def _guessed_values(own: Swap) -> Prices:
    """Between the seat's own value and a usual one: goods may differ in scale, and priorities may be opposed."""
    usual = geometric_mean([value for value in own if value] or [1])
    return [usual * (value / usual) ** _LIKENESS if value else usual for value in own]


def _guessed_stock(view: View, kind: int, own_deal: int) -> int:
    """The most that a scenario's rival is taken to have been dealt."""
    values, start = in_order(view.goods, view.values), plus(in_order(view.goods, view.holdings), negated(traded(view)))
    guessed = _guessed_values(values)
    worth_of_a_stock = max(map(mul, start, guessed))
    return ceil(_MORE_STOCK * (own_deal or max(1, worth_of_a_stock / guessed[kind])))


class Values:
    """The rival's values, as a joint normal distribution that is refitted after each piece of evidence."""

    def __init__(self, view: View) -> None:
        self.centre: Prices
        self.spread: Prices
        if view.rival:
            self.centre = in_order(view.goods, view.rival.values)
            self.spread = [0 for _ in view.goods]
        elif view.part:
            self.centre = _guessed_values(in_order(view.goods, view.values))
            self.spread = [_OPEN_MIND * centre for centre in self.centre]
        else:
            # A given deal may leave the usual ranges. Its own value is then the seat's best guess.
            own = view.values
            self.centre = tuple(b if abs(own[name] - b) <= b // 5 else own[name] for name, b in BASE_VALUES.items())
            self.spread = [centre // 5 for centre in self.centre]
        self.mean = [float(centre) for centre in self.centre]
        kinds = range(len(view.goods))
        self._covariance = [[s * (s + 1) / 3 if i == j else 0.0 for j in kinds] for i, s in enumerate(self.spread)]

    def variance(self, swap: Swap) -> float:
        return max(0, sum([n * priced(swap, row) for n, row in zip(swap, self._covariance, strict=True) if n]))

    def least(self, swap: Swap, caution: float = 1) -> float:
        """The swap at the rival's values, if they lie this far towards the ends that are worst for the seat."""
        return priced(swap, self.centre) - caution * volume(swap, self.spread)

    def learn_liking(self, swap: Swap, demand: float, if_liked: float, if_not: float) -> float:
        """From a deed that has these chances if the rival would gain `demand`, and if not. Gives the first's odds."""
        score, width = self._liking(swap, demand, self.variance(swap))
        chance = if_not + (if_liked - if_not) * below(score)
        slope = (if_liked - if_not) * _density(score) / (width * chance)
        self._refit(swap, -slope, max(0, slope * slope + slope * score / width))
        return below(score)

    def learn_leaning(self, swap: Swap, leaning: float, doubt: float) -> None:
        """The rival chose this direction of trade over the others."""
        if reach := volume(swap, self.spread):
            width = self.variance(swap) + (doubt * reach) ** 2
            self._refit(swap, (self.least(swap, leaning) - priced(swap, self.mean)) / width, 1 / width)

    def if_offered(self, swap: Swap, demand: float) -> tuple[float, float, float]:
        """The chance that the rival gains `demand`; and if it does, its gain's mean and variance."""
        variance = self.variance(swap)
        score, width = self._liking(swap, demand, variance)
        score = max(score, -6)
        chance = below(score)
        pull = _density(score) / chance
        gain = variance / width * pull - priced(swap, self.mean)
        return chance, gain, max(0, variance - (variance / width) ** 2 * pull * (pull + score))

    def _liking(self, swap: Swap, demand: float, variance: float) -> tuple[float, float]:
        width = sqrt(variance + (_SLOPPINESS * volume(swap, self.centre)) ** 2 + 0.1)
        return (-priced(swap, self.mean) - demand - 0.5) / width, width

    def _refit(self, swap: Swap, shift: float, shrink: float) -> None:
        along = [priced(swap, row) for row in self._covariance]
        for i, each in enumerate(along):
            centre, spread = self.centre[i], self.spread[i]
            self.mean[i] = min(centre + spread, max(centre - spread, self.mean[i] + shift * each))
            scaled = shrink * each
            self._covariance[i] = [c - scaled * other for c, other in zip(self._covariance[i], along, strict=True)]


class Stock:
    """What the rival holds of one resource: weights for the amounts that it may hold now."""

    def __init__(self, fewest: int, most: int) -> None:
        step = max(1, (most - fewest) // (_MOST_DEALT - _FEWEST_DEALT))
        self._weights = dict.fromkeys(range(fewest, most + 1, step), 1.0)
        self._chances: dict[int, float] = {}

    def has(self, quantity: int) -> float:
        if quantity not in self._chances:
            enough = sum([weight for held, weight in self._weights.items() if held >= quantity])
            self._chances[quantity] = enough / sum(self._weights.values())
        return self._chances[quantity]

    def amount(self, chance: float) -> int:
        """The most that it holds with this chance."""
        left = chance * sum(self._weights.values()) - 1e-9
        for held in reversed(self._weights):
            left -= self._weights[held]
            if left <= 0:
                break
        return max(0, held)

    def lose(self, quantity: int) -> None:
        self._weights = {held - quantity: weight for held, weight in self._weights.items()}
        self._chances = {}

    def doubt(self, quantity: int, factor: float) -> None:
        self._weights = {held: w * factor if held >= quantity else w for held, w in self._weights.items()}
        self._chances = {}


class Belief:
    def __init__(self, view: View, net: Swap, seen: Sequence[Proposal], memory: int) -> None:
        """`net` is all the trades so far. It reasons from the last `memory` proposals, and from all it was told."""
        self.values = Values(view)
        # If the rival is wary, so that its denials tell nothing.
        self.feared = Values(view)
        # What the rival takes the seat's values to be, unless it is wary.
        self._base = in_order(view.goods, BASE_VALUES) if view.rival and not view.part else self.values.centre
        self._is_contest = view.goal == "win"
        since = _traded_since(seen, len(net))
        first = max(0, len(seen) - memory)
        self.stocks = [_stock(view, kind, got, seen[first:], since[first:]) for kind, got in enumerate(net)]
        for proposal, later in zip(seen, since, strict=True):
            for kind in proposal.lacked if proposal.was_taken is False else ():
                self.stocks[kind].doubt(proposal.swap[kind] - later[kind], _FALSE_EXCUSE)
        directions = set()
        for proposal, later in zip(seen[first:], since[first:], strict=True):
            swap = proposal.swap
            if not proposal.is_mine:
                if direction(swap) not in directions:
                    self.values.learn_leaning(swap, *_LEANING)
                    self.feared.learn_leaning(swap, *_WARY_LEANING)
                directions.add(direction(swap))
                self.values.learn_liking(swap, self.demand(swap), 1, _WHIM)
            elif proposal.was_taken:
                self.values.learn_liking(swap, self.demand(swap), 1, _WHIM)
            elif proposal.was_taken is not None and not proposal.lacked:
                self._learn_from_denial(swap, later)

    def demand(self, swap: Swap) -> float:
        """The gain that the rival wants from a trade: in a contest, more than it takes the seat's to be."""
        return max(0, priced(swap, self._base)) * (1 if self._is_contest else 0.2)

    def can_pay(self, swap: Swap) -> float:
        chance = 1.0
        for stock, quantity in zip(self.stocks, swap, strict=True):
            if quantity > 0:
                chance *= stock.has(quantity)
        return chance

    def _learn_from_denial(self, swap: Swap, later: Swap) -> None:
        """Either the rival did not like it, or it had too little."""
        needed = {kind: swap[kind] - later[kind] for kind, quantity in enumerate(swap) if quantity > 0}
        could_pay = 1 - _WHIM
        for kind, quantity in needed.items():
            could_pay *= self.stocks[kind].has(quantity)
        liked = self.values.learn_liking(swap, self.demand(swap), 1 - could_pay, 1)
        for kind, quantity in needed.items():
            if 0 < (has := self.stocks[kind].has(quantity)) < 1:
                self.stocks[kind].doubt(quantity, 1 - liked * could_pay / has)


def go_in_a_circle(offers: Sequence[Swap], prices: Prices) -> bool:
    """Whether they show a liking for wood over ore, say, and for ore over wood. Then some of them are bluffs."""
    worths = ([n * price for n, price in zip(swap, prices, strict=True)] for swap in offers)
    likings = {(worth.index(min(worth)), worth.index(max(worth))) for worth in worths}
    for _ in prices:
        liked = {more for more, _ in likings}
        likings = {(more, less) for more, less in likings if less in liked}
    return bool(likings)


def _traded_since(seen: Sequence[Proposal], kinds: int) -> list[Swap]:
    """For each proposal, what the seat has got since just before it."""
    since, total = [], (0,) * kinds
    for proposal in reversed(seen):
        if proposal.was_taken:
            total = plus(total, proposal.swap)
        since.append(total)
    return since[::-1]


def _stock(view: View, kind: int, got: int, seen: Sequence[Proposal], since: Sequence[Swap]) -> Stock:
    if view.rival:
        held = view.rival.holdings[view.goods[kind]]
        return Stock(held, held)
    shown = [
        each.swap[kind] - later[kind]
        for each, later in zip(seen, since, strict=True)
        if each.was_taken or not each.is_mine
    ]
    own_deal = view.holdings[view.goods[kind]] - got
    if view.part:
        fewest = max(0, -got, *shown)
        return Stock(fewest, max(fewest, _guessed_stock(view, kind, own_deal) - got))
    fewest = max(0, min(_FEWEST_DEALT, own_deal) - got, *shown)
    return Stock(fewest, max(fewest, max(_MOST_DEALT, own_deal) - got))
