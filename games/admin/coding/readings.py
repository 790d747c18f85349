"""The page on which a researcher corrects a message's reading, or checks a sampled one."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts.guests import signed_in
from games.admin.coding.labelling import coder_name
from games.admin.coding.reading_forms import ReadingForm
from games.admin.shared.base import desk_page, readable_match, works_blind
from games.models import Match, MessageReading
from games.play import readings
from games.research.claims import verdicts
from games.research.claims.verdicts import Entry, Source
from games.rules.claims import reading

_EVENTS_SHOWN = 12
_CHANGED = "Someone has saved another reading of this message meanwhile. Save again to put yours in its place."


@dataclass(frozen=True)
class InContext:
    """A message of a finished match, with what its hearers knew, and so with no secret."""

    match: Match
    seats: int
    entry: Entry
    before: list[str]

    @classmethod
    def of(cls, match: Match, message_id: int) -> "InContext":
        (talk,) = verdicts.load([match.pk])
        entry = next((each for each in talk.entries if each.pk == message_id), None)
        if entry is None or match.status != Match.Status.FINISHED:
            raise Http404
        events = [event for deed in talk.deeds for event in deed.events]
        place = [at for at, event in enumerate(events) if event.kind == "message"][entry.said.place]
        before = reading.lead_up(match.referee.game, events[:place], entry.said.speaker, entry.said.to, _EVENTS_SHOWN)
        return cls(match, talk.seats, entry, before)


def correct(request: HttpRequest, pk: int, message_id: int) -> HttpResponse:
    match = readable_match(request, pk, "add_coding")
    shown = InContext.of(match, message_id)
    # A bot's own record would tell a blind coder that it is a bot.
    known = shown.entry.sources.get(verdicts.BY_PERSON) if works_blind(request) else shown.entry.best
    context = edit(request, shown, known)
    if context is None:
        messages.success(request, "The reading is saved.")
        return redirect(f"{reverse('admin:games_match_change', args=[pk])}#move-{shown.entry.move.number}")
    return desk_page(request, "coding/reading", "What does this message say?", match=match, known=known, **context)


def edit(request: HttpRequest, shown: InContext, known: Source | None) -> dict[str, Any] | None:
    """What coding/reading_form.html needs, or None once a reading has been saved."""
    match, entry, user = shown.match, shown.entry, signed_in(request)
    if (talk := match.referee.game.talk) is None:
        raise Http404
    setting, sent = readings.setting_of(match, shown.seats), request.POST if request.method == "POST" else None
    form = ReadingForm(talk, setting, entry.said.words, sent, known.meanings if known else ())
    by_people = MessageReading.objects.filter(message=entry.pk, is_model_labelled=False).order_by("pk")
    latest = str(by_people.values_list("pk", flat=True).last() or "")
    if sent is not None and form.is_valid():
        theirs = entry.sources.get(verdicts.BY_PERSON)
        if sent.get("latest") == latest or (theirs and list(theirs.meanings) == form.meanings):
            readings.save(match.pk, entry.pk, coder_name(user), form.meanings, by_model=False, user_id=user.pk)
            return None
        messages.error(request, _CHANGED)
    elif sent is not None:
        latest = sent.get("latest", "")
    return {"shown": shown, "form": form, "latest": latest, "goods": setting.goods, "is_numbered": setting.is_numbered}
