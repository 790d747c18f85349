"""Who sits where: joining, the host's controls, leaving and coming back."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from games.models import Match, Player
from games.play import control, knowledge, model_faults, moves, occupants
from games.play.errors import Refused, each_surviving
from games.play.lobby import allowance, bot_tables
from games.play.lobby.setup import start_if_full
from games.play.locking import Table, locked
from games.play.occupants import Occupant
from games.play.outages import Outages
from games.play.storage import snapshot
from games.play.storage.pacing import Pace

# Sockets renew this while they are open.
PRESENCE = timedelta(seconds=45)
ABANDONED_AFTER = timedelta(minutes=30)
FORMER_PLAYER = "Former player"


def join(match_id: int, occupant: Occupant) -> Player:
    """Take the first free seat, or the one that is already theirs."""
    with locked(match_id) as table:
        same = (occupant.kind, occupant.user_id, occupant.name)
        player = next((each for each in table.players if (each.kind, each.user_id, each.name) == same), None)
        if player and player.is_seated:
            return player
        table.require(Match.Status.WAITING)
        if table.match.barred.filter(pk=occupant.user_id or 0).exists():
            raise Refused("The host has removed you from this table.")
        player = player or next((each for each in table.players if each.kind == Player.Kind.OPEN), None)
        if player is None:
            raise Refused("Every seat at this table is taken.")
        occupant.take(player)
        start_if_full(table)
        return player


@contextmanager
def _hosting(match_id: int, user: User) -> Iterator[Table]:
    with locked(match_id) as table:
        if table.match.host_id != user.pk:
            raise Refused("Only the host can do that.")
        table.require(Match.Status.WAITING)
        yield table


def fill(match_id: int, host: User, name: str, *, every: bool) -> None:
    """Put a bot or a model in the first free seat, or in every one."""
    with _hosting(match_id, host) as table:
        occupant = occupants.named(name, table.referee.game, host)
        free = [player for player in table.players if player.kind == Player.Kind.OPEN]
        if not free:
            raise Refused("No seat is free.")
        for player in free if every else free[:1]:
            occupant.take(player)
        if occupant.model_id:
            model_faults.refuse_broken_models(table)
            allowance.check(table)
        start_if_full(table)


def remove(match_id: int, host: User, seat: int) -> None:
    with _hosting(match_id, host) as table:
        if seat not in range(len(table.players)):
            raise Refused(f"There is no seat {seat}.")
        player = table.players[seat]
        if player.user_id and player.user_id != host.pk and not player.is_reserved:
            table.match.barred.add(player.user_id)
        occupants.NOBODY.take(player)


def start_now(match_id: int, host: User) -> None:
    """Start without the missing players. Bots fill only as many seats as the game, or a given deal, needs."""
    with _hosting(match_id, host) as table:
        empty = [player for player in table.players if not player.is_seated]
        needed = len(table.players) if table.match.deal else table.referee.game.seats[0]
        for player in empty[: max(0, needed - len(table.players) + len(empty))]:
            occupants.STOCK_BOT.take(player)
        table.renumber([player for player in table.players if player.is_seated])
        start_if_full(table)


def cancel(match_id: int, host: User) -> None:
    with _hosting(match_id, host) as table:
        table.close(Match.Status.CANCELLED, Match.Ending.CANCELLED)


def expire_abandoned() -> None:
    """Close the waiting tables at which nothing has happened, and nobody has been, for a while."""
    cutoff = Outages.lately().before(timezone.now(), ABANDONED_AFTER)
    quiet = Match.objects.filter(status=Match.Status.WAITING, changed_at__lt=cutoff)

    def expire(match_id: int) -> None:
        with locked(match_id) as table:
            if table.match.status == Match.Status.WAITING and table.match.changed_at < cutoff:
                table.close(Match.Status.CANCELLED, Match.Ending.EXPIRED)

    unattended = quiet.exclude(players__present_until__gt=cutoff).values_list("pk", flat=True)
    each_surviving("Expiring match", Pace()(unattended), expire)


def leave(match_id: int, user: User) -> None:
    with locked(match_id) as table:
        player = table.seat_of(user.pk)
        if not player.has_stand_in or table.match.leaving_resigns:
            vacate(table, player)
            try:
                bot_tables.check(table)
            except Refused as limit:
                raise Refused(f"You are still in your seat. {limit}") from limit


def vacate(table: Table, player: Player) -> None:
    """Free the seat of a waiting table. In a running one, resign or hand over to a stand-in."""
    if table.match.status == Match.Status.WAITING:
        occupants.NOBODY.take(player)
    elif table.match.status == Match.Status.RUNNING:
        if table.match.leaving_resigns:
            moves.resign(table, player, player.kind)
        else:
            player.has_stand_in = True


def call_off(match_id: int, user: User) -> None:
    """End a match with no result: one that a model has spoilt, or the user's own table of bots and models."""
    with locked(match_id) as table:
        is_onlooking_host = table.match.host_id == user.pk and table.person(user.pk) is None
        seat = None if is_onlooking_host else table.seat_of(user.pk).seat
        ending = Match.Ending.CANCELLED if is_onlooking_host else Match.Ending.MODEL_FAILED
        if table.match.ending == ending:
            return
        table.require(Match.Status.RUNNING)
        if is_onlooking_host:
            if not bot_tables.stoppable_by(user).filter(pk=match_id).exists():
                raise Refused("You can stop only a table at which every seat is a bot's or a model's.")
        elif not knowledge.of_seat(snapshot.capture(table.match, table.players, 0, []), seat).may_call_off:
            raise Refused("This match cannot be ended early just now.")
        control.call_off(table, ending)


