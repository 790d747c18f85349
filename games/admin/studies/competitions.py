"""Makes a tournament of the instructions that a study's people gave their delegates."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games import amounts
from games.admin.studies.study_pages import cohort_page, log_change, readable_cohort
from games.models import LanguageModel, Tournament
from games.studies.authoring import competitions
from games.studies.design.cohort import Cohort


class CompetitionForm(forms.Form):
    condition = forms.TypedChoiceField(coerce=int, help_text="Its game, options and seats are the tournament's.")
    model = forms.ModelChoiceField(LanguageModel.objects.none(), empty_label=None, help_text="It plays every entry.")
    deals = amounts.IntegerField(min_value=1, max_value=10_000, initial=10)
    meetings = forms.ChoiceField(
        choices=Tournament.Meetings.choices,
        initial=Tournament.Meetings.RING,
        help_text="Of the entries with each other. Each also meets the expert bot, in every seat.",
    )

    def __init__(self, cohort: Cohort, request: HttpRequest) -> None:
        super().__init__(request.POST or None)
        self.conditions = {each.pk: each for each in cohort.study.conditions.filter(has_delegate=True)}
        fields: dict[str, Any] = self.fields
        fields["condition"].choices = [
            (pk, f"{each} ({competitions.authors(cohort, each)} wrote instructions)")
            for pk, each in self.conditions.items()
        ]
        fields["model"].queryset = models = LanguageModel.objects.open_to(request.user)
        fields["model"].initial = models.filter(name__in=[each.assistant for each in self.conditions.values()]).first()


def competition(request: HttpRequest, pk: int) -> HttpResponse:
    cohort = readable_cohort(request, pk, "add_tournament")
    form = CompetitionForm(cohort, request)
    if form.is_valid():
        given = form.cleaned_data
        try:
            condition = form.conditions[given["condition"]]
            tournament = competitions.enter(cohort, condition, given["model"], given["deals"], given["meetings"])
        except ValueError as error:
            form.add_error(None, str(error))
        else:
            log_change(request, cohort.study, f"Entered its instructions in {tournament}.")
            return redirect("admin:games_tournament_change", tournament.pk)
    return cohort_page(request, cohort, "competition", form=form)


PAGES: dict[str, Callable[..., HttpResponse]] = {"competition/": competition}
