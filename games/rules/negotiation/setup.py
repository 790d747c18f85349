"""Negotiation's options, variants and deal."""

from random import Random

from games.rules.core import Deal, Event
from games.rules.deals import MAX_AMOUNT, between, check_keys, check_length, is_near, near
from games.rules.negotiation.rules import BASE_VALUES, RESOURCES, USUAL_HOLDINGS, Goods, State
from games.rules.options import GOAL, INVALID_MOVE_OPTIONS, OPEN_VALUES, Choice, Options, Whole, is_whole
from games.rules.scenarios import casting
from games.rules.scenarios.checking import Needs
from games.rules.scenarios.option import FIRST_ROLE, SCENARIO, ScenarioOption

# Keeps every possible gain within a database integer.
MAX_QUANTITY = 10_000
_MAX_VALUE = MAX_AMOUNT // 100
_NEEDS = Needs(goods=range(2, 9), holdings=range(MAX_QUANTITY + 1), values=range(_MAX_VALUE + 1), most_roles=2)

OPTIONS = (
    Whole(name="max_turns", label="Turns in all", help="Both players' turns together.", default=10, low=1, high=1000),
    Choice(
        name="implicit_deny",
        label="A reply with no verdict",
        help="When a text player neither accepts nor denies an open offer.",
        default=False,
        forgiving=True,
        choices={False: "Is invalid", True: "Counts as Deny"},
    ),
    Choice(
        name="talk",
        label="Messages",
        help="Whether players can write to each other, or only make and answer offers.",
        default=True,
        choices={True: "Allowed", False: "Not allowed"},
        is_treatment=True,
    ),
    OPEN_VALUES,
    GOAL,
    *INVALID_MOVE_OPTIONS,
    ScenarioOption(needs=_NEEDS),
    FIRST_ROLE,
)

VARIANTS = {
    "Negotiation-v0": {"max_turns": 20},
    "Negotiation-v0-short": {"max_turns": 10},
    "Negotiation-v0-long": {"max_turns": 50},
}


def goods_of(options: Options) -> Goods:
    return tuple(options[SCENARIO]["goods"]) if options[SCENARIO] else RESOURCES


def make_deal(options: Options, seats: int, rng: Random) -> Deal:
    if options[SCENARIO]:
        return {
            key: [dict(zip(goods_of(options), row, strict=True)) for row in casting.drawn(options, seats, kind, rng)]
            for key, kind in (("quantities", "holdings"), ("values", "values"))
        }
    return {
        "quantities": [
            {name: between(USUAL_HOLDINGS[0], USUAL_HOLDINGS[-1], rng) for name in RESOURCES} for _ in range(seats)
        ],
        "values": [{name: near(base, rng) for name, base in BASE_VALUES.items()} for _ in range(seats)],
    }


def check_deal(options: Options, seats: int, deal: Deal) -> None:
    check_keys(deal, ("quantities", "values"), "The deal")
    for key, low, high in (("quantities", 0, MAX_QUANTITY), ("values", 0 if options[SCENARIO] else 1, _MAX_VALUE)):
        check_length(deal[key], seats, f"The deal's {key}", "seat")
        for seat, bundle in enumerate(deal[key]):
            check_keys(bundle, goods_of(options), f"Seat {seat}'s {key}")
            if not all(is_whole(number, low, high) for number in bundle.values()):
                raise ValueError(f"Seat {seat}'s {key} must be whole numbers from {low} to {high:,}.")


def start(options: Options, seats: int, deal: Deal) -> State:
    # In the goods' order, whatever order the deal's JSON came back in.
    ordered = dict.fromkeys(goods_of(options), 0)
    values, holdings = (tuple([ordered | dict(bundle) for bundle in deal[key]]) for key in ("values", "quantities"))
    is_usual = not options[SCENARIO] and all(
        is_near(own[name], base) and held[name] in USUAL_HOLDINGS
        for own, held in zip(values, holdings, strict=True)
        for name, base in BASE_VALUES.items()
    )
    return State(
        options["max_turns"],
        options["implicit_deny"],
        options["talk"],
        options["open_values"],
        options["goal"],
        values,
        holdings,
        casting=casting.casting_of(options, seats),
        is_usual=is_usual,
    )


def dealt(state: State) -> list[Event]:
    return [Event("resources_dealt", None, (), {"quantities": state.holdings, "values": state.values})]
