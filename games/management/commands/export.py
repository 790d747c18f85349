import os
from argparse import ArgumentParser
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Q, QuerySet

from games import amounts
from games.management.base import DatabaseCommand, numbered, study_called
from games.models import Benchmark, Match, Study, Tournament
from games.research.archive import training
from games.research.archive.formats import FOR_TRAINING, FORMATS
from games.research.archive.records import exportable
from games.research.benchmarks import results
from games.studies.analysis import data
from games.studies.design.cohort import Cohort

_KINDS = "--format jsonl writes JSON Lines, and --format csv a zip of CSV tables"


class Command(DatabaseCommand):
    help = "Write the matches that are over as JSON Lines, as a zip of CSV tables, or as rows for training."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", type=str.lower, choices=[*FORMATS, *FOR_TRAINING], default="jsonl")
        parser.add_argument("--out", type=Path, required=True, metavar="PATH")
        parser.add_argument("--real-names", action="store_true", help="Give account names, not pseudonyms.")
        parser.add_argument("--all", action="store_true", help="Also forks, pilots, practice and previews.")
        parser.add_argument("--participants", action="store_true", help="For training: also the matches of studies.")
        only = parser.add_mutually_exclusive_group()
        only.add_argument("--study", metavar="SLUG", help="Only this study.")
        only.add_argument("--tournament", type=amounts.integer, metavar="NUMBER", help="Only this tournament.")
        only.add_argument("--benchmark", type=amounts.integer, metavar="NUMBER", help="Only this benchmark.")

    def handle(self, *args: Any, out: Path, real_names: bool, **options: Any) -> None:
        matches, cohorts = _chosen(options)
        chosen = (FORMATS | FOR_TRAINING)[options["format"]]
        out = out / chosen.file_name if out.is_dir() else out
        if options["format"] in FOR_TRAINING:
            may_have_all = options["participants"] or options["study"] is not None
            allowed = matches if may_have_all else training.without_participants(matches)
            self._report(f"Wrote {_write(out, chosen.write(allowed, real_names=real_names))} rows to {out}.")
            if options["format"] == "pairs" and not allowed.filter(purpose=Match.Purpose.FORK).exists():
                self._report("Pairs come from forks, and these matches have none.")
            if left_out := training.usable(matches).count() - training.usable(allowed).count():
                self._report(f"Matches of studies that were left out: {left_out}. To have them, add --participants.")
        else:
            write = partial(data.study_zip, cohorts) if options["format"] == "csv" else chosen.write
            _write(out, write(matches, real_names=real_names))
            self._report(f"Wrote {exportable(matches).count()} matches to {out}.")
        if out.suffix.lower() in (".csv", ".zip", ".jsonl") and not chosen.file_name.endswith(out.suffix.lower()):
            self.stderr.write(f"Its name ends in {out.suffix}, but it is in the format {options['format']}: {_KINDS}.")

    def _report(self, text: str) -> None:
        self.stderr.write(text, style_func=str)


def _chosen(options: dict[str, Any]) -> tuple[QuerySet[Match], list[Cohort]]:
    if options["tournament"] is not None:
        return numbered(Tournament.objects.filter(benchmark=None), options["tournament"]).matches.all(), []
    if options["benchmark"] is not None:
        return results.matches_of(numbered(Benchmark.objects.all(), options["benchmark"])), []
    aside = [each for each in Match.SIDE_PURPOSES if (each, options["format"]) != (Match.Purpose.FORK, "pairs")]
    matches = Match.objects.all() if options["all"] else Match.objects.exclude(purpose__in=aside)
    studies = list(Study.objects.order_by("pk"))
    if options["study"] is not None:
        studies = [study_called(options["study"])]
        its_forks = Q(fork__parent__study_table__study=studies[0]) if options["format"] == "pairs" else Q()
        matches = matches.filter(Q(study_table__study=studies[0]) | its_forks)
        if not (studies[0].is_frozen or options["all"]):
            raise CommandError(f"{studies[0].slug} has not been launched. For its pilot's data, add --all.")
    cohorts = [Cohort(study, is_pilot=False) for study in studies if study.is_frozen]
    return matches, cohorts + [Cohort(study, is_pilot=True) for study in studies if options["all"]]


def _write(out: Path, pieces: Iterable[bytes]) -> int:
    """Beside the target first, so that a failure leaves an earlier export whole. Returns how many pieces it had."""
    draft = out if out.exists() and not out.is_file() else out.with_name(f".{out.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            count = 0
            for piece in pieces:
                file.write(piece)
                count += 1
        if draft != out:
            draft.replace(out)
    except OSError as error:
        raise CommandError(f"Cannot write {out}: {error.strerror}.") from error
    finally:
        if draft != out:
            draft.unlink(missing_ok=True)
    return count
