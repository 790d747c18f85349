from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from games.management.base import DatabaseCommand
from games.research.archive.importing import import_file
from games.research.archive.reading import BadFile


class Command(DatabaseCommand):
    help = "Load a JSON Lines export. A match that is already here is left as it is."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            new, present = import_file(file)
        except BadFile as error:
            raise CommandError(f"{error} Nothing was stored.") from error
        except KeyboardInterrupt:
            raise CommandError(
                "Interrupted, so nothing is shown. Run the same command again.", returncode=130
            ) from None
        self.stdout.write(f"Imported {new} matches; {present} were here already.")
