import secrets

from django.contrib.auth import login
from django.http import HttpRequest

from accounts import limits
from accounts.models import User

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


def user_or_new_guest(request: HttpRequest) -> User:
    if request.user.is_authenticated:
        return request.user
    limits.spend(request, "accounts_per_address")
    guest = User.objects.create_user(f"guest-{secrets.token_hex(12)}", is_guest=True)
    login(request, guest, PASSWORD_BACKEND)
    return guest


def signed_in(request: HttpRequest) -> User:
    """The user of a view that requires one."""
    assert request.user.is_authenticated
    return request.user
