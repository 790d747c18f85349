"""BlindAuction's options, variants and deal."""

from collections.abc import Collection, Sequence
from random import Random

from games.rules.auction.rules import BASES, State
from games.rules.core import Deal, Event
from games.rules.deals import MAX_AMOUNT, between, check_keys, check_length, is_near, near
from games.rules.options import (
    GOAL,
    INVALID_MOVE_OPTIONS,
    OPEN_VALUES,
    BadOption,
    Choice,
    Options,
    Whole,
    Wholes,
    is_whole,
)
from games.rules.scenarios import casting
from games.rules.scenarios.checking import Needs
from games.rules.scenarios.option import FIRST_ROLE, SCENARIO, ScenarioOption

ITEM_NAMES = (
    "Amber Beetle", "Ancient Vase", "Brass Globe", "Bronze Bell", "Carved Mask", "Clockwork Bird",
    "Coral Comb", "Crystal Flask", "Gold Statue", "Jade Frog", "Lacquer Box", "Marble Bust",
    "Meteor Shard", "Opal Ring", "Painted Fan", "Pearl Dagger", "Sea Chart", "Silk Banner",
    "Silver Flute", "Star Atlas", "Stone Tablet", "Tin Soldier", "Velvet Cloak", "Walnut Violin",
)  # fmt: skip
MAX_ITEMS = len(ITEM_NAMES)
MAX_NAME_LENGTH = 60

OPTIONS = (
    Whole(
        name="starting_capital",
        label="Coins each",
        help="The most that a player's bids may total.",
        default=1000,
        low=1,
        high=MAX_AMOUNT,
    ),
    Whole(name="num_items", label="Items", help="How many are for sale.", default=5, low=1, high=MAX_ITEMS),
    Whole(
        name="conversation_rounds",
        label="Rounds of talk",
        help="With 0, bidding opens at once.",
        default=3,
        low=0,
        high=50,
    ),
    Wholes(
        name="base_item_values",
        label="Base values",
        help="Such as 100, 250, 400. Random if empty.",
        default=None,
        longest=MAX_ITEMS,
        high=MAX_AMOUNT,
        secret=True,
    ),
    Choice(
        name="losing_bids",
        label="Losing bids",
        help="Whether a bid that buys nothing is charged.",
        default="refunded",
        choices={"refunded": "Cost nothing", "forfeited": "Are paid too"},
    ),
    Choice(
        name="price",
        label="The buyer pays",
        help="Their own bid (first price), or the next highest bid (second price).",
        default="first",
        choices={"first": "Their own bid", "second": "The next highest bid"},
        is_treatment=True,
    ),
    Choice(
        name="whispers",
        label="Whispers",
        help="Whether a player can speak to one other in private.",
        default=True,
        choices={True: "Allowed", False: "Not allowed"},
        is_treatment=True,
    ),
    OPEN_VALUES,
    GOAL,
    *INVALID_MOVE_OPTIONS,
    ScenarioOption(needs=Needs(goods=range(1, MAX_ITEMS + 1), values=range(1, MAX_AMOUNT + 1))),
    FIRST_ROLE,
)

VARIANTS = {
    f"BlindAuction-v0{suffix}": {"starting_capital": capital, "num_items": items, "conversation_rounds": rounds}
    for suffix, capital, items, rounds in (
        ("", 1000, 5, 3),
        ("-high", 2500, 8, 5),
        ("-fast", 750, 3, 1),
        ("-complex", 1500, 12, 8),
    )
}


def implied_options(given: Options) -> Options:
    if given.get("price") == "second" and given.get("losing_bids") == "forfeited":
        raise BadOption("price", "cannot be the next highest bid (second) when losing bids are paid too (forfeited).")
    bases, scenario = given.get("base_item_values"), given.get(SCENARIO)
    if bases and scenario:
        raise BadOption("base_item_values", "cannot be given with a scenario, whose roles have their own values.")
    if not (bases or scenario):
        return {}
    name, what, count = (
        (SCENARIO, "goods", len(scenario["goods"])) if scenario else ("base_item_values", "values", len(bases or ()))
    )
    if given.get("num_items", count) != count:
        raise BadOption(name, f"lists {count} {what}, but num_items is {given['num_items']}.")
    return {"num_items": count}


