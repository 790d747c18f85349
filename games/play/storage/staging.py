"""Matches that are being written in steps, which nothing shows or plays until they are whole."""

from datetime import timedelta

from django.utils import timezone

from games.models import Match, Staging
from games.play.errors import each_surviving
from games.play.storage.pacing import Pace

_GIVEN_UP_AFTER = timedelta(days=1)


def discard_abandoned() -> None:
    """What an import or a fork left behind when it was interrupted."""

    def discard(staging: Staging) -> None:
        for match in Pace()(list(Match.everything.filter(staging_id=staging.pk).only("pk"))):
            match.delete()
        staging.delete()

    abandoned = Staging.objects.filter(created_at__lt=timezone.now() - _GIVEN_UP_AFTER)
    each_surviving("Discarding staging", abandoned, discard)
