"""What if? Plays a finished match on from any move, with other agents in its seats."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from games.models import Fork, Match, Player, Staging
from games.play import control
from games.play.afterwards.copying import ENTRY_FIELDS, Entry, copy_log_in_steps, open_copy
from games.play.errors import Refused
from games.play.lobby.setup import create_match
from games.play.locking import exclusively, locked
from games.play.occupants import Occupant
from games.play.series import preparations
from games.play.storage.pacing import Pace
from games.research import measures
from games.research.stats import clusters, intervals
from games.research.stats.intervals import Estimate, Point

MAX_COPIES = 100
# The same order again within this time is the same press, and is paid for once.
_PRESSED_TWICE_WITHIN = timedelta(seconds=30)


def fork(parent: Match, after_move: int, seats: Sequence[Occupant], copies: int) -> Fork:
    if parent.status != Match.Status.FINISHED:
        raise Refused("Only a finished match can be forked.")
    if not 0 <= after_move < parent.move_count:
        raise Refused(f"Fork after a move from 0 (the deal) to {parent.move_count - 1}.")
    names = [preparations.described(seat.name, seat.prompt, seat.is_remembering, seat.replies) for seat in seats]
    players = list(parent.players.order_by("seat"))
    # Notes go on only to the model that wrote them.
    noting = [
        old for old, new in zip(players, seats, strict=False) if new.is_remembering and new.model_id == old.model_id
    ]
    recalled = {held.match_id for each in noting for held in preparations.earlier_seats(preparations.of_seat(each))}
    order = {"parent": parent, "after_move": after_move, "agents": names, "copies": copies}
    with exclusively(f"forks of {parent.pk}"):
        lately = Fork.objects.filter(created_at__gt=timezone.now() - _PRESSED_TWICE_WITHIN, is_stopped=False)
        if twin := lately.filter(**order).first():
            return twin
        made = Fork.objects.create(**order)
    staging, pace = Staging.objects.create(), Pace()

    def inherited(start: int, end: int) -> list[Entry]:
        shared = parent.moves.filter(number__gt=start, number__lte=end).order_by("number")
        notes = dict(shared.filter(player__in=noting).values_list("pk", "notes__text")) if noting else {}
        entries = shared.values("pk", *ENTRY_FIELDS, seat=F("player__seat"))
        return [{**entry, "is_inherited": True, "notes": notes.get(entry["pk"])} for entry in entries]

    for _ in pace(range(copies)):
        if _is_stopped(made):
            break
        # Each copy has the parent's deal and a seed of its own, from which its bots choose.
        match = create_match(
            parent.variant,
            seats,
            options=parent.referee.options,
            deal=parent.deal,
            turn_seconds=None,
            purpose=Match.Purpose.FORK,
            fork=made,
            prompt_version=parent.prompt_version,
            staging_id=staging.pk,
        )
        for match_id in sorted(recalled):
            # Waits for a withdrawal that began too early to find this copy. Any later one will.
            with locked(match_id):
                pass
        copy_log_in_steps(match.pk, after_move, inherited, pace)
        open_copy(match.pk)
    staging.delete()
    if _is_stopped(made):
        # The last copy may have been hidden when the others were stopped.
        stop(made)
    return made


def stop(made: Fork) -> None:
    """Abort the copies that are still playing, and make no more. A player's second try is theirs to end."""
    Fork.objects.filter(pk=made.pk).update(is_stopped=True)
    for match_id in Pace()(list(still_playing(made).values_list("pk", flat=True))):
        with suppress(Refused):
            control.abort(match_id)


def still_playing(made: Fork) -> QuerySet[Match]:
    return Match.objects.filter(fork=made, status=Match.Status.RUNNING).exclude(players__kind=Player.Kind.PERSON)


def _is_stopped(made: Fork) -> bool:
    return Fork.objects.filter(pk=made.pk, is_stopped=True).exists()


def as_it_played(player: Player) -> Occupant | None:
    """The seat's model with the prompt, the memory and the replies that it had, if its name alone gives others."""
    same = Occupant(player.kind, player.name, model_id=player.model_id, replies=player.replies)
    preparation = preparations.of_seat(player)
    if preparation is None:
        return same if player.model and player.model.reply_mode != player.replies else None
    earlier = preparations.earlier_seats(preparation)
    return replace(
        same,
        prompt=preparation.prompt,
        has_memory=preparation.has_memory,
        remembers=earlier[-1].pk if earlier else None,
    )


@dataclass(frozen=True)
class Spread:
    original: Player
    agent: str
    scores: list[int]
    mean: Estimate | None
    wins: int

    @property
    def replaced(self) -> str:
        return preparations.name_of(self.original)


def spread(made: Fork) -> list[Spread]:
    """For each seat, the original beside the copies that have finished unspoilt."""
    played = list(Player.objects.filter(match__fork=made, match__status=Match.Status.FINISHED, match__is_spoilt=False))
    shares = clusters.of_matches(Match.objects.filter(fork=made))
    bounds = measures.fixed_definitions(made.parent.referee.game)["score"].bounds
    rows = []
    for original in made.parent.players.order_by("seat"):
        copies = [player for player in played if player.seat == original.seat and player.match_id in shares]
        scores = sorted(player.score or 0 for player in copies)
        wins = sum(player.reward == 1 for player in copies)
        mean = intervals.mean([Point(player.score or 0, shares[player.match_id]) for player in copies], bounds)
        rows.append(Spread(original, made.agents[original.seat], scores, mean, wins))
    return rows
