"""Changes to an account that reach into its matches."""

from django.db import transaction

from accounts.models import User
from games.models import Participant
from games.play import seating
from games.studies.withdrawal import withdraw


@transaction.atomic
def sign_up(user: User) -> None:
    """Save a new account, or a guest under its new name."""
    user.is_guest = False
    user.save()
    seating.hand_over(user, user)


@transaction.atomic
def absorb_guest(guest: User, account: User) -> None:
    seating.hand_over(guest, account)
    joined = Participant.objects.filter(user=account, is_preview=False).values("study")
    Participant.objects.filter(user=guest).exclude(study__in=joined).update(user=account)
    # A seat stays behind only where the account already sits at the same table.
    seating.anonymise(guest)
    guest.delete()


@transaction.atomic
def delete_account(user: User) -> None:
    # Afterwards nobody could, and their ids and answers would stay for good.
    for participant in Participant.objects.filter(user=user):
        withdraw(participant)
    seating.anonymise(user)
    user.delete()
