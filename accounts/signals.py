"""Tells other apps of changes to an account, so that this one need know nothing of them."""

from django.dispatch import Signal

# With `guest` and `account`, which are the same user if the guest has just signed up.
guest_became_account = Signal()
# With `user`, just before its row goes.
deleting_user = Signal()
