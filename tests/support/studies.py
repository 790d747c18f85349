from games.models import Participant, Study
from games.studies import enrolment


def make_study(*conditions, **fields):
    study = Study.objects.create(
        **{"slug": "trial", "title": "A trial", "consent": "May we?", "target_size": 500} | fields
    )
    for number, condition in enumerate(conditions):
        study.conditions.create(
            **{"name": f"c{number}", "variant": "Negotiation-v0", "options": {"max_turns": 2}} | condition
        )
    return study


def queued(study, user, recruiter_id=""):
    enrolment.enrol(study, user, enrolment.Recruit(recruiter_id))
    participant = enrolment.find(study, user.pk)
    enrolment.move_on(participant, Participant.Step.INSTRUCTIONS, Participant.Step.READY)
    enrolment.queue(participant)
    return participant
