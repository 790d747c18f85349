"""What if? The form that forks a match, and the page that shows the spread."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.guests import signed_in
from accounts.models import User
from games.admin.shared.base import RecordAdmin, desk_page, readable_match
from games.admin.shared.fields import agent_choices
from games.models import Fork, LanguageModel, Match, Player
from games.play import occupants
from games.play.errors import Refused
from games.play.occupants import Occupant
from games.play.series import preparations
from games.research import forks

# No model can have this name.
_AS_IT_PLAYED = "(as it played)"


def new_fork(request: HttpRequest, pk: int) -> HttpResponse:
    match, user = readable_match(request, pk, "add_fork"), signed_in(request)
    players, choices = match.players.order_by("seat"), agent_choices(user)
    form = forms.Form(request.POST or None)
    form.fields["after_move"] = forms.IntegerField(
        initial=request.GET.get("after", 0), help_text="0 is the deal alone."
    )
    usable = set(LanguageModel.objects.open_to(user).values_list("pk", flat=True))
    for player in players:
        differs = player.model_id in usable and forks.as_it_played(player)
        same = [(_AS_IT_PLAYED, f"{preparations.name_of(player)}, as it played")] if differs else []
        form.fields[f"seat-{player.seat}"] = forms.ChoiceField(
            label=f"In place of {player}",
            choices=[*same, *choices],
            initial=_AS_IT_PLAYED if same else player.name,
            help_text="Any other choice plays as it is set up now, with no prompt or memory." if same else "",
        )
    form.fields["copies"] = forms.IntegerField(initial=10, min_value=1, max_value=forks.MAX_COPIES)
    if form.is_valid():
        given = form.cleaned_data
        try:
            seats = [_chosen(given[f"seat-{player.seat}"], player, user) for player in players]
            return redirect(
                "admin:games_fork_change", forks.fork(match, given["after_move"], seats, given["copies"]).pk
            )
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return desk_page(request, "matches/new_fork", f"What if? Fork {match}", form=form, match=match)


def _chosen(choice: str, player: Player, user: User) -> Occupant:
    same = forks.as_it_played(player) if choice == _AS_IT_PLAYED else None
    return same or occupants.named(choice, player.match.referee.game, user)


@admin.register(Fork)
class ForkAdmin(RecordAdmin):
    match_path = "parent"
    list_display = ["__str__", "agents", "created_at"]
    list_select_related = ["parent"]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (fork := self.get_object(request, object_id)) is None:
            raise Http404
        may_stop = request.user.has_perm("games.add_fork")
        if request.method == "POST":
            if not may_stop:
                raise PermissionDenied
            forks.stop(fork)
            self.log_change(request, fork, "Stopped.")
            return redirect(request.path)
        copies = list(Match.objects.filter(fork=fork).order_by("pk"))
        playing = sum(match.status == Match.Status.RUNNING for match in copies)
        context = {"fork": fork, "match": fork.parent, "copies": copies, "playing": playing}
        context["unmade"] = 0 if fork.is_stopped else max(0, fork.copies - len(copies))
        context["may_stop"] = may_stop and (context["unmade"] or forks.still_playing(fork).exists())
        context["stopped"] = sum(match.status == Match.Status.CANCELLED for match in copies)
        context["spoilt"] = sum(match.is_spoilt for match in copies)
        return desk_page(request, "matches/fork", str(fork), spreads=forks.spread(fork), **context)
