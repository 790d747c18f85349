"""Changes to an account that other apps take part in."""

from django.db import transaction

from accounts import signals
from accounts.models import User


@transaction.atomic
def sign_up(user: User) -> None:
    """Save a new account, or a guest under its new name."""
    user.is_guest, user.first_name = False, ""
    user.save()
    signals.guest_became_account.send(User, guest=user, account=user)


@transaction.atomic
def absorb_guest(guest: User, account: User) -> None:
    signals.guest_became_account.send(User, guest=guest, account=account)
    guest.delete()


@transaction.atomic
def delete_account(user: User) -> None:
    signals.deleting_user.send(User, user=user)
    user.delete()
