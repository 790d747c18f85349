"""Leads a coder from one transcript to the next."""

from django.contrib import messages
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games.admin.coding.labelling import chosen_codebook
from games.admin.shared.base import readable_match, readable_matches
from games.models import Coding, Match, Message, StudyTable


def next_uncoded(request: HttpRequest, pk: int) -> HttpResponse:
    """Found on the click, so that no transcript waits for the search. After the last comes the first."""
    match = readable_match(request, pk)
    labels = Coding.objects.filter(user=request.user.pk, codebook=chosen_codebook(request) or 0, is_note_only=False)
    uncoded = _alike(readable_matches(request), match).filter(
        Exists(Message.objects.filter(match=OuterRef("pk"))),
        ~Exists(labels.filter(message__match=OuterRef("pk"))),
        status=Match.Status.FINISHED,
    )
    numbers = uncoded.order_by("pk").values_list("pk", flat=True)
    found = numbers.filter(pk__gt=pk).first() or numbers.filter(pk__lt=pk).first()
    if not found:
        messages.info(request, "No other transcript like this one is left for you to code.")
    return redirect("admin:games_match_change", found or pk)


def _alike(matches: QuerySet[Match], match: Match) -> QuerySet[Match]:
    """A coder stays within a study's stage, a tournament, or the other matches of the same purpose."""
    alike = matches.filter(purpose=match.purpose, tournament=match.tournament_id)
    table = StudyTable.objects.filter(match=match).first()
    return alike.filter(study_table__study=table.study_id) if table else alike
