import re
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm

from accounts.models import ApiToken, User

_RESERVED = re.compile(r"(guest|bot|player)([^a-z]|$)|admin$", re.IGNORECASE)


def is_reserved(name: str) -> bool:
    return bool(_RESERVED.match(name))


class SignUpForm(UserCreationForm[User]):
    username = forms.RegexField(
        r"\A[A-Za-z0-9_-]+\Z",
        min_length=2,
        max_length=24,
        strip=True,
        help_text="Other players see it.",
        error_messages={"invalid": "Use letters, digits, - and _."},
        widget=forms.TextInput({"autocomplete": "username", "autocapitalize": "none"}),
    )
    email = forms.EmailField(required=False, max_length=254, help_text="Optional. Only for resetting your password.")

    class Meta:
        model = User
        fields = ["username", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = "At least 8 characters."
        self.fields["password2"].help_text = ""

    def clean_username(self) -> str:
        if is_reserved(self.cleaned_data["username"]):
            raise forms.ValidationError("That name could be mistaken for a guest, a bot or staff.")
        return super().clean_username()


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "Please enter a correct username and password. Capitals matter in the password.",
    }


class DeleteAccountForm(forms.Form):
    password = forms.CharField(strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"}))

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user
        if user.is_guest:
            del self.fields["password"]

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError("That is not your password.")


class TokenForm(forms.ModelForm[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["name"]
