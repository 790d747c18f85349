"""One condition: its game and rules, who sits at its tables, and what they are told."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms

from games.admin.studies.designer.base_form import DesignForm, Group, MarkdownArea, form_field, seat_choices
from games.models import Condition, LanguageModel
from games.play.lobby import shelf
from games.rules import GAMES, VARIANTS
from games.rules.options import BadOption, Choice, Option, Whole
from games.rules.referee import Referee
from games.rules.scenarios.option import SCENARIO, ScenarioOption
from games.studies.authoring import summary
from games.studies.design import design
from games.studies.design.draft import Draft, Step, is_model
from games.views.option_fields import ScenarioField, TypedOptionField


@dataclass(frozen=True)
class Seat:
    who: forms.BoundField
    prompt: forms.BoundField


_OF_HELP = (
    "has_adviser",
    "has_coach",
    "has_delegate",
    "assistant",
    "most_requests",
    "assistant_prompt",
    "delegate_is_binding",
    "help_is_secret",
    "helps_one",
)


def _name(option: Option) -> str:
    return f"option-{option.name}"


def _option_field(option: Option, usual: Any) -> forms.Field:
    if isinstance(option, Choice):
        by_text = {str(value): value for value in option.choices}
        choices = [(text, option.choices[value]) for text, value in by_text.items()]
        return forms.TypedChoiceField(
            label=option.label, choices=choices, coerce=by_text.__getitem__, help_text=option.help
        )
    if isinstance(option, Whole):
        widget = forms.TextInput({"size": 18, "inputmode": "numeric", "placeholder": usual})
        return TypedOptionField(option, widget=widget)
    return TypedOptionField(option)


class ConditionForm(DesignForm):
    step = Step.CONDITIONS
    page = "condition"

    class Meta:
        model, formfield_callback = Condition, form_field
        fields = [
            "name",
            "variant",
            "people",
            "turn_seconds",
            "has_memory",
            "is_blind",
            "told",
            "instructions",
            *_OF_HELP,
        ]
        labels = {
            "people": "People at each table",
            "is_blind": "Blind table",
            "told": "Tell people, whatever is true",
            "instructions": "This condition's own instructions",
            "has_adviser": "Give people an adviser",
            "has_coach": "Give people a coach",
            "has_delegate": "Give people a delegate",
            "assistant_prompt": "Prompt for the assistant",
        }
        help_texts = {
            "name": "For the report and the exports.",
            "told": "The debrief then says what was true.",
            "is_blind": "Nobody is told who is an AI, and people guess afterwards.",
        }
        widgets = {
            "name": forms.TextInput({"size": 18}),
            "instructions": MarkdownArea({"rows": 3}),
            "assistant_prompt": forms.Textarea({"rows": 3}),
        }

    def prepare(self) -> None:
        variants = [
            (game.title, [(variant, summary.variant_label(variant)) for variant in game.variants])
            for game in GAMES.values()
        ]
        self.fields["variant"] = forms.ChoiceField(label="Game", choices=variants)
        self.fields["told"].choices = [("", "No cover story"), *Condition.Told.choices]  # type: ignore[attr-defined]
        self._add_options()
        self._add_seats()
        names = [*LanguageModel.objects.open_to(self.user).values_list("name", flat=True), self.instance.assistant]
        choices = [("", "The expert bot"), *((name, f"Model: {name}") for name in dict.fromkeys(names) if name)]
        self.fields["assistant"] = forms.ChoiceField(label="The assistant is", choices=choices, required=False)

    def _add_options(self) -> None:
        known = (each for each in (self.data.get("variant"), self.instance.variant, *VARIANTS) if each in VARIANTS)
        self.drawn_for = str(next(known))
        self.usual = Referee.of(self.drawn_for, {}, forgiving=True)
        self.options = [option for option in self.usual.game.options if option.is_in_forms]
        for option in self.options:
            usual, own = self.usual.options[option.name], self.instance.options.get(option.name)
            if isinstance(option, ScenarioOption):
                field = ScenarioField(shelf.open_to(self.user, self.usual.game), option)
                self.fields[_name(option)], self.initial[_name(option)] = field, field.as_sent(own) or None
                continue
            self.fields[_name(option)] = _option_field(option, usual)
            self.initial[_name(option)] = ", ".join(map(str, own)) if isinstance(own, list) else own
            if isinstance(option, Choice):
                self.initial[_name(option)] = str(usual if own is None else own)
            # A form that was drawn for another game sends none, and must not lose what is saved.
            if self.initial[_name(option)] is not None:
                self.data.setdefault(_name(option), str(self.initial[_name(option)]))  # type: ignore[attr-defined]

    def check_is_current(self) -> None:
        super().check_is_current()
        if VARIANTS.get(self.data.get("drawn_for", self.drawn_for)) is not self.usual.game:
            self.add_error(
                None, f"The page had another game's rules. Check those of {self.usual.game.title}, and save."
            )

    def _add_seats(self) -> None:
        agents = self.instance.agents
        choices = seat_choices(self.user, "Nobody", agents)
        self.places = range(max(game.seats[-1] for game in GAMES.values()) - 1)
        for place in self.places:
            self.fields[f"seat-{place}"] = forms.ChoiceField(
                label=f"Other seat {place + 1}",
                choices=choices,
                required=False,
                initial=dict(enumerate(agents)).get(place),
            )
            self.fields[f"prompt-{place}"] = forms.CharField(
                label=f"Prompt for other seat {place + 1}",
                required=False,
                initial=self.instance.prompt_of(place),
                widget=forms.Textarea({"rows": 3}),
                help_text="Sent after the model's own system prompt, in this seat only. {{name}} quotes an answer.",
            )

    @property
    def heading(self) -> str:
        return f"Condition “{self.initial['name']}”" if self.instance.pk else "A new condition"

    @property
    def groups(self) -> list[Group]:
        return [self.group("", "name", "variant")]

    @property
    def rules(self) -> list[Group]:
        options = sorted(self.options, key=lambda option: option.name != SCENARIO)
        others = [_name(each) for each in options if not each.is_treatment]
        more = self.group("More rules, a scenario or an assistant", *others, *_OF_HELP, is_folded=True)
        return [
            self.group("", *(_name(each) for each in options if each.is_treatment)),
            replace(more, is_in_use=bool(self.instance.kinds_of_help or self.instance.options.get(SCENARIO))),
        ]

    @property
    def needs_other_rules(self) -> bool:
        """Whether the page's fields were drawn for another variant than the one now chosen."""
        return self.data.get("drawn_for") != self.drawn_for

    @property
    def table(self) -> list[Group]:
        return [self.group("The table", "people", "turn_seconds")]

    @property
    def seats(self) -> list[Seat]:
        return [Seat(self[f"seat-{place}"], self[f"prompt-{place}"]) for place in self.places]

    @property
    def later_groups(self) -> list[Group]:
        return [self.group("", "has_memory"), self.group("What people are told", "is_blind", "told", "instructions")]

    def clean(self) -> None:
        super().clean()
        given, name = self.cleaned_data, self.cleaned_data.get("name", "").casefold()
        if any(each.name.casefold() == name and each.pk != self.instance.pk for each in self.saved.conditions):
            self.add_error("name", "Another condition has this name.")
        unlisted = [each.name for each in self.usual.game.options if not each.is_in_forms]
        kept = {name: value for name, value in self.instance.options.items() if name in unlisted}
        self.instance.options = kept | {
            option.name: value
            for option in self.options
            if (value := given.get(_name(option))) is not None
            and not (isinstance(option, Choice) and value == self.usual.options[option.name])
        }
        taken = [place for place in self.places if given.get(f"seat-{place}")]
        prompts = [given.get(f"prompt-{place}", "") for place in taken]
        self.instance.agents = [given[f"seat-{place}"] for place in taken]
        self.instance.prompts = prompts if any(prompts) else []
        for place in self.places:
            if given.get(f"prompt-{place}") and not is_model(given.get(f"seat-{place}", "")):
                self.add_error(
                    f"prompt-{place}", "Only a model reads a prompt. Choose one for this seat, or empty this."
                )

    def check(self, draft: Draft) -> None:
        try:
            design.check(self.instance)
        except BadOption as error:
            self.add_error(f"option-{error.name}", f"This {error.problem}")
        except ValueError as error:
            self.add_error(None, str(error))
        self.attempt(None, design.check_cap, draft.study, [self.instance])
        # An open pilot would play such a series at once, so this cannot wait for the launch.
        try:
            design.check_rounds(draft.study, draft.conditions)
        except ValueError as error:
            self.add_error(None, f"{error} Change that under {Step.ROUNDS.label} first.")
