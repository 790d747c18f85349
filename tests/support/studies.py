import csv
import io

from django.apps import apps
from django.contrib.sessions.models import Session

from accounts.models import User
from games.models import Participant, Study
from games.studies import enrolment, progress, waiting_room
from tests.support.matches import play_out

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
    waiting_room.tend_all()
    while Participant.objects.exclude(held_until=None).update(held_until=None):
        waiting_room.tend_all()
    return [Participant.objects.get(pk=each.pk) for each in people]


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
