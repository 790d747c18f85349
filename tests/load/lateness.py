"""How late a busy server is for a waiting room's limit and for a turn's deadline, as sixty people arrive."""

import json
import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from types import SimpleNamespace

import django

PEOPLE, WAIT_SECONDS, TURN_SECONDS = 60, 10, 8


def take_part(server, number):
    from tests.support.http import Session
    from tests.support.participant import Person

    person = Person(f"/s/trial/?PROLIFIC_PID=pid{number}", [Session(server)])
    # One in three walks away from the table, so that the clock has turns to end.
    person.leaves = lambda step, page: step == "match" and number % 3 == 0
    person.take_part()


def main(port):
    from games.models import Match, Move, Player, Wait
    from tests.support.server import eventually
    from tests.support.studies import make_study

    pair = {"people": 2, "turn_seconds": TURN_SECONDS, "options": {"max_turns": 6}}
    make_study(pair, pair, pair, wait_seconds=WAIT_SECONDS, filler="bot:greedy")
    server, seated = SimpleNamespace(url=f"http://127.0.0.1:{port}"), Wait.objects.filter(ending=Wait.Ending.SEATED)
    with ThreadPoolExecutor(PEOPLE) as threads:
        # An odd number, and then one alone, so that some must wait to the limit while the others play.
        coming = [threads.submit(take_part, server, number) for number in range(PEOPLE - 1)]
        eventually(lambda: seated.count() == PEOPLE - 1, 240)
        for each in [*coming, threads.submit(take_part, server, PEOPLE - 1)]:
            each.result()
    eventually(lambda: not Match.objects.filter(status=Match.Status.RUNNING).exists(), 240)

    timed_out = Move.objects.filter(author=Move.Author.CLOCK)
    late = [(move.created_at - move.asked_at).total_seconds() - TURN_SECONDS for move in timed_out]
    return {
        # Below zero if even the longest wait was within the limit.
        "latest_seated_past_limit_s": round(max(wait.seconds for wait in seated) - WAIT_SECONDS, 2),
        "tables_filled_at_the_limit": Player.objects.filter(is_filler=True).count(),
        "taken_for_gone": Wait.objects.filter(ending=Wait.Ending.AWAY).count(),
        "turns_timed_out": len(late),
        "deadline_late_median_s": round(median(late), 2),
        "deadline_late_most_s": round(max(late), 2),
    }


if __name__ == "__main__":
    django.setup()
    logging.disable(logging.INFO)
    print(json.dumps(main(int(sys.argv[1]))))
