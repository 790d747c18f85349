"""From pilot to launch. Launching freezes what participants experience."""

from django.utils import timezone

from games.agents import kept_settings
from games.models import Match, Study
from games.play.errors import Refused
from games.play.locking import exclusively
from games.studies.authoring import launch_checks
from games.studies.design import design
from games.studies.design.draft import Draft, Step
from games.studies.seating.waiting_room import lock_name

LOGISTICS = launch_checks.FIELDS[Step.RECRUITING]


def launch(study: Study) -> None:
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        if study.is_frozen:
            raise Refused("It has been launched already.")
        if study.is_class:
            raise Refused("A class asks no consent, so it cannot be launched. Clone it, and write a consent text.")
        if problems := launch_checks.problems(Draft.of(study)):
            raise Refused(f"It was not launched. {' '.join(map(str, problems))}")
        study.model_settings = {model.name: kept_settings.of_model(model) for model in design.models_of(study)}
        study.launched_at, study.is_open, study.draws, study.declined = timezone.now(), True, 0, 0
        study.save()


def back_to_pilot(study: Study) -> None:
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        if study.has_launched_people:
            raise Refused("Someone has joined since the launch, so the design stays frozen. Clone it to change it.")
        study.launched_at, study.model_settings = None, {}
        study.save()


def follow_new_link(study: Study, old_slug: str) -> None:
    """A pilot's link can change while its matches still lead back to it."""
    old_link = Study(slug=old_slug).get_absolute_url()
    Match.objects.filter(continue_url=old_link).update(continue_url=study.get_absolute_url())
