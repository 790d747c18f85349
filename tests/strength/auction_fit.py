"""Fits one row of the auction expert's styles.toml, and compares it with the shipped row on deals that it never saw.

Objective: the lowest `Trial.cost`, which is what the best of some hundreds of simple rules gains over the style at a
table of that style, less a quarter of what the style gets against `bot:greedy`. Both are shares of the wins, or profit
where the goal is a score. Nobody talks.

Search: the cross-entropy method, from the middle of each number's range. Each generation draws styles around the last
one's best quarter, and the rules that do best against it breed new ones, so the style cannot just learn a fixed set.

The shipped rows came from searches with the same aim, whose settings were not kept, so no fit repeats their digits.
"""

from argparse import ArgumentParser
from dataclasses import asdict, fields
from pathlib import Path
from random import Random
from statistics import fmean, pstdev

import numpy as np

from games.rules.auction import GAME
from games.rules.auction.baseline import greedy
from games.rules.auction.expert import styles
from games.rules.auction.expert.bidding import choose_bids
from games.rules.auction.expert.styles import STYLES, Style, kind_of_table
from games.rules.cast import Level
from games.rules.referee import Referee
from tests.strength.auction import COMPLEX, FIRST_SEARCH_SEED, STANDARD, report
from tests.strength.auction_rules_of_thumb import KNOWN_RULES, Rule, as_bids, families, nudged

FILE = Path(styles.__file__).with_name("styles.toml")
# The table at which each kind is fitted.
TABLES = {
    "first_price_win": (STANDARD, {}),
    "first_price_win_short": (COMPLEX, {}),
    "first_price_win_short_open": (COMPLEX, {"open_values": True}),
    "first_price_score": (STANDARD, {"goal": "score"}),
    "second_price_win": (STANDARD, {"price": "second"}),
    "second_price_score": (STANDARD, {"price": "second", "goal": "score"}),
    "losers_pay_win": (STANDARD, {"losing_bids": "forfeited"}),
    "losers_pay_score": (STANDARD, {"losing_bids": "forfeited", "goal": "score"}),
}
_GREEDY_WEIGHT = 0.25
_SMALLEST_SPREAD = 0.02


def ranges(kind, seats):
    """The lowest and highest value of each number. One that plays no part at this kind of table is held still."""
    usual = {"top": (0.6, 1), "jitter": (0, 0.1), "floor": (0, 0.4), "steep": (0.2, 3 + seats), "tilt": (0, 4)}
    usual |= {"thrift": (0, 0.8), "nerve": (0, 1), "taper": (0, 0.25), "slope": (0, 0.1)}
    if kind.startswith("second_price"):
        return usual | {"top": (1, 1), "jitter": (0, 0), "taper": (0, 0), "slope": (0, 0)}
    if kind.endswith("open"):
        return usual | {"taper": (0, 0), "edge": (0, 20), "margin": (0.9, 1.2)}
    return usual | {"focus": (0, 2)} if kind == "losers_pay_win" else usual


class Trial:
    """Styles and rules on a fixed set of deals. Bids are arrays by deal, seat and item."""

    def __init__(self, kind, seats, seeds, rules=300):
        variant, options = TABLES[kind]
        referee = Referee.of(variant, {**options, "conversation_rounds": 0})
        self.kind, self.seats, self._rng = kind, seats, Random(seeds[0])
        self.states = [referee.start(seats, referee.deal(seats, seed)).state for seed in seeds]
        self._views = [[GAME.view(state, seat) for seat in range(seats)] for state in self.states]
        self._values = np.array([state.values for state in self.states], np.float32)
        self._greedy = self._each(lambda view: _amounts(view, greedy(view, (), self._rng)))
        self._draws = families(len(self.states[0].items), self.states[0].capital, self._rng)
        self._rules, self._rule_bids = [], np.empty((0, *self._values.shape), np.float32)
        drawn = self._rng.choices(list(self._draws), [1, 1, 1, 4, 4], k=rules)
        self._add([*KNOWN_RULES[variant], *(Rule(family, **self._draws[family]()) for family in drawn)])

    def _each(self, bids_of):
        return np.array([[bids_of(view) for view in views] for views in self._views], np.float32)

    def _add(self, rules):
        capital = self.states[0].capital
        bids = [[[rule.amounts(row, capital) for row in state.values] for state in self.states] for rule in rules]
        self._rules += rules
        self._rule_bids = np.concatenate([self._rule_bids, np.array(bids, np.float32)])

    def bids(self, style, luck):
        """Styles that are given the same `luck` get the same random draws, so that less noise comes between them."""
        rng = Random(luck)
        return self._each(lambda view: _bids(view, self.kind, style, rng))

    def results(self, challengers, field):
        """Each challenger's mean result, in each seat of the field in turn. Reported figures come from the referee."""
        table, totals = self.states[0], np.zeros(len(challengers))
        for seat in range(self.seats):
            mine, theirs = challengers[:, :, seat], np.delete(field, seat, axis=1)
            second, top = np.sort(theirs, axis=1)[:, -2:].swapaxes(0, 1)
            my_price, their_price = (top, np.maximum(second, mine)) if table.second_price else (mine, top)
            profit = ((mine > top) * (self._values[:, seat] - my_price * (not table.losers_pay))).sum(axis=-1)
            profit -= mine.sum(axis=-1) * table.losers_pay
            if table.goal == "score":
                totals += profit.mean(axis=1)
                continue
            leads = ((theirs == top[:, None]) & (top > second)[:, None]).astype(np.float32)
            worth = (leads * np.delete(self._values, seat, axis=1)).sum(axis=1)
            gains = (mine < top) * (worth - their_price * (not table.losers_pay))
            rivals = leads @ gains.transpose(1, 2, 0) - theirs.sum(axis=-1, keepdims=True) * table.losers_pay
            totals += (profit > rivals.max(axis=1).T).mean(axis=1)
        return totals / self.seats

    def cost(self, style, luck):
        bids = self.bids(style, luck)
        exploited = self.results(self._rule_bids, bids).max() - self.results(bids[None], bids)[0]
        return exploited - _GREEDY_WEIGHT * self.results(bids[None], self._greedy)[0]

    def breed_rules(self, style, luck):
        """Adds variations of the rules that do best against the style, and gives the best of all."""
        field = self.bids(style, luck)
        best = [self._rules[place] for place in np.argsort(-self.results(self._rule_bids, field))[:4]]
        draws = {"known": self._draws["spread and top up"], **self._draws}
        self._add([nudged(rule, draws[rule.family](), self._rng) for rule in best * 3])
        return self._rules[self.results(self._rule_bids, field).argmax()]


