"""Whether a study takes more people."""

from django.db.models import Q
from django.utils import timezone

from games.agents.caps import MATCH_CAP, calls_of_study
from games.models import Match, ModelCall, Participant, Study
from games.play.errors import Refused
from games.play.outages import Outages
from games.studies.design import design, dropouts
from games.studies.design.cohort import Cohort
from games.studies.design.dropouts import TIME_TO_FINISH

Step = Participant.Step

_GONE = (Step.WITHDRAWN, Step.SCREENED)
FULL = "It is full."


def counted(cohort: Cohort) -> int:
    """Those who have completed it, or are on their way. A recruiter replaces the others."""
    lately = Outages.lately().before(timezone.now(), TIME_TO_FINISH)
    on_their_way = Q(player__match__status=Match.Status.RUNNING) | Q(player__match__finished_at__gt=lately)
    staying = dropouts.marked(cohort).filter(on_their_way | Q(step__in=(Step.DEBRIEF, Step.DONE)), is_dropout=False)
    return staying.exclude(step__in=_GONE).exclude(sittings__player__match__status=Match.Status.CANCELLED).count()


def obstacle(study: Study) -> str:
    """Why the study is not seating anyone; empty if it is."""
    if not study.is_open:
        return "It is closed."
    cohort = Cohort.current(study)
    # The first count is far cheaper, and settles it for most of a study's time.
    if cohort.people.exclude(player=None).count() >= study.target_size and counted(cohort) >= study.target_size:
        return FULL
    return fault(study)


def fault(study: Study) -> str:
    """Why it cannot even seat the later rounds of those who have begun; empty if it can."""
    capped = calls_of_study(study).filter(outcome=ModelCall.Outcome.CAPPED, created_at__gt=study.changed_at)
    if capped.exclude(error__contains=MATCH_CAP).exists():
        return "A spending cap stopped it. Raise the cap, and save the study."
    try:
        models = design.models_of(study)
    except Refused as refusal:
        return str(refusal)
    for model in models:
        if model.is_down and model.local_source and not model.problem:
            return f"{model} is not running. Start Parley with --model, as when it was added."
        if model.is_down:
            return f"{model} has a lasting fault. {model.problem} Mend that, then use “Test this model”."
        if study.model_settings.get(model.name, {}).get("provider", model.provider) != model.provider:
            return f"{model} has had another provider since the launch. Change it back."
    return "" if study.conditions.exists() else "It has no condition."