def come_back(match_id: int, user_id: int | None) -> None:
    with locked(match_id) as table:
        player = table.seat_of(user_id)
        if not table.is_over:
            _take_back(player)


def _take_back(player: Player) -> None:
    player.has_stand_in, player.missed_turns, player.claimed_by_id = False, 0, None


def set_presence(match_id: int, user_id: int, *, present: bool) -> None:
    with locked(match_id) as table:
        if (player := table.person(user_id)) and not table.is_over:
            player.present_until = table.now + PRESENCE if present else table.now


def agent_attends(match_id: int, player_id: int) -> None:
    """An agent that asks for its turn is present, and wants its seat back from any stand-in."""
    with locked(match_id) as table:
        for player in table.players:
            if player.pk == player_id and not table.is_over:
                player.present_until = table.now + PRESENCE
                if player.has_stand_in:
                    _take_back(player)


def _matches_of(user: User, **conditions: None) -> list[int]:
    involved = Match.objects.filter(Q(host=user) | Q(pk__in=user.seats.values("match")), **conditions)
    return list(involved.order_by("pk").values_list("pk", flat=True))


def hand_over(guest: User, account: User) -> None:
    """Give a guest's seats and tables to an account (which may be the guest, under its new name)."""
    for match_id in _matches_of(guest):
        with locked(match_id) as table:
            if table.match.host_id == guest.pk:
                table.match.host_id = account.pk
            if table.match.sponsor_id == guest.pk:
                table.match.sponsor_id = None if account.is_staff else account.pk
            player = table.person(guest.pk)
            if player and table.person(account.pk) in (None, player):
                player.user_id = account.pk
                # A study's seats stay nameless.
                player.name = player.name if table.match.continue_url else account.display_name


def anonymise(user: User) -> None:
    """Take a user out of every match, leaving the matches whole."""
    for match_id in _matches_of(user, finished_at=None):
        with locked(match_id) as table:
            if table.match.host_id == user.pk and table.match.status == Match.Status.WAITING:
                table.close(Match.Status.CANCELLED, Match.Ending.CANCELLED)
            for player in table.players:
                if player.user_id == user.pk:
                    vacate(table, player)
                if player.user_id == user.pk:
                    player.user_id, player.name = None, FORMER_PLAYER
    # Those that are over need no lock, and there may be thousands.
    user.seats.update(user=None, name=FORMER_PLAYER)
