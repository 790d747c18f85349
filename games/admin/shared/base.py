"""What all of a match's records share in the admin: nobody edits them, and nobody peeks at their own table."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from games.models import Match, Participant, Player, Staging
from games.play.afterwards.guessing import seats_yet_to_guess


def closed_to(user_id: int | None) -> list[int]:
    """The matches whose secrets this user must not see yet, because they play in them."""
    in_play = Q(match__status__in=(Match.Status.WAITING, Match.Status.RUNNING))
    closed = list(Player.objects.filter(in_play, user=user_id or 0).values_list("match", flat=True))
    blind = list(seats_yet_to_guess().filter(user=user_id or 0).values_list("match", flat=True))
    blind += _awaiting_debrief(user_id)
    # A fork's first moves and a rematch's seats say who was who.
    while blind:
        closed += blind
        following = Match.everything.filter(Q(fork__parent__in=blind) | Q(rematch_of__in=blind))
        blind = list(following.values_list("pk", flat=True))
    return closed


def _awaiting_debrief(user_id: int | None) -> list[int]:
    steps = Participant.Step
    going_on = Participant.objects.filter(user=user_id or 0, is_preview=False).exclude(
        step__in=(steps.DEBRIEF, steps.DONE, steps.SCREENED)
    )
    seats = Player.objects.filter(sitting__participant__in=going_on, match__stays_blind=True)
    return list(seats.values_list("match", flat=True))


def readable_matches(request: HttpRequest, *permissions: str) -> QuerySet[Match]:
    """Raises PermissionDenied unless the user may view matches, and has these permissions too."""
    if not request.user.has_perms(f"games.{name}" for name in ("view_match", *permissions)):
        raise PermissionDenied
    return Match.objects.exclude(pk__in=closed_to(request.user.pk))


def readable_match(request: HttpRequest, pk: int, *permissions: str) -> Match:
    if match := readable_matches(request, *permissions).filter(pk=pk).first():
        return match
    get_object_or_404(Match.objects, pk=pk)
    raise PermissionDenied("You play in this match, so its secrets stay closed to you until it is over.")


def desk_page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    return render(request, f"admin/desk/{template}.html", admin.site.each_context(request) | {"title": title} | context)


def works_blind(request: HttpRequest) -> bool:
    return bool(request.session.get("codes_blind"))


def may_see_accounts(request: HttpRequest | None) -> bool:
    """A study's seats are nameless, and only their accounts say who sat there."""
    return request is not None and request.user.has_perm("accounts.view_user")


class RecordAdmin(admin.ModelAdmin[Any]):
    # The lookup from this model to its match.
    match_path = "match"
    show_full_result_count = False
    ordering = ["-pk"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        records = super().get_queryset(request)
        if stagings := list(Staging.objects.values_list("pk", flat=True)):
            unfinished = Match.everything.filter(staging_id__in=stagings).values("pk")
            records = records.exclude(**{f"{self.match_path}__in": unfinished})
        hidden = closed_to(request.user.pk)
        return records.exclude(**{f"{self.match_path}__in": hidden}) if hidden else records

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        if {"user", "user_id"} & set(lookup.split("__")) and not may_see_accounts(request):
            return False
        return lookup == self.match_path or super().lookup_allowed(lookup, value, request)  # type: ignore[arg-type]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
