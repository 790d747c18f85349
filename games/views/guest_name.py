"""A guest chooses what others call them."""

import unicodedata

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from accounts import limits
from accounts.forms import is_reserved
from accounts.guests import user_or_new_guest
from accounts.models import User
from games import members
from games.models import LanguageModel

_LONGEST = 20


class GuestNameForm(forms.Form):
    name = forms.CharField(
        label="Your name",
        required=False,
        max_length=_LONGEST,
        help_text="Others see it after the word “Guest”. Leave it empty to go by a number.",
        widget=forms.TextInput({"autocomplete": "nickname", "dir": "auto", "autofocus": True}),
    )

    def clean_name(self) -> str:
        name = " ".join(unicodedata.normalize("NFKC", self.cleaned_data["name"]).split())
        if not name:
            return ""
        if len(name) > _LONGEST:
            raise forms.ValidationError(f"Use at most {_LONGEST} characters.")
        # Digits alone would be another guest's number.
        if not name[0].isalpha() or not all(map(_belongs_in_a_name, name)):
            raise forms.ValidationError("Start with a letter, and use letters, digits, spaces and - _ ' .")
        if is_reserved(name) or LanguageModel.objects.all().called(name):
            raise forms.ValidationError("That name could be mistaken for a bot, a model or staff.")
        if User.objects.filter(username__iexact=name).exists():
            raise forms.ValidationError("An account has that name. If it is yours, sign in.")
        return name


def _belongs_in_a_name(character: str) -> bool:
    """Many scripts write their vowels as marks."""
    return character.isalnum() or character in " -_'’." or unicodedata.category(character) in ("Mn", "Mc")


def form_for(request: HttpRequest) -> GuestNameForm | None:
    """None for someone with an account."""
    if request.user.is_authenticated and not request.user.is_guest:
        return None
    current = request.user.first_name if request.user.is_authenticated else ""
    return GuestNameForm(request.POST if "name" in request.POST else None, initial={"name": current})


def save(request: HttpRequest, form: GuestNameForm) -> None:
    if form.cleaned_data["name"] != form.initial["name"]:
        guest = user_or_new_guest(request)
        limits.spend(request, "names_per_account")
        members.name_guest(guest, form.cleaned_data["name"])


@never_cache
def choose(request: HttpRequest) -> HttpResponse:
    if (form := form_for(request)) is None:
        return redirect("profile")
    if not form.is_valid():
        return render(request, "accounts/guest_name.html", {"form": form})
    save(request, form)
    return redirect("lobby")
