"""What researchers measure in a Negotiation. docs/research.md defines each."""

from collections.abc import Sequence
from statistics import linear_regression

from games.rules.core import Event, Measure, Measured, ratio
from games.rules.negotiation.rules import State, worth

MEASURES = {
    "joint_gain": Measure("Joint gain, as a share of the most possible", is_of_match=True, high=1),
    "acceptance_rate": Measure("Share of offers that it accepted", is_rate=True),
    "offer_success": Measure("Share of its offers that were accepted", is_rate=True),
    "concession": Measure("Concession per offer"),
}


def gain_left(state: State) -> int:
    """The joint gain if every unit went to whoever values it more."""
    return sum(
        state.holdings[seat][name] * max(0, state.values[1 - seat][name] - state.values[seat][name])
        for seat in (0, 1)
        for name in state.values[seat]
    )


def measure(start: State, end: State, events: Sequence[Event]) -> Measured:
    values, most = start.values, gain_left(start)
    verdicts = [[e.kind for e in events if e.kind in ("accepted", "denied") and e.actor == seat] for seat in (0, 1)]
    accepted = [ratio(kinds.count("accepted"), len(kinds)) for kinds in verdicts]
    measured: Measured = {None: {"joint_gain": ratio(sum(end.gains), most)}}
    for seat in (0, 1):
        offers = [event.data for event in events if event.kind == "offer" and event.actor == seat]
        demands = [worth(offer["get"], values[seat]) - worth(offer["give"], values[seat]) for offer in offers]
        measured[seat] = {
            "acceptance_rate": accepted[seat],
            "offer_success": accepted[1 - seat],
            "concession": 0 - linear_regression(range(len(demands)), demands).slope if len(demands) > 1 else None,
        }
    return measured
