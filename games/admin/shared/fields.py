"""Form fields that several admin pages share."""

import json
from typing import Any

from django import forms
from django.contrib.admin.options import BaseModelAdmin
from django.db import models
from django.utils.html import escape

from accounts.models import User
from games import amounts
from games.models import LanguageModel
from games.models.agents import folded
from games.play import occupants
from games.rules import GAMES, VARIANTS, game_of
from games.rules.options import BadOption
from games.rules.scenarios.files import LARGEST_FILE
from games.rules.typed_options import read_options, read_pairs
from games.rules.variants import with_plain_name


def variant_field() -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(variant, with_plain_name(variant)) for variant in VARIANTS])


def bot_choices() -> list[tuple[str, str]]:
    return list({name: name for game in GAMES.values() for name in occupants.bot_names(game)}.items())


def agent_choices(user: User) -> list[tuple[str, str]]:
    models = LanguageModel.objects.open_to(user)
    names = (*(model.name for model in models), *occupants.voiced_names(models))
    return [*bot_choices(), *((name, name) for name in names)]


def as_typed(db_field: Any) -> dict[str, Any]:
    """For `formfield`, so that a number takes what the commands' flags take, such as $2.50, 1,000 and 2M."""
    if not isinstance(db_field, models.DecimalField | models.IntegerField) or db_field.choices:
        return {}
    whole = amounts.TokensField if "token" in db_field.name else amounts.IntegerField
    money = amounts.MoneyField if db_field.name.startswith("bonus_") else amounts.DollarsField
    kind = money if isinstance(db_field, models.DecimalField) else whole
    return {"form_class": kind, "widget": forms.TextInput({"size": 18})}


class TypedAmounts(BaseModelAdmin[Any]):
    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield_for_dbfield(db_field, request, **kwargs | as_typed(db_field))


class OptionsField(forms.CharField):
    """A form that has one must also be an `OptionsForm`, which knows their game."""

    def __init__(self) -> None:
        help_text = "Overrides, such as max_turns=6, implicit_deny=true. JSON is read too."
        super().__init__(
            required=False, max_length=LARGEST_FILE, help_text=help_text, widget=forms.TextInput({"size": 60})
        )

    def prepare_value(self, value: Any) -> Any:
        return (json.dumps(value) if value else "") if isinstance(value, dict) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> dict[str, Any]:
        text = super().clean(value)
        try:
            return {} if text == "null" else read_pairs(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class OptionsForm(forms.ModelForm[Any]):
    def clean(self) -> None:
        super().clean()
        if "variant" in self.cleaned_data and "options" in self.cleaned_data:
            try:
                game = game_of(self.cleaned_data["variant"])
                self.cleaned_data["options"] = read_options(game, self.cleaned_data["options"])
            except BadOption as error:
                self.add_error("options", str(error))


class NamesField(forms.CharField):
    """Bots and models, separated by commas. A name may be repeated."""

    def __init__(self, allowed: list[str], **kwargs: Any) -> None:
        help_text = f"One name for each seat, separated by commas. Choose from: {', '.join(allowed)}."
        super().__init__(help_text=escape(help_text), widget=forms.TextInput({"size": 60}), **kwargs)
        self.allowed = allowed

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> list[str]:
        names = [name.strip() for name in super().clean(value).split(",") if name.strip()]
        by_folded = {folded(name): name for name in self.allowed}
        for name in names:
            if folded(name) not in by_folded:
                raise forms.ValidationError(f"“{name}” is not a bot or a model that you may use.")
        return [name if name in self.allowed else by_folded[folded(name)] for name in names]
