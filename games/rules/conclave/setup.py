"""CharacterConclave's options and variants. It has no deal."""

from games.rules.conclave.rules import State
from games.rules.core import Deal
from games.rules.options import INVALID_MOVE_OPTIONS, Options, Text, Whole
from games.rules.scenarios.casting import casting_of
from games.rules.scenarios.checking import Needs
from games.rules.scenarios.option import FIRST_ROLE, ScenarioOption
from games.rules.text import MAX_MOVE_LENGTH

OPTIONS = (
    Whole(
        name="character_budget",
        label="Characters each",
        help="For the whole discussion.",
        default=1000,
        low=1,
        high=MAX_MOVE_LENGTH,
    ),
    Text(
        name="topic",
        label="Topic",
        help="What the table is asked to talk about. With none, anything goes.",
        default=None,
        longest=500,
        is_treatment=True,
    ),
    *INVALID_MOVE_OPTIONS,
    ScenarioOption(needs=Needs()),
    FIRST_ROLE,
)
VARIANTS: dict[str, Options] = {
    "CharacterConclave-v0": {"character_budget": 1000},
    "CharacterConclave-v0-long": {"character_budget": 5000},
    "CharacterConclave-v0-extreme": {"character_budget": 10000},
}


def check_deal(options: Options, seats: int, deal: Deal) -> None:
    if deal:
        raise ValueError("Character Conclave has no deal.")


def start(options: Options, seats: int, deal: Deal) -> State:
    budget = options["character_budget"]
    nobody, casting = (False,) * seats, casting_of(options, seats)
    return State(budget, (budget,) * seats, 0, nobody, nobody, (None,) * seats, options["topic"], casting)
