from typing import Any

from games.management.base import DatabaseCommand
from games.models import Rating
from games.research import ratings


class Command(DatabaseCommand):
    help = "Work out every rating afresh from the stored matches."

    def handle(self, *args: Any, **options: Any) -> None:
        ratings.rebuild()
        self.stdout.write(f"Rebuilt {Rating.objects.filter(is_clean=False).count()} ratings.")
