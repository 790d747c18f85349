"""What a change to an account means for its matches, studies and ratings."""

from datetime import timedelta
from typing import Any

from django.contrib import auth
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone

from accounts import sessions, signals
from accounts.models import User
from games.models import Match, Participant, Player
from games.play.errors import each_surviving
from games.play.lobby import seating
from games.play.storage.pacing import Pace, chunks
from games.research import ratings
from games.studies.participation.withdrawal import withdraw

IDLE_GUESTS_STAY = timedelta(days=1)
_BATCH = 100
_SIGNING_IN = {auth.SESSION_KEY, auth.BACKEND_SESSION_KEY, auth.HASH_SESSION_KEY}


@receiver(signals.guest_became_account)
def _hand_over(guest: User, account: User, **kwargs: Any) -> None:
    seating.hand_over(guest, account)
    if guest == account:
        account.ratings.update(name=account.display_name)
        return
    ratings.hand_over(guest, account)
    joined = Participant.objects.filter(user=account, is_preview=False).values("study")
    Participant.objects.filter(user=guest).exclude(study__in=joined).update(user=account)
    # A seat stays behind only where the account already sits at the same table.
    seating.anonymise(guest)


@receiver(signals.deleting_user)
def _forget(user: User, **kwargs: Any) -> None:
    # Afterwards nobody could, and their ids and answers would stay for good.
    for participant in Participant.objects.filter(Q(user=user) | Q(sittings__player__user=user)).distinct():
        withdraw(participant)
    seating.anonymise(user)


@transaction.atomic
def name_guest(guest: User, name: str) -> None:
    """The earlier name is left nowhere."""
    guest.first_name = name
    guest.save(update_fields=["first_name"])
    seating.hand_over(guest, guest)
    guest.ratings.update(name=guest.display_name)


@receiver(auth.user_logged_out)
def _forget_name(user: User | None, **kwargs: Any) -> None:
    # A guest who signs out can never come back to erase it.
    if user and user.is_guest and user.first_name:
        name_guest(user, "")


def idle_guests() -> QuerySet[User]:
    """Those who have done nothing but look at a consent page."""
    traces = (
        Player.objects.filter(user=OuterRef("pk")),
        Match.objects.filter(host=OuterRef("pk")),
        Participant.objects.filter(user=OuterRef("pk")),
    )
    return User.objects.filter(*(~Exists(trace) for trace in traces), is_guest=True, is_staff=False)


def prune_visitors() -> None:
    """Delete idle guests, their sessions, and sessions that have expired."""
    now, pace = timezone.now(), Pace()
    old = idle_guests().filter(date_joined__lt=now - IDLE_GUESTS_STAY)
    keys_of = _sessions_of(set(old.values_list("pk", flat=True)))

    def prune(user_id: int) -> None:
        with transaction.atomic():
            # Asked again: they may have agreed just now.
            if old.filter(pk=user_id).delete()[0]:
                Session.objects.filter(pk__in=keys_of[user_id]).delete()

    each_surviving("Pruning guest", pace(keys_of), prune)
    for keys in pace(chunks(list(Session.objects.filter(expire_date__lt=now).values_list("pk", flat=True)), _BATCH)):
        Session.objects.filter(pk__in=keys).delete()


def _sessions_of(user_ids: set[int]) -> dict[int, list[str]]:
    """A user whose session holds more than the sign-in, such as a withdrawal, is left out."""
    found: dict[int, list[str]] = {user_id: [] for user_id in user_ids}
    for user_id, key, data in sessions.signed_in_to(user_ids):
        if set(data) - _SIGNING_IN:
            found.pop(user_id, None)
        elif user_id in found:
            found[user_id].append(key)
    return found
