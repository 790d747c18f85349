"""The options `scenario` and `first_role`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from games.rules.core import AnyGame
from games.rules.options import BadOption, Option, Whole
from games.rules.scenarios import checking, files
from games.rules.scenarios.checking import MOST_ROLES, Needs, Scenario

SCENARIO = "scenario"
FIRST_ROLE = Whole(
    name="first_role", label="The role of Player 0", default=0, low=0, high=MOST_ROLES - 1, is_in_forms=False
)


@dataclass(frozen=True, kw_only=True)
class ScenarioOption(Option):
    name: str = SCENARIO
    label: str = "Scenario"
    help: str = "A story with roles, in the place of the usual set-up."
    default: Any = None
    needs: Needs

    def checked(self, value: Any) -> Any:
        """A text is the name of a ready scenario, or one in JSON."""
        try:
            return None if value is None else checking.checked(_meant(value), self.needs)
        except ValueError as error:
            raise BadOption(self.name, f"cannot be played. {error}") from None

    def public(self, value: Any) -> Any:
        return value and {**value, "roles": [{"name": role["name"]} for role in value["roles"]]}

    def shown(self, value: Any) -> str:
        return str(value.get("title")) if isinstance(value, Mapping) else super().shown(value)

    def suits(self, scenario: Scenario) -> bool:
        """Whether it was made for this game, which then uses all that it has."""
        return {"holdings", "values"}.intersection(scenario["roles"][0]) == set(self.needs.kinds)


def scenario_option(game: AnyGame) -> ScenarioOption:
    """Raises BadOption for a game that has none."""
    for option in game.options:
        if isinstance(option, ScenarioOption):
            return option
    raise BadOption(SCENARIO, f"is not an option of {game.title}.")


def _meant(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value.lstrip("\ufeff \t\r\n").startswith("{"):
        return files.read(value)
    if (name := "-".join(value.lower().split())) not in files.ready():
        raise ValueError(f"No ready scenario is called {value!r:.60}. Choose from: {', '.join(files.ready())}.")
    return files.ready()[name]
