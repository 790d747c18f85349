"""Negotiation's options, variants and deal."""

from random import Random

from games.rules.core import Deal, Event
from games.rules.deals import MAX_AMOUNT, between, check_keys, check_length, near
from games.rules.negotiation.rules import BASE_VALUES, RESOURCES, State
from games.rules.options import GOAL, INVALID_MOVE_OPTIONS, OPEN_VALUES, Choice, Options, Whole, is_whole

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
)

VARIANTS = {
    "Negotiation-v0": {"max_turns": 20},
    "Negotiation-v0-short": {"max_turns": 10},
    "Negotiation-v0-long": {"max_turns": 50},
}

# Keeps every possible gain within a database integer.
MAX_QUANTITY = 10_000
_MAX_VALUE = MAX_AMOUNT // 100


def make_deal(options: Options, seats: int, rng: Random) -> Deal:
    return {
        "quantities": [{name: between(5, 25, rng) for name in RESOURCES} for _ in range(seats)],
        "values": [{name: near(base, rng) for name, base in BASE_VALUES.items()} for _ in range(seats)],
    }


def check_deal(options: Options, seats: int, deal: Deal) -> None:
    check_keys(deal, ("quantities", "values"), "The deal")
    for key, low, high in (("quantities", 0, MAX_QUANTITY), ("values", 1, _MAX_VALUE)):
        check_length(deal[key], seats, f"The deal's {key}", "seat")
        for seat, bundle in enumerate(deal[key]):
            check_keys(bundle, RESOURCES, f"Seat {seat}'s {key}")
            if not all(is_whole(number, low, high) for number in bundle.values()):
                raise ValueError(f"Seat {seat}'s {key} must be whole numbers from {low} to {high:,}.")


def start(options: Options, seats: int, deal: Deal) -> State:
    # In the usual order, whatever order the deal's JSON came back in.
    values, holdings = (tuple([BASE_VALUES | dict(bundle) for bundle in deal[key]]) for key in ("values", "quantities"))
    return State(
        options["max_turns"],
        options["implicit_deny"],
        options["talk"],
        options["open_values"],
        options["goal"],
        values,
        holdings,
    )


def dealt(state: State) -> list[Event]:
    return [Event("resources_dealt", None, (), {"quantities": state.holdings, "values": state.values})]