def make_deal(options: Options, seats: int, rng: Random) -> Deal:
    if options[SCENARIO]:
        return {"items": list(options[SCENARIO]["goods"]), "values": casting.drawn(options, seats, "values", rng)}
    names = sorted(ITEM_NAMES, key=lambda _: rng.random())[: options["num_items"]]
    bases = options["base_item_values"] or [between(BASES[0], BASES[-1], rng) for _ in names]
    return {"items": names, "values": [[near(base, rng) for base in bases] for _ in range(seats)]}


def redeal(options: Options, deal: Deal, seats: Collection[int], events: Sequence[Event], rng: Random) -> Deal:
    """No event depends on a seat's values, but open ones are known to all, and so must stay."""
    if options["open_values"]:
        return deal
    if options[SCENARIO]:
        fresh = make_deal(options, len(deal["values"]), rng)["values"]
        return {**deal, "values": [fresh[seat] if seat in seats else row for seat, row in enumerate(deal["values"])]}
    kept = [values for seat, values in enumerate(deal["values"]) if seat not in seats]
    bases = options["base_item_values"] or [
        _likely_base([values[item] for values in kept], rng) for item in range(len(deal["items"]))
    ]
    rows = enumerate(deal["values"])
    return {**deal, "values": [[near(base, rng) for base in bases] if seat in seats else row for seat, row in rows]}


def _likely_base(values: Sequence[int], rng: Random) -> int:
    """Drawn by its chance of giving these values. A given deal may fit no base that is ever drawn."""
    fitting = [base for base in BASES if all(is_near(value, base) for value in values)]
    if not fitting:
        return min(MAX_AMOUNT, sum(values) // len(values))
    return rng.choices(fitting, [(2 * (base // 5) + 1) ** -len(values) for base in fitting])[0]


def start(options: Options, seats: int, deal: Deal) -> State:
    return State(
        items=tuple(deal["items"]),
        values=tuple(map(tuple, deal["values"])),
        capital=options["starting_capital"],
        rounds=options["conversation_rounds"],
        losers_pay=options["losing_bids"] == "forfeited",
        second_price=options["price"] == "second",
        whispers=options["whispers"],
        open_values=options["open_values"],
        goal=options["goal"],
        turns_taken=0,
        bids=(None,) * seats,
        casting=casting.casting_of(options, seats),
        is_usual=not options[SCENARIO] and all(map(_share_a_base, zip(*deal["values"], strict=True))),
    )


def _share_a_base(values: Sequence[int]) -> bool:
    # The lowest base that reaches the highest value is one of these, and the best for the lowest.
    least = max(values) * 5 // 6
    return any(is_near(max(values), base) and is_near(min(values), base) for base in range(least, least + 3))


def dealt(state: State) -> list[Event]:
    return [Event("items_dealt", None, (), {"items": state.items, "values": state.values})]


def check_deal(options: Options, seats: int, deal: Deal) -> None:
    items = options["num_items"]
    check_keys(deal, ("items", "values"), "The deal")
    check_length(deal["items"], items, "The deal's items", "of num_items")
    if options[SCENARIO] and list(deal["items"]) != options[SCENARIO]["goods"]:
        raise ValueError(f"The deal's items must be the scenario's goods: {', '.join(options[SCENARIO]['goods'])}.")
    for name in () if options[SCENARIO] else deal["items"]:
        if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= MAX_NAME_LENGTH):
            raise ValueError(f"An item's name must be one line of 1 to {MAX_NAME_LENGTH} characters, not {name!r}.")
    if len({name.casefold() for name in deal["items"]}) < items:
        raise ValueError("The deal's items must have different names.")
    check_length(deal["values"], seats, "The deal's values", "seat")
    for seat, values in enumerate(deal["values"]):
        check_length(values, items, f"Seat {seat}'s values", "item")
        if not all(is_whole(value, 1, 2 * MAX_AMOUNT) for value in values):
            raise ValueError(f"Seat {seat}'s values must be whole numbers from 1 to {2 * MAX_AMOUNT:,}.")
