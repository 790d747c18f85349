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
    history = Paginator(finished.order_by("-match__finished_at", "pk"), 25).get_page(request.GET.get("page"))
    # A blind table's mark would say that a model sat there.
    unrated = [each.match_id for each in history if each.match.is_spoilt and not each.match.is_blind]
    context = {
        "unrated": unrated,
        **own_tables(user),
        "history": history,
        "form": form,
        "new_token": new_token,
    }
    return render(request, "accounts/profile.html", context)
