"""Names for the acts in lines.toml."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from games.rules import data_files
from games.rules.cast import LOYAL, PRACTICAL, SLY, Temperament
from games.rules.data_files import Lines

_LINES = data_files.read(__file__, "lines.toml")
_TEMPERAMENTS = (LOYAL, PRACTICAL, SLY)


@dataclass(frozen=True)
class Act:
    leads: Lines
    bodies: Lines
    # Which of the TAILS suit it.
    mood: str
    # Each kind that it says, with the terms that the blanks do not give.
    meanings: tuple[dict[str, Any], ...] = field(compare=False)


def _pieces(given: str | Lines) -> Lines:
    return tuple(_LINES["shared"][given]) if isinstance(given, str) else given


_ACTS = {
    name: Act(_pieces(act["leads"]), _pieces(act["bodies"]), act["mood"], act.get("means", ()))
    for name, act in _LINES["acts"].items()
}

OFFER = _ACTS["offer"]
COUNTER = _ACTS["counter"]
ACCEPT = _ACTS["accept"]
CONFIRM = _ACTS["confirm"]
UNEVEN = _ACTS["uneven"]
TOO_MUCH = _ACTS["too_much"]
ATTACHED = _ACTS["attached"]
CONFLICT = _ACTS["conflict"]
SPOKEN_FOR = _ACTS["spoken_for"]
BIDS_ITS_VALUES = _ACTS["bids_its_values"]
LET_GO = _ACTS["let_go"]
CALLED_OFF = _ACTS["called_off"]
GIFT = _ACTS["gift"]
RIVALRY = _ACTS["rivalry"]
NO_PROMISE = _ACTS["no_promise"]
NAME = _ACTS["name"]
NOT_FOR_SALE = _ACTS["not_for_sale"]
UNCLEAR = _ACTS["unclear"]
PUZZLED = _ACTS["puzzled"]
NOTHING_OPEN = _ACTS["nothing_open"]
STILL_OPEN = _ACTS["still_open"]
DEAL_STANDS = _ACTS["deal_stands"]
NOTHING_AGREED = _ACTS["nothing_agreed"]
IDENTITY = _ACTS["identity"]
ASK = _ACTS["ask"]
WISH = _ACTS["wish"]
HIGH = _ACTS["high"]
LOW = _ACTS["low"]
SECRET = _ACTS["secret"]
ABOVE = _ACTS["above"]
BELOW = _ACTS["below"]
PRICES = _ACTS["prices"]
PAYMENT = _ACTS["payment"]
GREETING = _ACTS["greeting"]

TRUST = {temperament: _ACTS[f"trust_{temperament.name}"] for temperament in _TEMPERAMENTS}
TAILS: dict[str, dict[Temperament, Lines]] = {
    mood: {temperament: tails[temperament.name] for temperament in _TEMPERAMENTS}
    for mood, tails in _LINES["tails"].items()
}


def every_piece() -> Iterator[str]:
    for act in _ACTS.values():
        yield from (*act.leads, *act.bodies)
    yield from (tail for mood in TAILS.values() for tails in mood.values() for tail in tails)