def _amounts(view, text):
    bids = dict(GAME.read_text(view, text, False).move.bids)
    return [bids.get(lot.item, 0) for lot in view.lots]


def _bids(view, kind, style, rng):
    """A seat whose values make the table another kind for it plays the shipped row of that kind."""
    return choose_bids(view, Level.EXPERT, rng, (), {}, style if kind_of_table(view) == kind else None)


def fit(trial, start=None, generations=20, population=24):
    """Yields the style that each generation ends with."""
    rng, limits = Random(0), ranges(trial.kind, trial.seats)
    centre = {name: getattr(start, name) if start else fmean(ends) for name, ends in limits.items()}
    spread = {name: (high - low) / 3 for name, (low, high) in limits.items()}
    for luck in range(generations):
        trial.breed_rules(Style(**centre), luck)
        drawn = [
            {name: min(high, max(low, rng.gauss(centre[name], spread[name]))) for name, (low, high) in limits.items()}
            for _ in range(population)
        ]
        best = sorted(drawn, key=lambda numbers: trial.cost(Style(**numbers), luck))[: population // 4]
        for name, (low, high) in limits.items():
            kept = [numbers[name] for numbers in best]
            # Measured from the old centre, the spread stays wide for as long as the search is moving.
            moved = pstdev(kept, centre[name])
            centre[name], spread[name] = fmean(kept), max((spread[name] + moved) / 2, (high - low) * _SMALLEST_SPREAD)
        yield Style(**{name: round(value, 3) for name, value in centre.items()})


def compare(kind, seats, fitted, deals):
    """Each style meets the best rule of a new search against it, through the referee and on other deals again."""
    variant, options = TABLES[kind]
    for label, style in (("Shipped", None), ("Fitted", fitted)):
        trial = Trial(kind, seats, range(2 * FIRST_SEARCH_SEED, 2 * FIRST_SEARCH_SEED + deals))
        for luck in range(15):
            rule = trial.breed_rules(style, luck)

        def bidder(view, events, rng, style=style):
            return as_bids(_bids(view, kind, style, rng))

        print(f"{label}, on {deals} fresh deals: wins, or profit where the goal is a score")
        report("against greedy bots", variant, bidder, ["greedy"] * (seats - 1), deals, **options)
        report("against itself", variant, bidder, [bidder] * (seats - 1), deals, **options)
        report(f"the best rule against it, {rule}", variant, rule, [bidder] * (seats - 1), deals, **options)


def _row(style):
    defaults = {field.name: field.default for field in fields(Style)}
    return ", ".join(f"{name} = {value:g}" for name, value in asdict(style).items() if value != defaults[name])


def as_toml(rows_by_kind):
    lines = [
        "# The expert's `Style`, by the kind of table and the number of seats. See styles.py.",
        "# Written by `scripts/strength auction_fit --write`. A change needs a migration that clears stored measures.",
    ]
    for kind, rows in rows_by_kind.items():
        lines += ["", f"[{kind}]", *(f"{seats} = {{ {_row(rows[seats])} }}" for seats in sorted(rows))]
    return "\n".join(lines) + "\n"


def main(words=None):
    parser = ArgumentParser(prog="scripts/strength auction_fit", description=__doc__)
    parser.add_argument("kind", choices=TABLES)
    parser.add_argument("--seats", type=int, choices=GAME.seats, default=3)
    parser.add_argument("--deals", type=int, default=1000, help="for the fit, and again for each comparison")
    parser.add_argument("--generations", type=int, default=20)
    parser.add_argument("--write", action="store_true", help="put the fitted row in styles.toml")
    given = parser.parse_args(words)
    if given.deals < 2 or given.generations < 1:
        parser.error("It needs at least 2 deals and 1 generation.")
    trial = Trial(given.kind, given.seats, range(FIRST_SEARCH_SEED, FIRST_SEARCH_SEED + given.deals))
    for generation, fitted in enumerate(fit(trial, generations=given.generations), 1):
        print(f"Generation {generation}: {_row(fitted)}", flush=True)
    if shipped := STYLES[given.kind].get(given.seats):
        print(f"Shipped: {_row(shipped)}")
    compare(given.kind, given.seats, fitted, given.deals)
    if given.write:
        FILE.write_text(as_toml(STYLES | {given.kind: STYLES[given.kind] | {given.seats: fitted}}), "utf-8")
        print(f"Wrote {FILE}. Measure the bots again, and add a migration that clears stored measures.")


if __name__ == "__main__":
    main()
