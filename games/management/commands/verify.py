from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from games.management.base import DatabaseCommand
from games.models import Match
from games.research.archive.reading import BadFile, read_records
from games.research.archive.records import records
from games.research.archive.schema import Record
from games.research.archive.verifying import discrepancy


class Command(DatabaseCommand):
    help = "Replay each stored match, or each match of a JSON Lines export, and name any whose result differs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        checked = differing = 0
        try:
            for where, record in _from_file(file) if file else _stored():
                checked += 1
                if problem := discrepancy(record):
                    differing += 1
                    self.stdout.write(f"{where}Match {record['uid']}: {problem}.")
        except BadFile as error:
            raise CommandError(error) from error
        if differing:
            raise CommandError(f"{differing} of {checked} matches differ from their replay.")
        self.stdout.write(f"Verified {checked} matches.")


def _from_file(file: Path) -> Iterator[tuple[str, Record]]:
    return ((f"Line {number}: ", record) for number, record in read_records(file))


def _stored() -> Iterator[tuple[str, Record]]:
    return (("", record) for record in records(Match.objects.exclude(started_at=None)))
