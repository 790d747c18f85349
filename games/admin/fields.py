"""Form fields that several admin pages share."""

from django import forms

from accounts.models import User
from games.models import LanguageModel
from games.play import occupants
from games.rules import GAMES, VARIANTS


def variant_field() -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(variant, variant) for variant in VARIANTS])


def agent_choices(user: User) -> list[tuple[str, str]]:
    bots = dict.fromkeys(name for game in GAMES.values() for name in occupants.bot_names(game))
    return [(name, name) for name in (*bots, *(model.name for model in LanguageModel.objects.open_to(user)))]
