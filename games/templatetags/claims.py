"""Marks claims and promises in the words that make them."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

register = template.Library()

# Where quotations overlap, the first of these gives the colour.
_BY_WEIGHT = ("false", "broken", "true", "kept", "open", "hidden")


@register.filter
def with_claims(text: str, claims: Sequence[Mapping[str, Any]]) -> SafeString:
    if not claims:
        return conditional_escape(text)
    marks = [""] * len(text)
    for claim in sorted(claims, key=lambda each: -_BY_WEIGHT.index(each["verdict"])):
        # An agent's commands may stand in the middle of its words.
        start = text.find(claim["quote"])
        start, length = (start, len(claim["quote"])) if start >= 0 else (0, len(text))
        marks[start : start + length] = [claim["verdict"]] * length
    parts = []
    for verdict, run in groupby(zip(marks, text, strict=True), key=lambda pair: pair[0]):
        words = "".join(character for _, character in run)
        parts.append(
            format_html('<mark class="verdict-{}">{}</mark>', verdict, words) if verdict else conditional_escape(words)
        )
    return SafeString("".join(parts))
