"""Finds what a request is about, and checks that its user may see it."""

from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest

from games.models import Match
from games.play import knowledge
from games.play.storage import snapshot
from games.play.storage.snapshot import Snapshot
from games.rules import GAMES
from games.rules.core import AnyGame


def game_or_404(slug: str) -> AnyGame:
    if slug not in GAMES:
        raise Http404
    return GAMES[slug]


def snapshot_or_404(**lookup: Any) -> Snapshot:
    try:
        return snapshot.load(**lookup)
    except Match.DoesNotExist:
        raise Http404 from None


def watchable(request: HttpRequest, key: str) -> Snapshot:
    found = snapshot_or_404(key=key)
    if not knowledge.may_watch(found, request.user.pk):
        signed_out = "" if request.user.is_authenticated else " If you have a seat at it, sign in."
        raise PermissionDenied(f"This table is private. To sit down, ask its host for the invite link.{signed_out}")
    return found


def absolute(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_ORIGIN + path if settings.PUBLIC_ORIGIN else request.build_absolute_uri(path)
