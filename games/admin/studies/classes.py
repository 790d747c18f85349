"""From the front page to a class's join code."""

from collections.abc import Callable

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from games import amounts
from games.admin.shared.base import desk_page
from games.admin.studies.study_pages import log_change
from games.play.lobby import shelf
from games.studies.authoring import classes

_MOST_ROUNDS = 10


class ClassForm(forms.Form):
    rounds = amounts.IntegerField(
        min_value=1,
        max_value=_MOST_ROUNDS,
        initial=classes.USUAL_ROUNDS,
        help_text="You start each one, with new partners, and can end the class after any.",
    )


def new_class(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perms(("games.add_study", "games.change_study")):
        raise PermissionDenied
    form, entries = ClassForm(request.POST or None), shelf.open_to(request.user)
    if form.is_valid():
        if entry := shelf.called(request.POST.get("scenario"), entries):
            session = classes.open_class(entry, form.cleaned_data["rounds"])
            log_change(request, session.study, f"Opened for a class, as session {session.code}.")
            return redirect("admin:study_host", session.study_id, session.code)
        form.add_error(None, "That scenario is no longer here. Choose another.")
    return desk_page(request, "studies/sessions/new_class", "Run a class", form=form, entries=entries)


PAGES: dict[str, Callable[..., HttpResponse]] = {"class/": new_class}
