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
    sign_in_new_user(request, guest)
    return guest


def sign_in_new_user(request: HttpRequest, user: User) -> None:
    csrf_secret = request.META.get("CSRF_COOKIE")
    login(request, user, PASSWORD_BACKEND)
    # Signing in changes it, which would break other tabs and the Back button. A new user gains no rights by it.
    request.META["CSRF_COOKIE"] = csrf_secret or request.META["CSRF_COOKIE"]


def signed_in(request: HttpRequest) -> User:
    """The user of a view that requires one."""
    assert request.user.is_authenticated
    return request.user
