"""Names for people that are stable within an installation and say nothing outside it."""

import re

from django.utils.crypto import salted_hmac

from games.models import Player
from games.play.lobby.seating import FORMER_PLAYER

_PSEUDONYM = re.compile(r"(person|agent)-[0-9a-f]{12}")


def pseudonym(kind: str, identity: object) -> str:
    return f"{kind}-{salted_hmac('parley.pseudonym', str(identity), algorithm='sha256').hexdigest()[:12]}"


def of_seat(kind: str, user_id: int | None, name: str) -> str:
    if kind == Player.Kind.PERSON and user_id:
        return pseudonym(kind, user_id)
    # An imported seat has no account here, and may or may not carry a real name.
    if kind in (Player.Kind.PERSON, Player.Kind.AGENT) and name != FORMER_PLAYER and not _PSEUDONYM.fullmatch(name):
        return pseudonym(kind, f"name/{name}")
    return name
