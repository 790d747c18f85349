from collections.abc import Sequence
from typing import Any, TypeVar

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model, QuerySet

from games.models import LanguageModel, Study
from games.play.errors import Refused
from games.play.occupants import model_named

Row = TypeVar("Row", bound=Model)


class DatabaseCommand(BaseCommand):
    """Works on a new installation, before the server has ever run. It never upgrades an old one unasked."""

    def execute(self, *args: Any, **options: Any) -> Any:
        executor = MigrationExecutor(connection)
        if not executor.loader.applied_migrations:
            call_command("migrate", interactive=False, verbosity=0)
        elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise CommandError("The database is from an older version. Back it up, then run the migrate command.")
        return super().execute(*args, **options)

    def print_table(self, rows: Sequence[Sequence[str]]) -> None:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def study_called(typed: str) -> Study:
    """By its slug, or by its link."""
    slug = typed.partition("?")[0].strip().strip("/").rpartition("/")[2]
    if study := Study.objects.filter(slug=slug).first() or Study.objects.filter(slug__iexact=slug).first():
        return study
    known = ", ".join(Study.objects.order_by("slug").values_list("slug", flat=True)) or "there are none"
    raise CommandError(f"No study has the slug “{typed}”. Studies: {known}.")


def model_called(name: str) -> LanguageModel:
    try:
        return model_named(name, LanguageModel.objects.playable())
    except Refused as refusal:
        raise CommandError(refusal) from None


def numbered(rows: QuerySet[Row], number: int) -> Row:
    numbers, kind = list(rows.order_by("pk").values_list("pk", flat=True)), rows.model.__name__
    if number not in numbers:
        known = ", ".join(map(str, numbers)) or "there are none"
        raise CommandError(f"There is no {kind.lower()} {number}. {kind}s: {known}.")
    return rows.get(pk=number)
