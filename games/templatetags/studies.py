"""A study's texts, and what it adds to the pages of its matches."""

from decimal import Decimal
from typing import Any

from django import template
from django.template.defaultfilters import linebreaks_filter
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt

from games.models import Participant, Study
from games.studies.design import briefing
from games.studies.pay import currencies
from games.studies.pay.bonus_files import File

register = template.Library()

# No HTML, and no image, which would tell its host who reads the page. Links that run scripts are refused by default.
_MARKDOWN = MarkdownIt("js-default", {"breaks": True}).disable("image")


@register.filter
def markdown(text: str) -> SafeString:
    tokens = _MARKDOWN.parse(text)
    for token in tokens:
        if token.tag == "h1":
            token.tag = "h2"
        for link in (child for child in token.children or () if child.type == "link_open"):
            # Leaving the page could cost someone their place.
            link.attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
        # The pages' policy refuses the style that aligns a table's cells.
        token.attrs.pop("style", None)
    return SafeString(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


@register.filter
def prose(text: str, study: Study) -> str:
    return markdown(text) if study.has_markdown else linebreaks_filter(text)


@register.filter
def money(amount: Decimal, rule: Study | File) -> str:
    return currencies.written(amount, rule.currency)


def _participant(context: Any) -> Participant | None:
    """On a study's own page, or on that of a match that they played in it."""
    if participant := context.get("participant"):
        return participant  # type: ignore[no-any-return]
    known = context.get("known")
    if not (known and known.continue_url and known.seat is not None):
        return None
    return Participant.objects.filter(player__match__key=known.key, player__seat=known.seat).first()


@register.inclusion_tag("studies/parts/signals.html", takes_context=True)
def study_signals(context: Any) -> dict[str, Any]:
    return {"participant": _participant(context), "csrf_token": context.get("csrf_token")}


@register.inclusion_tag("studies/parts/condition.html", takes_context=True)
def condition_notes(context: Any) -> dict[str, Any]:
    participant = _participant(context)
    condition = participant and (participant.preview_of or participant.condition)
    if not (participant and condition and participant.sittings.filter(round=participant.round).exists()):
        return {}
    return {"participant": participant, "condition": condition, "claim": briefing.claim_of(condition.told)}
