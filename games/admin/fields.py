"""Form fields that several admin pages share."""

from typing import Any

from django import forms
from django.utils.html import escape

from accounts.models import User
from games.models import LanguageModel
from games.models.agents import folded
from games.play import occupants
from games.rules import GAMES, VARIANTS


def variant_field() -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(variant, variant) for variant in VARIANTS])


def agent_choices(user: User) -> list[tuple[str, str]]:
    bots = dict.fromkeys(name for game in GAMES.values() for name in occupants.bot_names(game))
    return [(name, name) for name in (*bots, *(model.name for model in LanguageModel.objects.open_to(user)))]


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
