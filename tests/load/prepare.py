"""Seats signed-in people at tables, in whichever installation the environment names, and prints them as JSON."""

import json
import subprocess
import sys

from tests.load.cluster import ROOT


def prepare(env, **wish):
    command = [sys.executable, "-m", "tests.load.prepare", json.dumps(wish)]
    return json.loads(subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.PIPE).stdout)


def seat_people(count, variant, seats, options):
    from django.db import transaction
    from django.utils.crypto import get_random_string

    from accounts.models import User
    from tests.support.matches import seat, session_of

    with transaction.atomic():
        for _ in range(count):
            people = [User.objects.create_user(get_random_string(12)) for _ in range(seats)]
            match = seat(variant, *people, options=options, turn_seconds=86400)
            yield {"key": match.key, "sessions": [session_of(person) for person in people]}


if __name__ == "__main__":
    import logging

    import django

    django.setup()
    logging.disable(logging.INFO)
    print(json.dumps(list(seat_people(**json.loads(sys.argv[1])))))
