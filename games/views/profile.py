"""A user's own page: their tables, their history and their agents' tokens."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from accounts import tokens
from accounts.forms import TokenForm
from accounts.guests import signed_in
from games.models import Match
from games.research.ratings import PROVISIONAL_BELOW
from games.rules import GAMES
from games.views import history
from games.views.lobby import own_tables


@login_required
@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form, new_token = TokenForm(None if user.is_guest else request.POST or None), None
    if form.is_valid() and user.tokens.count() >= tokens.MAX_TOKENS:
        form.add_error(None, f"You have {tokens.MAX_TOKENS} tokens. Revoke one first.")
    if form.is_valid():
        form, new_token = TokenForm(), tokens.issue(user, form.cleaned_data["name"])
    finished = user.seats.filter(match__status=Match.Status.FINISHED).select_related("match")
    page = Paginator(finished.order_by("-match__finished_at", "pk"), 25).get_page(request.GET.get("page"))
    rated = user.ratings.filter(is_clean=False).order_by("-kind", "name", "game")
    context = {
        "ratings": [(GAMES[each.game], each) for each in rated if each.game in GAMES],
        "provisional_below": PROVISIONAL_BELOW,
        **own_tables(user),
        "history": page,
        "rows": history.rows(list(page)),
        "form": form,
        "new_token": new_token,
    }
    return render(request, "accounts/profile.html", context)
