from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Max, QuerySet

from games import amounts
from games.agents import ledger
from games.management import labelling
from games.management.base import DatabaseCommand, model_called, numbered, study_called
from games.models import Codebook, CodingRun, Match, Tournament
from games.research.coding import runs


class Command(DatabaseCommand):
    help = "Have a model read claims and promises, or apply a codebook. Run the same command again to resume."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", metavar="MODEL", help="A model's name.")
        parser.add_argument("--codebook", metavar="NAME", help="Apply these codes, in place of reading claims.")
        parser.add_argument("--study", metavar="SLUG", help="Only this study's matches.")
        parser.add_argument("--tournament", type=amounts.integer, metavar="NUMBER", help="Only this tournament's.")
        parser.add_argument("--all", action="store_true", help="Also forks, pilots, practice and previews.")
        parser.add_argument("--concurrency", type=amounts.integer, help="Calls at once. By default, the model's limit.")
        parser.add_argument("--estimate", action="store_true", help="Print the likely cost, and call nothing.")

    def handle(self, *args: Any, **given: Any) -> None:
        model, matches = model_called(given["model"]), _matches(given)
        concurrency = model.concurrency if given["concurrency"] is None else given["concurrency"]
        if concurrency < 1:
            raise CommandError("--concurrency must be at least 1.")
        run = CodingRun(model=model, codebook=_codebook(given["codebook"]), is_run_by_server=False)
        run.concurrency = min(concurrency, model.concurrency, runs.MOST_AT_ONCE)
        forecast = runs.forecast(run, matches)
        self.stdout.write(str(forecast) if forecast.messages else f"No message of these matches is left for {model}.")
        if given["estimate"] or not forecast.messages:
            return
        earlier, run = model.calls.aggregate(last=Max("pk"))["last"] or 0, runs.start(run, matches)
        labelling.work_through(run, forecast.messages, quiet=given["verbosity"] == 0)
        left, spent = runs.unlabelled(run, matches).count(), model.calls.filter(pk__gt=earlier, player=None)
        self.stdout.write(f"Model-labelled: {forecast.messages - left:,}. Spent: {ledger.spent_so_far(spent)}.")
        setback = labelling.setback(run, left)
        if left == forecast.messages:
            raise CommandError(setback)
        if setback:
            self.stdout.write(setback)


def _matches(given: dict[str, Any]) -> QuerySet[Match]:
    matches = Match.objects.filter(status=Match.Status.FINISHED)
    if given["study"] is not None:
        study = study_called(given["study"])
        if not (study.is_frozen or given["all"]):
            raise CommandError(f"{study.slug} has not been launched. For its pilot's matches, add --all.")
        matches = matches.filter(study_table__study=study)
    if given["tournament"] is not None:
        matches = matches.filter(tournament=numbered(Tournament.objects.filter(benchmark=None), given["tournament"]))
    return matches if given["all"] else matches.exclude(purpose__in=Match.SIDE_PURPOSES)


def _codebook(name: str | None) -> Codebook | None:
    if name is None:
        return None
    if (
        found := Codebook.objects.filter(name=name).first()
        or Codebook.objects.filter(name__iexact=name.strip()).first()
    ):
        return found
    known = ", ".join(Codebook.objects.order_by("name").values_list("name", flat=True)) or "there are none"
    raise CommandError(f"No codebook is called “{name}”. Codebooks: {known}.")
