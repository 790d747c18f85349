"""Which splits a bot takes, and which it offers."""

from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from games.rules.auction.expert.bidding import bids_its_values, values_of
from games.rules.auction.expert.talk.hearing import Items
from games.rules.auction.expert.talk.splits import Ledger
from games.rules.auction.rules import View
from games.rules.cast import Level, Opponent

# What it must get, as a share of the value that it gives up.
_LEAST_RETURN = {Level.EASY: 0.45, Level.MEDIUM: 0.65, Level.EXPERT: 0.8}
# The chance that it will not bargain over an item. Rivals' values are alike, so without this a split that suits one
# bot would suit them all, and whispering it to each would clear the field.
_ATTACHMENT = {Level.EASY: 0.0, Level.MEDIUM: 0.15, Level.EXPERT: 0.3}
_MOST_GIVEN_UP = 0.4


class Objection(Enum):
    BIDS_ITS_VALUES = auto()
    CONFLICT = auto()
    TOO_MUCH = auto()
    ATTACHED = auto()
    UNEVEN = auto()


@dataclass(frozen=True)
class Bargainer:
    view: View
    opponent: Opponent
    ledger: Ledger

    def worth(self, items: Items) -> int:
        return sum(self.view.lots[item].my_value or 0 for item in items)

    def by_worth(self) -> list[int]:
        values = values_of(self.view)
        return sorted(range(len(values)), key=lambda item: -values[item])

    def favourite(self) -> int | None:
        return next((item for item in self.by_worth() if item not in self.ledger.given_up), None)

    def is_high(self, item: int) -> bool:
        return self.by_worth().index(item) < len(self.view.lots) / 2

    def dearest(self, items: Items) -> int:
        """The one of these that it least wants to give up."""
        return max(items, key=lambda item: (self._is_attached(item), self.worth(frozenset({item}))))

    def objection(self, partner: int | None, gets: Items, gives: Items) -> Objection | None:
        if self.opponent.level == Level.EXPERT and bids_its_values(self.view):
            return Objection.BIDS_ITS_VALUES
        if self._conflicts(partner, gets, gives):
            return Objection.CONFLICT
        if len(self.ledger.given_up | gives) > max(1, round(_MOST_GIVEN_UP * len(self.view.lots))):
            return Objection.TOO_MUCH
        if self.worth(gets) < _LEAST_RETURN[self.opponent.level] * self.worth(gives):
            return Objection.UNEVEN
        return Objection.ATTACHED if any(map(self._is_attached, gives - self.ledger.given_up)) else None

    def price_of(self, partner: int | None, gives: Items) -> Items:
        """The item nearest in value that it would take for these. Empty if there is none."""
        worth = self.worth(gives)
        options = [frozenset({item}) for item in self.by_worth() if item not in gives]
        fair = [gets for gets in options if not self.objection(partner, gets, gives)]
        return min(fair, key=lambda gets: abs(self.worth(gets) - 1.1 * worth), default=frozenset())

    def opening(self, partner: int) -> tuple[Items, Items] | None:
        """What it would get and give. Each seat has its own items to offer, so that no item is left by all."""
        offset = sum(map(ord, self.view.lots[0].name))
        own = [item for item in self.by_worth() if (item + offset) % self.view.seats == self.opponent.seat]
        return self.offer_of(partner, sorted(self.ledger.given_up) or own[::-1])

    def offer_of(self, partner: int, spares: list[int]) -> tuple[Items, Items] | None:
        wishes = self.ledger.own_wishes()
        gifts = (frozenset({item}) for item in spares if item not in wishes)
        offers = ((self.price_of(partner, gives), gives) for gives in gifts)
        return next((offer for offer in offers if offer[0]), None)

    def _conflicts(self, partner: int | None, gets: Items, gives: Items) -> bool:
        """With its own word, or with any deal that it knows of. It joins no queue to leave one seat the same item."""
        own = (each for each in self.ledger.offers if each.proposer == self.opponent.seat and each.partner != partner)
        pending = frozenset().union(*(offer.takes for offer in own))
        settled = frozenset().union(*(deal.takes | deal.leaves for deal in self.ledger.deals))
        return bool(gets & self.ledger.given_up or gives & pending or (gets | gives) & settled)

    def _is_attached(self, item: int) -> bool:
        # Seeded by its secret values, so that it is the same on every turn and nobody else can work it out.
        return Random(f"{values_of(self.view)}/{item}").random() < _ATTACHMENT[self.opponent.level]
