"""A class in one step: a study that asks no consent and pays nothing, with its session open."""

from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import get_random_string

from games.models import LiveSession, Study
from games.play import occupants
from games.play.lobby.shelf import Entry
from games.play.locking import exclusively
from games.rules.referee import Referee
from games.studies.classroom import hosting

USUAL_ROUNDS = 2
_NOTICE = "Your teacher can read what you write in this game."
_TURN_SECONDS = 120
_MOST_STUDENTS = 1000
_TABLES_TO_MIX = 10
# The same order again within this time is the same press.
_PRESSED_TWICE_WITHIN = timedelta(seconds=10)


def open_class(entry: Entry, rounds: int) -> LiveSession:
    """It stays a pilot, so its matches are left out of exports and comparisons unless they are asked for."""
    game, title = entry.game, entry.scenario["title"]
    with exclusively("new studies"):
        lately = LiveSession.objects.filter(opened_at__gt=timezone.now() - _PRESSED_TWICE_WITHIN, people=None)
        if twin := lately.filter(study__is_class=True, study__title=title, study__rounds=rounds, ended_at=None).last():
            return twin
        study = Study.objects.create(
            title=title,
            slug=f"class-{get_random_string(8, 'bcdfghjkmnpqrstvwxz23456789')}",
            consent=_NOTICE,
            is_class=True,
            shows_reviews=True,
            is_open=False,
            launched_at=None,
            target_size=_MOST_STUDENTS,
            rounds=rounds,
            partners=Study.Partners.REGROUPED,
            group_tables=_TABLES_TO_MIX,
            filler=occupants.casual_bot(game).name,
            outcome="score",
        )
        study.conditions.create(
            name="class",
            variant=min(game.variants, key=lambda variant: _turns(entry, variant)),
            options=dict(entry.options),
            people=max(game.seats[0], len(entry.scenario["roles"])),
            turn_seconds=_TURN_SECONDS,
        )
        return hosting.open_session(study)


def _turns(entry: Entry, variant: str) -> float:
    options = Referee.of(variant, entry.options).options
    return entry.game.usual_length(options, entry.game.seats[0]).turns_per_seat
