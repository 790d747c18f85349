"""Finds a user's browsers. Django keeps no index of them, so this reads every session."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.models import Session

_BATCH = 1000


def store(key: str | None = None) -> SessionBase:
    return import_module(settings.SESSION_ENGINE).SessionStore(key)  # type: ignore[no-any-return]


def signed_in_to(user_ids: set[int]) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """Each one's user, key and contents."""
    decoder, after = store(), ""
    while user_ids and (rows := list(Session.objects.filter(pk__gt=after).order_by("pk")[:_BATCH])):
        after = rows[-1].pk
        for row in rows:
            data = decoder.decode(row.session_data)
            if (user_id := int(data.get(auth.SESSION_KEY, 0))) in user_ids:
                yield user_id, row.pk, data
