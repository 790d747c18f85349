"""The new-match form, and the guesses after a blind match."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth.models import AnonymousUser

from accounts.models import User
from games import amounts
from games.agents import pace
from games.models import LanguageModel
from games.play import model_faults, occupants
from games.play.help_terms import EXPERT, HelpTerms
from games.play.lobby import shelf
from games.play.lobby.setup import USUAL_TURN_SECONDS, check_blind
from games.play.occupants import Occupant
from games.rules.core import AnyGame
from games.rules.deals import MAX_SEED
from games.rules.options import BadOption, Choice, Option, Whole
from games.rules.referee import Referee
from games.rules.scenarios.option import SCENARIO, ScenarioOption
from games.rules.variants import with_plain_name
from games.views.option_fields import ScenarioField, TypedOptionField

ME, INVITE = "me", "invite"
CLOCKS = {
    15: "15 seconds",
    30: "30 seconds",
    60: "1 minute",
    USUAL_TURN_SECONDS: "3 minutes",
    600: "10 minutes",
    3600: "1 hour",
    86400: "1 day",
}


def agent_choices(game: AnyGame, user: User | AnonymousUser) -> list[tuple[str, str]]:
    models = LanguageModel.objects.open_to(user)
    voiced = occupants.voiced_names(each for each in models if game.engine and game.talk and not each.is_down)
    down = {each.name for each in models if each.is_down}
    names = (*occupants.bot_names(game), *(each.name for each in models), *voiced)
    return [(name, occupants.as_a_choice(name) + " (out of order)" * (name in down)) for name in names]


def _seat_choices(game: AnyGame, user: User | AnonymousUser) -> list[tuple[str, list[tuple[str, str]]]]:
    agents = agent_choices(game, user)
    simple = [occupants.BOT_PREFIX + name for name in game.bots]
    groups = {
        "People": [(ME, "Me"), (INVITE, "Invite link")],
        "Bots that listen and talk": [choice for choice in agents if choice[0] in occupants.LEVELS],
        "Bots that follow one rule": [choice for choice in agents if choice[0] in simple],
        "Language models": [choice for choice in agents if not occupants.parted(choice[0])[0]],
        "Bots with a model's ears and voice": [choice for choice in agents if all(occupants.parted(choice[0]))],
    }
    return [(title, choices) for title, choices in groups.items() if choices]


def _option_field(option: Option) -> forms.Field:
    """Left empty, a field keeps the variant's value."""
    if isinstance(option, Whole):
        return TypedOptionField(option, widget=forms.TextInput({"inputmode": "numeric"}))
    if isinstance(option, Choice):
        by_text = {str(value): value for value in option.choices}
        return forms.TypedChoiceField(
            label=option.label,
            help_text=option.help,
            required=False,
            choices=[(str(value), label) for value, label in option.choices.items()],
            coerce=by_text.__getitem__,
            empty_value=None,
            initial=option.default if option.forgiving is None else option.forgiving,
        )
    return TypedOptionField(option)


