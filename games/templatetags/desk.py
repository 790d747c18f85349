"""Tags for the admin's front page."""

from django import template
from django.db.models import QuerySet

from games.models import LanguageModel

register = template.Library()


@register.simple_tag
def models_with_problems() -> QuerySet[LanguageModel]:
    return LanguageModel.objects.exclude(problem="")
