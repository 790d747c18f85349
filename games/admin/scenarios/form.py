"""A scenario as the editor's form."""

from collections.abc import Mapping
from typing import Any

from django import forms

from games.rules import GAMES
from games.rules.core import AnyGame
from games.rules.scenarios import checking, sheets
from games.rules.scenarios.checking import MOST_ROLES, Scenario
from games.rules.scenarios.files import LARGEST_FILE
from games.rules.scenarios.option import SCENARIO, scenario_option


def _text(label: str, rows: int = 0, help_text: str = "", **attrs: str) -> forms.CharField:
    widget = forms.Textarea({"rows": rows, "dir": "auto", **attrs}) if rows else forms.TextInput({"dir": "auto"})
    return forms.CharField(label=label, required=False, max_length=LARGEST_FILE, widget=widget, help_text=help_text)


def _kinds(game: AnyGame) -> list[str]:
    return scenario_option(game).needs.kinds


def as_data(scenario: Scenario, game: AnyGame) -> dict[str, str]:
    data = {"game": game.slug, "title": scenario["title"], "story": scenario["story"]}
    for place, role in enumerate(scenario["roles"]):
        data |= {f"name-{place}": role["name"], f"brief-{place}": role["brief"]}
    return data | {"numbers": sheets.as_text(scenario, _kinds(game))}


class ScenarioForm(forms.Form):
    use_required_attribute = False
    # Once it is valid.
    scenario: Scenario
    chosen: AnyGame

    def __init__(self, data: Mapping[str, Any] | None) -> None:
        super().__init__(data, label_suffix="")
        games = [game for game in GAMES.values() if any(option.name == SCENARIO for option in game.options)]
        games.sort(key=lambda game: -len(_kinds(game)))
        self.fields["title"] = _text("Title")
        self.fields["game"] = forms.ChoiceField(choices=[(game.slug, game.title) for game in games])
        self.fields["story"] = _text("Story", 3, "Everyone reads this, and the names of the roles.")
        for place in range(MOST_ROLES):
            self.fields[f"name-{place}"] = _text(f"Name of role {place + 1}")
            self.fields[f"brief-{place}"] = _text(f"Private brief of role {place + 1}", 3)
        self.fields["numbers"] = numbers = _text(
            "Goods and numbers",
            7,
            "Paste from a spreadsheet, or type with commas. Each row has a good, and then each role's holding and "
            "value. A range such as 18 to 22 is drawn anew for each deal. An auction has only values, and a Conclave "
            "has no table.",
            dir="ltr",
            wrap="off",
            placeholder="Water, 6, 18 to 22, 6, 4\nFirewood, 6, 4, 6, 18 to 22",
        )
        # A table's first cell may be empty, and then it starts with a tab.
        numbers.strip = False

    @property
    def roles(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"name-{place}"], self[f"brief-{place}"]) for place in range(MOST_ROLES)]

    @property
    def has_more_roles(self) -> bool:
        return any(field.value() for role in self.roles[2:] for field in role)

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        self.chosen = GAMES[given["game"]]
        roles = [{"name": given[name.name], "brief": given[brief.name]} for name, brief in self.roles]
        value = {
            "title": given["title"],
            "story": given["story"],
            "roles": [each for each in roles if any(each.values())],
        }
        try:
            # Its words first, since the table's errors name the roles.
            value = checking.checked(value, checking.Needs(most_roles=scenario_option(self.chosen).needs.most_roles))
            if kinds := _kinds(self.chosen):
                value["goods"], numbers = sheets.read(
                    given["numbers"], [each["name"] for each in value["roles"]], kinds
                )
                value["roles"] = [role | own for role, own in zip(value["roles"], numbers, strict=True)]
            elif given["numbers"].strip():
                raise ValueError(f"{self.chosen.title} has no goods. Empty the table, or choose another game.")
            self.scenario = checking.checked(value, scenario_option(self.chosen).needs)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
