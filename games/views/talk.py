"""After a match: what was claimed and promised to a player, and how it turned out."""

import re
from itertools import groupby
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from accounts import limits
from games.models import CodingRun, LanguageModel, Match
from games.play import knowledge
from games.play.storage import snapshot
from games.research.claims import verdicts
from games.research.coding import runs
from games.views.review import not_yet, own_match

_HIDDEN = {"verdict": "hidden", "truth": "The results do not show whether that was so."}
_YOU = {"They": "You", "them": "you"}
_THE_SPEAKER = re.compile(r"^They\b|(?:(?<= to )|(?<= for ))them\b")


@never_cache
def talk(request: HttpRequest, key: str) -> HttpResponse:
    match, known, seat = own_match(request, key)
    if elsewhere := not_yet(known):
        return elsewhere
    if known.continue_url:
        raise PermissionDenied("A study's match has no such page.")
    (whole,) = verdicts.load([match.pk])
    is_unread = any(verdicts.is_heard(entry, seat) and not entry.best for entry in whole.entries)
    reader = LanguageModel.objects.playable().filter(reads_talk=True, is_down=False).first()
    run = CodingRun.objects.filter(model=reader, codebook=None, matches=match).order_by("pk").last() if reader else None
    may_ask = is_unread and reader and (run is None or run.status != CodingRun.Status.RUNNING)
    if request.method == "POST":
        if reader and may_ask:
            limits.spend(request, "readings_per_account")
            runs.start(
                CodingRun(model=reader, concurrency=min(2, reader.concurrency)), Match.objects.filter(pk=match.pk)
            )
        return redirect(request.get_full_path())
    is_revealed = knowledge.secrets_are_revealed(snapshot.load(pk=match.pk, after=match.move_count))
    rows = [
        _as_own(row) if row["seat"] == seat else row if is_revealed or row["is_public"] else row | _HIDDEN
        for row in verdicts.as_heard_by(whole, seat)
    ]
    messages = [(whole.entries[place].said, list(own)) for place, own in groupby(rows, lambda row: row["message"])]
    context: dict[str, Any] = {
        "known": known,
        "parts": [
            ("What others said", [each for each in messages if each[0].speaker != seat]),
            ("What you said", [each for each in messages if each[0].speaker == seat]),
        ],
        "is_unread": is_unread,
        "reader": reader,
        "may_ask": may_ask,
        "status": run.status if run else "",
    }
    return render(request, "afterwards/talk.html", context)


def _as_own(row: dict[str, Any]) -> dict[str, Any]:
    return row | {part: _THE_SPEAKER.sub(lambda found: _YOU[found[0]], row[part]) for part in ("statement", "truth")}