class NewMatchForm(forms.Form):
    variant = forms.ChoiceField()
    turn_seconds = forms.TypedChoiceField(label="Time per turn", choices=CLOCKS, coerce=int, initial=USUAL_TURN_SECONDS)
    seats = forms.TypedChoiceField(coerce=int)
    is_public = forms.BooleanField(
        label="Public", required=False, help_text="Listed in the lobby. Anyone can join or watch."
    )
    is_blind = forms.BooleanField(
        label="Human or AI?", required=False, help_text="Seats are shuffled and nameless. Everyone guesses at the end."
    )
    reveal_afterwards = forms.BooleanField(
        label="Reveal afterwards", required=False, help_text="The replay shows every secret to anyone with its link."
    )
    seed = amounts.IntegerField(
        required=False, min_value=0, max_value=MAX_SEED, help_text="The same seed gives the same deal. Random if empty."
    )

    def __init__(self, game: AnyGame, user: User | AnonymousUser, data: Any = None) -> None:
        super().__init__(data)
        self.game = game
        self.fields["variant"] = forms.ChoiceField(choices=[(each, with_plain_name(each)) for each in game.variants])
        self.fields["seats"] = forms.TypedChoiceField(
            label="Players", choices=[(count, count) for count in game.seats], coerce=int, initial=game.seats[0]
        )
        choices = _seat_choices(game, user)
        for seat in range(game.seats[-1]):
            self.fields[f"seat-{seat}"] = forms.ChoiceField(
                label=f"Player {seat}", choices=choices, required=False, initial=INVITE if seat else ME
            )
        for option in filter(lambda each: each.is_in_forms, game.options):
            if isinstance(option, ScenarioOption):
                self.fields[option.name] = ScenarioField(shelf.open_to(user, game), option)
            else:
                self.fields[option.name] = _option_field(option)
        self._assistants = {each.name: each for each in LanguageModel.objects.open_to(user).filter(is_down=False)}
        if game.engine and game.as_form:
            models = ((name, f"Model: {name}") for name in self._assistants)
            self.fields["assistant"] = forms.ChoiceField(
                label="Allow assistants",
                choices=[("", "No"), (EXPERT, "The expert bot"), *models],
                required=False,
                help_text="Each person may then choose an adviser, a coach or a delegate, and is unrated if they do.",
            )

    @property
    def help(self) -> dict[str, Any] | None:
        name = self.cleaned_data.get("assistant", "")
        return HelpTerms.given_by(self._assistants.get(name)).stored() if name else None

    @property
    def extra_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (SCENARIO, "assistant") if name in self.fields]

    @property
    def extras_are_in_use(self) -> bool:
        return any(field.data for field in self.extra_fields)

    @property
    def seat_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("seat-")]

    @property
    def option_fields(self) -> list[forms.BoundField]:
        others = (each.name for each in self.game.options if each.is_in_forms and not each.is_treatment)
        return [*(self[name] for name in others if name != SCENARIO), self["seed"]]

    @property
    def treatment_fields(self) -> list[forms.BoundField]:
        return [self[option.name] for option in self.game.options if option.is_treatment]

    @property
    def treatments_are_in_use(self) -> bool:
        return any(field.errors or (field.data and field.data != str(field.initial)) for field in self.treatment_fields)

    @property
    def options_have_errors(self) -> bool:
        return any(field.errors for field in self.option_fields)

    @property
    def options_by_variant(self) -> dict[str, Any]:
        return {variant: Referee.of(variant, {}, forgiving=True).options for variant in self.game.variants}

    @property
    def options(self) -> dict[str, Any]:
        given = {option.name: self.cleaned_data.get(option.name) for option in self.game.options}
        return {name: value for name, value in given.items() if value is not None}

    def _picks(self) -> list[str]:
        return [self.cleaned_data.get(f"seat-{seat}") or INVITE for seat in range(self.cleaned_data.get("seats", 0))]

    def clean(self) -> None:
        mine = [seat for seat, pick in enumerate(self._picks()) if pick == ME]
        for seat in mine[1:]:
            self.add_error(f"seat-{seat}", "You can take only one seat.")
        for seat, pick in enumerate(self._picks()):
            if (model := LanguageModel.objects.filter(name=pick).first()) and (obstacle := self._obstacle(model)):
                self.add_error(f"seat-{seat}", obstacle)
        if "variant" in self.cleaned_data:
            try:
                referee = Referee.of(self.cleaned_data["variant"], self.options, forgiving=True)
                if self.cleaned_data.get("is_blind"):
                    check_blind(referee)
            except BadOption as error:
                self.add_error(error.name, f"This {error.problem}")

    def _obstacle(self, model: LanguageModel) -> str:
        if model.is_down:
            return model_faults.out_of_order(model)
        seconds = self.cleaned_data.get("turn_seconds")
        slow = pace.too_slow_for(model, seconds) if seconds and self.cleaned_data.get("is_blind") else ""
        return slow and f"{slow} Choose more time per turn."

    def occupants(self, host: User) -> list[Occupant]:
        people = {ME: occupants.person(host), INVITE: occupants.NOBODY}
        return [people.get(pick) or occupants.named(pick, self.game, host) for pick in self._picks()]


class GuessForm(forms.Form):
    def __init__(self, seats: Sequence[int], data: Any = None) -> None:
        super().__init__(data)
        self.seats = seats
        for seat in seats:
            self.fields[f"is-{seat}"] = forms.ChoiceField(
                choices={"human": "Human", "ai": "AI"},
                widget=forms.RadioSelect,
                error_messages={"required": "Choose human or AI."},
            )
            self.fields[f"sure-{seat}"] = forms.IntegerField(
                min_value=50, max_value=100, initial=70, widget=forms.NumberInput({"type": "range", "step": 10})
            )

    @property
    def rows(self) -> list[tuple[int, forms.BoundField, forms.BoundField]]:
        return [(seat, self[f"is-{seat}"], self[f"sure-{seat}"]) for seat in self.seats]

    @property
    def chosen(self) -> dict[str, Any]:
        """The answers that are valid; a slider that has none goes back to its start."""
        starts = {name: field.initial for name, field in self.fields.items() if field.initial}
        return starts | self.cleaned_data

    @property
    def guesses(self) -> dict[int, tuple[bool, int]]:
        answers = self.cleaned_data
        return {seat: (answers[f"is-{seat}"] == "human", answers[f"sure-{seat}"]) for seat in self.seats}
