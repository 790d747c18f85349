"""Form fields for the options that are more than a choice."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django import forms

from games.play.lobby.shelf import Entry
from games.rules.options import BadOption, Option, Text
from games.rules.scenarios import files
from games.rules.scenarios.option import ScenarioOption
from games.rules.typed_options import read_value


class TypedOptionField(forms.CharField):
    def __init__(self, option: Option, **kwargs: Any) -> None:
        super().__init__(label=option.label, help_text=option.help, required=False, max_length=1000, **kwargs)
        self.option = option

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.read(text) if text else None
        except BadOption as error:
            raise forms.ValidationError(f"This {error.problem}") from error

    def read(self, text: str) -> Any:
        # In a box of its own, a text needs no quotes, so any that it has are part of it.
        return self.option.checked(text) if isinstance(self.option, Text) else read_value(self.option, text)


class _ScenarioSelect(forms.Select):
    def optgroups(self, name: str, value: list[str], attrs: dict[str, Any] | None = None) -> Any:
        """One that is on no shelf, as from a file, is a choice too, so that a form never loses it."""
        if value[0].lstrip().startswith("{") and value[0] not in dict(self.choices):
            title = "From your file"
            with suppress(ValueError, KeyError):
                title = f"{files.read(value[0])['title']} (its own copy)"
            self.choices = [*self.choices, (value[0], title)]
        return super().optgroups(name, value, attrs)


class ScenarioField(forms.CharField):
    """It is sent an entry's key, or a whole scenario in JSON. With no option, it leaves the checking to its form."""

    def __init__(self, entries: Sequence[Entry], option: ScenarioOption | None = None) -> None:
        self.option, self.scenarios = option, {entry.key: entry.scenario for entry in entries}
        choices = [("", "None: the usual game"), *((key, each["title"]) for key, each in self.scenarios.items())]
        widget = _ScenarioSelect(choices=choices)
        super().__init__(label=ScenarioOption.label, help_text=ScenarioOption.help, required=False, widget=widget)

    def as_sent(self, scenario: Any) -> str:
        own = json.dumps(scenario, ensure_ascii=False) if scenario else ""
        return next((key for key, each in self.scenarios.items() if each == scenario), own)

    def clean(self, value: Any) -> Any:
        if not (text := super().clean(value)):
            return None
        if not (text in self.scenarios or text.lstrip("\ufeff").startswith("{")):
            raise forms.ValidationError("That is neither a scenario for this game, nor a file of one in JSON.")
        try:
            given = self.scenarios.get(text, text)
            return self.option.checked(given) if self.option else given
        except BadOption as error:
            raise forms.ValidationError(f"This {error.problem}") from error
