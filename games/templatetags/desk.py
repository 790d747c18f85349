"""Tags for the admin's front page."""

from django import template
from django.db.models import QuerySet

from games.models import LanguageModel, Study, Tournament
from games.studies.design.cohort import Cohort
from games.studies.seating import capacity

register = template.Library()

_MOST_LISTED = 5


@register.simple_tag
def models_with_problems() -> QuerySet[LanguageModel]:
    return LanguageModel.objects.exclude(problem="")


@register.simple_tag
def latest_studies() -> list[tuple[Study, int]]:
    """Each with the number of people that it has seated."""
    studies = Study.objects.order_by("-changed_at")[:_MOST_LISTED]
    return [(study, capacity.counted(Cohort.current(study))) for study in studies]


@register.simple_tag
def latest_models() -> QuerySet[LanguageModel]:
    return LanguageModel.objects.order_by("-pk")[:_MOST_LISTED]


@register.simple_tag
def latest_tournaments() -> QuerySet[Tournament]:
    return Tournament.objects.order_by("-pk")[:_MOST_LISTED]
