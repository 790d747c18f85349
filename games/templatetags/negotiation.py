"""Negotiation's filters."""

from collections.abc import Mapping

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from games.rules.negotiation.rules import RESOURCES, Bundle, worth
from games.templatetags.parley import icon

register = template.Library()


@register.filter
def goods(bundle: Mapping[str, int]) -> SafeString:
    held = ((icon(name), bundle[name], name) for name in RESOURCES if name in bundle)
    return format_html_join(" ", '<span class="good">{}{} {}</span>', held)


@register.filter
def worth_to(terms: Mapping[str, Bundle], values: Bundle) -> int:
    """What an offer's proposer would gain, if these were their values."""
    return worth(terms["get"], values) - worth(terms["give"], values)
