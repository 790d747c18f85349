import csv
import io
import zipfile
from collections import defaultdict
from datetime import timedelta
from itertools import combinations
from math import ceil

from django.apps import apps
from django.contrib.sessions.models import Session
from django.utils import timezone

from accounts.models import User
from games.models import Participant, Sitting, Study
from games.studies.analysis import data
from games.studies.classroom import hosting
from games.studies.participation import enrolment, progress
from games.studies.seating import presence, waiting_room
from tests.support import clock
from tests.support.matches import play_out
from tests.support.server import eventually

PAIR, SOLO = {"people": 2}, {"people": 1, "agents": ["bot:greedy"]}


def make_study(*conditions, **fields):
    study = Study.objects.create(
        **{"slug": "trial", "title": "A trial", "consent": "May we?", "target_size": 500} | fields
    )
    for number, condition in enumerate(conditions):
        study.conditions.create(
            **{"name": f"c{number}", "variant": "Negotiation-v0", "options": {"max_turns": 2}} | condition
        )
    return study


def queued(study, user, /, recruiter_id="", now=None, **ids):
    enrolment.enrol(study, user, enrolment.Recruit(recruiter_id, **ids))
    participant = enrolment.find(study, user.pk)
    progress.move_on(participant, Participant.Step.INSTRUCTIONS, Participant.Step.READY)
    progress.queue(participant, now)
    return participant


def crowd(study, count):
    """That many people arrive at once, and are seated as far as they can be."""
    people = [queued(study, User.objects.create_user(f"u{User.objects.count()}")) for _ in range(count)]
    return _seat_while_present(people)


def _seat_while_present(people):
    """No page reports for them, so on a slow machine they would count as gone before all were seated."""
    waiting = [each.pk for each in fresh(people) if each.step == "waiting"]
    presence.note_presence(waiting, timezone.now() + timedelta(hours=1))
    waiting_room.tend_all()
    while Participant.objects.exclude(held_until=None).update(held_until=None):
        waiting_room.tend_all()
    Participant.objects.filter(pk__in=waiting).update(seen_at=timezone.now())
    return fresh(people)


def wait_in_the_room(seconds):
    """Time passes for people whose pages are open on a live server, in steps that leave them present."""
    waiting = Participant.objects.filter(step="waiting")
    step = presence.PRESENT_FOR.total_seconds() - 2
    for _ in range(ceil(seconds / step)):
        clock.advance(step)
        eventually(lambda: not waiting.filter(seen_at__lt=timezone.now() - timedelta(seconds=1)).exists())


def steps():
    return list(Participant.objects.order_by("pk").values_list("step", flat=True))


def everything_stored():
    return str([list(model.objects.values()) for model in apps.get_models() if model is not Session])


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def finish(participant):
    """Plays their match out, and takes them to the code of a study without questions or guesses."""
    play_out(participant.player.match)
    participant.refresh_from_db()
    progress.catch_up(participant)
    progress.move_on(participant, Participant.Step.DEBRIEF, Participant.Step.DONE)


def fresh(people):
    return [Participant.objects.get(pk=each.pk) for each in people]


def play_round(people, bot="greedy"):
    """Plays their tables out, and takes them as far as they go without a click."""
    for each in fresh(people):
        play_out(each.player.match, bot)
        progress.catch_up(*fresh([each]))


def go_on(people):
    """From a round's results to the next round's tables, as far as they can be seated."""
    for each in fresh(people):
        progress.next_round(each)
    return _seat_while_present(people)


def play_all_rounds(people, bot="greedy"):
    while playing := [each for each in fresh(people) if each.step in ("briefing", "match")]:
        play_round(playing, bot)
        go_on(playing)
    return fresh(people)


def sheets(cohort, *names):
    with zipfile.ZipFile(io.BytesIO(b"".join(data.study_zip([cohort], cohort.matches)))) as archive:
        return [rows_of(archive.read(f"{name}.csv")) for name in names]


def sheet(cohort, name):
    return sheets(cohort, name)[0]


def meetings():
    """For each round, the pairs who shared a table."""
    tables, rounds = defaultdict(list), defaultdict(set)
    for sitting in Sitting.objects.order_by("participant"):
        tables[sitting.round, sitting.player.match_id].append(sitting.participant_id)
    for (number, _), seated in tables.items():
        rounds[number].update(combinations(seated, 2))
    return [rounds[number] for number in sorted(rounds)]


def seat_a_class(session):
    """Takes those who have agreed to the waiting page, and starts the session's next round."""
    for each in session.people.all():
        progress.move_on(each, Participant.Step.INSTRUCTIONS, Participant.Step.READY)
        progress.queue(each)
    session.people.update(seen_at=timezone.now())
    hosting.start_round(session, session.round + 1)
    waiting_room.tend_all()
    return list(session.people.order_by("pk"))
