"""Tags and filters that every template has."""

import json
import re
from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any
from urllib.parse import urlencode

import segno
from django import template
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from games.live import names
from games.live.rendering import piece
from games.models import Player
from games.play.knowledge import Knowledge
from games.rules import game_of
from games.rules.cast import Level
from games.rules.core import AnyGame, Event
from games.rules.observation import WHY_SAFE
from games.rules.variants import with_plain_name

register = template.Library()
register.filter(with_plain_name)


@register.filter
@cache
def icon(name: str) -> SafeString:
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("icons.svg"), name.lower()
    )


@register.filter
@cache
def mark(seat: int) -> SafeString:
    """The seat's colour and shape, with its number."""
    return format_html('<span class="mark s{0}" aria-hidden="true" translate="no">{0}</span>', seat)


@register.filter
def who(seat: int, me: int | None = None) -> str:
    """By number, for where the name stands beside it."""
    return "You" if seat == me else f"Player {seat}"


@register.filter
def called(seat: int, known: Knowledge) -> SafeString:
    return names.marked_up(known, seat)


@register.filter
def called_and_numbered(seat: int, known: Knowledge) -> SafeString:
    """For a control: bots and models speak of seats by number, and a screen reader is not told the seat's mark."""
    number = format_html(' <span class="for-readers">Player {}</span>', seat) if names.has_a_name(known, seat) else ""
    return format_html("{}{}", called(seat, known), number)


@register.filter
def called_in_passing(seat: int, known: Knowledge) -> SafeString:
    return names.marked_up(known, seat, you="you")


@register.filter
def if_a_seat(text: str, known: Knowledge) -> str:
    """For a text that may be a player's own words, and is then left alone."""
    return names.in_words(text, known) if re.fullmatch(r"Player \d+", text) else text


register.filter("in_names", names.in_words)


@register.simple_tag(takes_context=True)
def and_come_back(context: Any) -> str:
    """The query that leads from signing in back to this page, or on to where it was to lead."""
    request = context.get("request")
    # A form that is shown again is at an address that can be opened. Any other answer to a POST may not be.
    if request is None or request.path == "/" or not (request.method == "GET" or "form" in context):
        return ""
    page = request.GET.get("next") if request.path.startswith("/accounts/") else request.get_full_path()
    return f"?{urlencode({'next': page}, safe='/')}" if page else ""


@register.filter
def why_safe(event: Event, known: Knowledge) -> str:
    is_a_models = event.actor is not None and known.seats[event.actor].kind == Player.Kind.MODEL
    return "could not answer" if is_a_models and event.data["why"] == "clock" else WHY_SAFE[event.data["why"]]


@register.filter
def minus(number: int, other: int) -> int:
    return number - other


@register.filter
def points(number: float) -> int:
    return round(number)


@register.filter
def signed(number: float) -> str:
    return f"{number:+,}".replace("-", "−") if number else "0"


@register.filter
def tone(number: float) -> str:
    return "gain" if number > 0 else "loss" if number < 0 else "even"


@register.filter
def at(values: Any, index: Any) -> Any:
    return values[index]


@register.filter
def as_json(value: Any) -> str:
    """For an attribute; the template escapes it."""
    return json.dumps(value)


@register.filter
def game(variant: str) -> AnyGame:
    return game_of(variant)


@register.filter
def levels(game: AnyGame) -> list[Level]:
    return list(Level) if game.engine else []


@register.filter
def part(game: AnyGame, name: str) -> str:
    """The name of one of a game's own templates."""
    return f"games/{game.slug}/{name}.html"


@register.simple_tag
def qr_code(url: str) -> SafeString:
    code = segno.make(url, error="m", micro=False)
    return mark_safe(code.svg_inline(border=3, light="#fff", omitsize=True, svgclass="qr", title="QR code of the link"))


@register.simple_tag
def each(name: str, items: Iterable[Hashable], **context: Hashable) -> SafeString:
    """A template once for each item. An item that has not changed is not rendered again."""
    return SafeString("".join([piece(name, each=item, **context) for item in items]))
