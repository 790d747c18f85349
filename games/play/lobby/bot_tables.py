"""Tables that play on with nobody at them, and how many of those a host may have running."""

from collections import Counter
from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.models import User
from games.models import Match, Player
from games.play import control
from games.play.errors import Refused, each_surviving
from games.play.locking import Table, exclusively, locked
from games.play.storage.pacing import Pace

MOST_PER_GUEST = 3
MOST_PER_ACCOUNT = 20
# A new guest is only a cleared cookie away, so they also share a limit. Deleted hosts count among them.
MOST_FOR_ALL_GUESTS = 50

_MACHINES = (Player.Kind.BOT, Player.Kind.MODEL)
_OUTSIDERS = Player.objects.filter(match=OuterRef("pk")).exclude(kind__in=_MACHINES)


def stoppable_by(user: User) -> QuerySet[Match]:
    """Not a table at which they hold a seat: leaving and then stopping it would wipe out a loss."""
    return user.hosted.filter(~Exists(_OUTSIDERS), status=Match.Status.RUNNING, purpose=Match.Purpose.PLAY)


def _counted() -> QuerySet[Match]:
    """Those whose every seat is a bot's, a model's, or the host's own with a stand-in. Staff's have no sponsor."""
    seats = _OUTSIDERS.alias(holder=Coalesce("user", 0))
    attended = seats.exclude(has_stand_in=True, holder=Coalesce(OuterRef("host"), 0))
    running = Match.objects.filter(status=Match.Status.RUNNING, purpose=Match.Purpose.PLAY, sponsor_id__isnull=False)
    return running.filter(~Exists(attended)).exclude(host__is_staff=True)


def _counts(table: Table) -> bool:
    """The same test, for a table whose changes are not saved yet."""
    match, outsiders = table.match, (each for each in table.players if each.kind not in _MACHINES)
    is_capped = match.status == Match.Status.RUNNING and match.purpose == Match.Purpose.PLAY and match.sponsor_id
    return bool(is_capped) and all(each.has_stand_in and each.user_id == match.host_id for each in outsiders)


def check(table: Table) -> None:
    """Raises Refused if this table is now left to bots, and is one too many."""
    if not _counts(table) or (host := table.match.host) is None or host.is_staff:
        return
    # Held until the table's own commit, so that requests that race count each other's tables.
    with exclusively("bot tables"):
        others = _counted().exclude(pk=table.match.pk)
        most = MOST_PER_GUEST if host.is_guest else MOST_PER_ACCOUNT
        if others.filter(host=host).count() >= most:
            raise Refused(
                f"{'A guest' if host.is_guest else 'An account'} can have {most} tables running with only bots or "
                "models playing, and you have that many. Press Stop beside one under “Your tables” in the lobby, "
                "or return to one that you left."
            )
        if host.is_guest and others.filter(Q(host=None) | Q(host__is_guest=True)).count() >= MOST_FOR_ALL_GUESTS:
            raise Refused(
                f"All guests together can have {MOST_FOR_ALL_GUESTS} tables running with only bots or models playing, "
                "and they have that many. Sign up, wait, or stop any of yours under “Your tables” in the lobby."
            )


def call_off_if_too_many(table: Table) -> None:
    """For a departure that cannot be refused."""
    try:
        check(table)
    except Refused:
        control.call_off(table, Match.Ending.EXPIRED)


def call_off_excess() -> None:
    """A host who just stops moving gets a stand-in from the clock, and there is no request to refuse."""

    def call_off(match_id: int) -> None:
        with locked(match_id) as table:
            # They may have come back just now.
            if _counts(table):
                control.call_off(table, Match.Ending.EXPIRED)

    each_surviving("Calling off match", Pace()(list(_excess())), call_off)


def _excess() -> Iterator[int]:
    """The newest of those that a person walked away from. A program that has crashed finds its tables again."""
    tables = _counted().annotate(was_left=Exists(_OUTSIDERS.filter(kind=Player.Kind.PERSON))).order_by("was_left", "pk")
    by_host: Counter[int | None] = Counter()
    of_guests = 0
    for pk, host_id, is_guest, was_left in tables.values_list("pk", "host", "host__is_guest", "was_left"):
        is_member = host_id is not None and not is_guest
        is_full = host_id is not None and by_host[host_id] >= (MOST_PER_ACCOUNT if is_member else MOST_PER_GUEST)
        if was_left and (is_full or (not is_member and of_guests >= MOST_FOR_ALL_GUESTS)):
            yield pk
        else:
            by_host[host_id] += 1
            of_guests += not is_member
