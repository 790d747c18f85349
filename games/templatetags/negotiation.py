"""Negotiation's filters."""

from collections.abc import Mapping

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from games.rules.negotiation.rules import RESOURCES, Bundle, names_in, worth
from games.templatetags.parley import icon

register = template.Library()


@register.filter
def goods(bundle: Mapping[str, int]) -> SafeString:
    held = ((good_icon(name), bundle[name], _isolated(name)) for name in names_in(bundle))
    # Icons keep the usual goods apart.
    separator = " " if set(bundle) <= set(RESOURCES) else ", "
    return format_html_join(separator, '<span class="good">{}{} {}</span>', held)


def _isolated(name: str) -> str:
    """A scenario's name may run from right to left."""
    return name if name in RESOURCES else format_html("<bdi>{}</bdi>", name)


@register.filter
def good_icon(name: str) -> str:
    return icon(name) if name in RESOURCES else ""


@register.filter
def worth_to(terms: Mapping[str, Bundle], values: Bundle) -> int:
    """What an offer's proposer would gain, if these were their values."""
    return worth(terms["get"], values) - worth(terms["give"], values)
