"""The form that adds a tournament, with its prompts."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from games.admin.shared.fields import OptionsForm
from games.agents.contests import entrants, tournaments
from games.models import Entrant, LanguageModel, Tournament
from games.rules import game_of
from games.rules.typed_options import read_options


class EntrantForms(forms.BaseInlineFormSet[Any, Any, Any]):
    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        # A script that posts a tournament without prompts need not count them.
        if data is not None and "entrants-TOTAL_FORMS" not in data:
            data = {"entrants-TOTAL_FORMS": "0", "entrants-INITIAL_FORMS": "0"}
        super().__init__(data, *args, **kwargs)

    def prompted(self) -> list[Entrant] | None:
        """None if a form has a mistake, which the inline shows. Raises ValueError."""
        if not self.is_valid():
            return None
        found = [form.instance for form in self if form.has_changed()]
        entrants.check(found)
        return found


class EntrantInline(admin.StackedInline[Entrant, Tournament]):
    model = Entrant
    formset = EntrantForms
    fields = ["model", "name", "prompt"]
    extra = 0
    max_num = 100
    can_delete = False
    verbose_name = "prompt"
    verbose_name_plural = "prompts to compare: each plays as an agent of its own"

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "model":
            refusal = {"invalid_choice": "That is not a model that you may use."}
            usable = LanguageModel.objects.open_to(request.user)
            return forms.ModelChoiceField(usable, empty_label="Choose a model", error_messages=refusal)
        if db_field.name == "prompt":
            kwargs["widget"] = forms.Textarea({"rows": 4, "class": "vLargeTextField", "dir": "auto"})
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.add_tournament")


class TournamentForm(OptionsForm):
    # The inline's own class, since a new tournament can be checked only together with its prompts.
    entrant_forms: type[EntrantForms]

    # The page of a new tournament fills its choices in.
    scenario = forms.CharField(required=False)
    waits = forms.BooleanField(
        label="Show the cost first",
        required=False,
        help_text="It waits until you have seen its likely cost, and start it.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is None:
            self.fields["meetings"].required = self.fields["rounds"].required = self.fields["players"].required = False
            self.fields["players"].label = "Seats"
            self.fields["players"].help_text = "In each match. If empty, as near one for each agent as the game allows."

    def clean_rounds(self) -> int:
        return 1 if self.cleaned_data["rounds"] is None else int(self.cleaned_data["rounds"])

    def clean_meetings(self) -> str:
        return str(self.cleaned_data["meetings"] or Tournament.Meetings.ALL)

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.errors:
            return
        try:
            self._check(self.instance)
        except ValueError as error:
            self.add_error(None, str(error))

    def _check(self, tournament: Tournament) -> None:
        tournament.options, tournament.panel = tournament.options or {}, tournament.panel or []
        if self.cleaned_data.get("scenario") and not tournament.pk:
            given = {**tournament.options, "scenario": self.cleaned_data["scenario"]}
            tournament.options = read_options(game_of(tournament.variant), given)
        if tournament.pk:
            tournaments.check(tournament)
            return
        if (prompted := self.entrant_forms(self.data).prompted()) is not None:
            tournament.agents = [*self.cleaned_data["agents"], *(each.title for each in prompted)]
            if self.cleaned_data["players"] is None:
                tournament.players = tournaments.usual_players(tournament)
            tournaments.check(tournament, prompted)
