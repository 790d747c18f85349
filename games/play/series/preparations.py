"""Stores a model seat's prompt and its place in a series, and follows a series back."""

import hashlib
from collections.abc import Sequence

from games.models import Match, ModelCall, Player, Preparation
from games.models.prompt_chain import Link
from games.play.occupants import Occupant
from games.rules.core import Replies
from games.rules.text import clean


def store(players: Sequence[Player], seats: Sequence[Occupant]) -> None:
    """Raises ValueError for a seat that cannot have what it is given."""
    for player, occupant in zip(players, seats, strict=True):
        prompt, has_memory = clean(occupant.prompt).strip(), occupant.is_remembering
        if not (prompt or has_memory):
            continue
        if occupant.kind != Player.Kind.MODEL:
            raise ValueError(f"Only a model can have a prompt or a memory, and seat {player.seat} holds none.")
        preparation = Preparation(player=player, prompt=prompt, has_memory=has_memory)
        if occupant.remembers is not None:
            earlier = _remembered(occupant.remembers, occupant.model_id)
            preparation.earlier_match, preparation.earlier_seat = earlier.match.uid, earlier.seat
        preparation.save()


def _remembered(player_id: int, model_id: int | None) -> Player:
    earlier = Player.objects.filter(pk=player_id, model=model_id or 0).select_related("match").first()
    if earlier is None:
        raise ValueError("A model can remember only a seat that it held itself.")
    if earlier.match.finished_at is None:
        raise ValueError(f"A model can remember only a match that is over, and {earlier.match} is not.")
    return earlier


def of_seat(player: Player) -> Preparation | None:
    return getattr(player, "preparation", None)


def earlier_seats(preparation: Preparation | None) -> list[Player]:
    """Oldest first. After an import, only as far back as the matches are here."""
    found: list[Player] = []
    seats = Player.objects.filter(match__in=Match.objects.all()).select_related("match", "preparation")
    while preparation and preparation.earlier_match:
        player = seats.filter(match__uid=preparation.earlier_match, seat=preparation.earlier_seat or 0).first()
        # An imported file may say anything, even that a series goes round in a circle.
        if player is None or player in found:
            break
        found.append(player)
        preparation = of_seat(player)
    return found[::-1]


def is_whole(preparation: Preparation, earlier: Sequence[Player]) -> bool:
    """Whether these earlier seats reach back to the start of the series."""
    first = of_seat(earlier[0]) if earlier else preparation
    return first is None or first.earlier_match is None


def earlier_opening(player: Player) -> list[tuple[int, Link | None]]:
    """The first prompt of the seat that it remembers, if that is here. Its own first prompt starts the same way."""
    given = of_seat(player)
    if not (given and given.earlier_match):
        return []
    # Not from another import that is under way, which may yet be discarded.
    lasting = Match.objects.filter(uid=given.earlier_match).exists()
    calls = ModelCall.objects.filter(player__match__uid=given.earlier_match, player__seat=given.earlier_seat or 0)
    if not lasting:
        calls = calls.filter(match__staging_id=player.match.staging_id)
    return list(calls.filter(prompt_link__isnull=False).order_by("pk").values_list("pk", "prompt_link")[:1])


def described(name: str, prompt: str | None, has_memory: bool | None, replies: str = "") -> str:
    """A seat's name, made to differ wherever what it was given differs."""
    digest = f", prompt {hashlib.sha256(prompt.encode()).hexdigest()[:6]}" if prompt else ""
    how = ", by schema" if replies == Replies.SCHEMA else ""
    return f"{name}{how}{digest}{', with memory' if has_memory else ''}"


def name_of(player: Player) -> str:
    given = of_seat(player)
    prompt, has_memory = (given.prompt, given.has_memory) if given else ("", False)
    return described(player.name, prompt, has_memory, player.replies)
