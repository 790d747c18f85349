"""Template rendering for the path that every move takes."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from django.template import Context, Engine
from django.utils.safestring import SafeString


def rendered(template: str, context: dict[str, Any]) -> SafeString:
    return Engine.get_default().get_template(template).render(Context(context, use_l10n=False))


@lru_cache(maxsize=8192)
def piece(template: str, **context: Hashable) -> SafeString:
    """A small template that is rendered once for each distinct context. Some leave {slots} for `str.format`."""
    return SafeString(rendered(template, dict(context)).rstrip())
