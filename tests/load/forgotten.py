"""Fills whichever installation the environment names with live sessions that nobody ended."""

from datetime import timedelta

import django

SESSIONS, PEOPLE = 50, 20


if __name__ == "__main__":
    django.setup()
    from tests.support.classes import forgotten_session
    from tests.support.studies import PAIR, make_study

    for number in range(SESSIONS):
        forgotten_session(make_study(PAIR, slug=f"class-{number}", rounds=3), PEOPLE, ago=timedelta(hours=1))
