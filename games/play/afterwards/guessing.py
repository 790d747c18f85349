"""Human or AI? The guesses that are owed, and those that come too late to count."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from accounts.models import User
from games.models import Guess, LiveSession, Match, Move, Player
from games.play import announce
from games.play.erasure.quotations import BLOCK
from games.play.errors import Refused
from games.play.knowledge import GUESSING_TIME
from games.play.locking import Table, locked
from games.play.storage.snapshot import Snapshot
from games.rules.referee import Result

# From the end of a live session or of its match, whichever is later, until its projector may say who was who.
LAST_CALL = timedelta(minutes=2)


def last_call_is_over(session_ended_at: datetime | None, match_ended_at: datetime, now: datetime) -> bool:
    return session_ended_at is not None and now > max(session_ended_at, match_ended_at) + LAST_CALL


def seats_yet_to_guess() -> QuerySet[Player]:
    over = Q(match__status=Match.Status.FINISHED, match__is_blind=True)
    return Player.objects.filter(over, kind=Player.Kind.PERSON, has_guessed=False, user__isnull=False)


def hidden_rematches(user_id: int | None) -> QuerySet[Match]:
    """Only a person asks for a rematch, so it is kept from whoever has yet to guess."""
    return Match.objects.filter(rematch_of__players__in=seats_yet_to_guess().filter(user=user_id or 0))


def owed_before(snapshot: Snapshot, user_id: int | None) -> str | None:
    """If this is a rematch that is kept from the user: the key of the match that they have yet to guess about."""
    if not snapshot.is_blind or snapshot.continue_url or user_id is None:
        return None
    return hidden_rematches(user_id).filter(pk=snapshot.match_id).values_list("rematch_of__key", flat=True).first()


def seats_given_away(table: Table, me: Player) -> set[int]:
    """Those of which a guesser could by now have seen whether they held a person."""
    return {each.seat for each in table.players} if _could_look_them_up(table, me) else _seen_to_be_people(table, me)


def _could_look_them_up(table: Table, me: Player) -> bool:
    match, accounts = table.match, [each.user_id for each in table.players if each.user_id]
    assert match.finished_at
    session = LiveSession.objects.filter(people__sittings__player=me.pk).first()
    if session and last_call_is_over(session.ended_at, match.finished_at, table.now):
        return True
    # An agent of their own at the table is told what onlookers are.
    can_look_on = match.is_public or match.reveal_afterwards or accounts.count(me.user_id or 0) > 1
    if can_look_on and table.now > match.finished_at + GUESSING_TIME:
        return True
    # The ratings show whose count of matches has risen.
    is_rated = match.purpose == Match.Purpose.PLAY and not match.seed_was_chosen and len(set(accounts)) == len(accounts)
    return is_rated and match.counted_at is not None


def _seen_to_be_people(table: Table, me: Player) -> set[int]:
    """Only a person withdraws their words, and no bot or model resigns."""
    heard = table.match.messages.filter(Q(recipient=None) | Q(recipient=me), move__author=Move.Author.PERSON)
    withdrawn = heard.filter(sender__user=None, text__startswith=BLOCK).values_list("sender__seat", flat=True)
    return {*withdrawn, *table.match.moves.filter(result=Result.RESIGNED).values_list("player__seat", flat=True)}


def stand_ins(
    match_id: int, of: Collection[str] = (Move.Author.STAND_IN, Move.Author.DELEGATE)
) -> dict[int, Guess.StandIn]:
    """By seat, for the people's seats in which one moved. To a guesser, a delegate is one too."""
    moves = Move.objects.filter(match=match_id, player__kind=Player.Kind.PERSON)
    authors = set(moves.values_list("player__seat", "author"))
    return {
        seat: Guess.StandIn.SOME if (seat, Move.Author.PERSON) in authors else Guess.StandIn.ALL
        for seat, author in authors
        if author in of
    }


def record_guesses(match_id: int, user: User, guesses: Mapping[int, tuple[bool, int]]) -> None:
    """For each other seat: whether it was a person, and how sure. The first answer stands."""
    with locked(match_id) as table:
        me = table.seat_of(user.pk)
        table.require(Match.Status.FINISHED)
        if not table.match.is_blind:
            raise Refused("This match was not blind.")
        if not me.has_guessed:
            late, stood_in = seats_given_away(table, me), stand_ins(match_id)
            Guess.objects.bulk_create(
                Guess(
                    guesser=me,
                    subject=table.players[seat],
                    says_human=human,
                    confidence=sure,
                    is_late=seat in late,
                    stand_in=stood_in.get(seat, ""),
                )
                for seat, (human, sure) in guesses.items()
            )
            me.has_guessed = True
            if table.match.is_public and table.match.rematch_id:
                announce.lobby_changed()
