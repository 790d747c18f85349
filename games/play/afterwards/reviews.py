"""The expert's review of a stored match, from one seat. One that somebody can open is worked out once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from threading import Lock
from weakref import WeakValueDictionary

from django.db import transaction
from pydantic import TypeAdapter

from games.models import Match, Move, Player, StoredReview
from games.play import knowledge
from games.play.readings import Hearing
from games.play.storage import codec
from games.play.storage.pacing import Pace
from games.play.storage.positions import rule_again
from games.rules import reviewing
from games.rules.core import Event
from games.rules.review import Review
from games.rules.reviewing import Step


@dataclass(frozen=True)
class SeatReview:
    review: Review
    # Who made each of the seat's decisions.
    authors: list[str]

    @property
    def own_loss(self) -> float | None:
        """None if the clock or a stand-in made a choice that counts, or a lost connection would pass for poor play."""
        counted = {self.authors[each.decision] for each in self.review.comparisons if each.loss is not None}
        return self.review.loss if counted.isdisjoint((Move.Author.CLOCK, Move.Author.STAND_IN)) else None


_STORED = TypeAdapter(SeatReview)
# By player. A page that is opened twice, or while its match is being measured, waits for the work under way.
_under_way: WeakValueDictionary[int, Lock] = WeakValueDictionary()


def of_players(match: Match, players: Sequence[Player], pace: Pace) -> list[SeatReview]:
    """For some seats of a finished match."""
    replayed = cache(lambda: _replay(match))

    def work_out(seat: int) -> SeatReview:
        moves, steps = replayed()
        authors = [moves[place].author for place in reviewing.places_of_decisions(steps, seat)]
        return SeatReview(of_seat(match, steps, seat, pace), authors)

    return [_once(match, each, work_out) if _can_open(match, each) else work_out(each.seat) for each in players]


def _can_open(match: Match, player: Player) -> bool:
    return player.user_id is not None and (match.has_reviews or not match.continue_url)


def _once(match: Match, player: Player, work_out: Callable[[int], SeatReview]) -> SeatReview:
    with _under_way.setdefault(player.pk, Lock()):
        if stored := StoredReview.objects.filter(player=player).first():
            return _STORED.validate_python(stored.content)
        found = work_out(player.seat)
        row = StoredReview(player=player, content=_STORED.dump_python(found, mode="json"))
        with transaction.atomic():
            # A withdrawal deletes the reviews under this lock. One that came meanwhile must not be undone.
            if Match.everything.select_for_update(no_key=True).filter(pk=match.pk, erasures=match.erasures).exists():
                StoredReview.objects.bulk_create([row], ignore_conflicts=True)
        return found


def stored_steps(match: Match) -> list[Step]:
    return _replay(match)[1]


def _replay(match: Match) -> tuple[list[Move], list[Step]]:
    referee, seats = match.referee, dict(match.players.values_list("pk", "seat"))
    moves = list(match.moves.defer("raw_text", "reasoning").order_by("number"))
    position, steps = referee.start(len(seats), match.deal or {}), []
    for move in moves:
        seat = seats[move.player_id]
        ruling = rule_again(referee, position, seat, move.result, move.action, move.cause)
        steps.append(Step(seat, position, replace(ruling, events=codec.load_events(move.events))))
        position = ruling.position
    return moves, steps


def of_seat(match: Match, steps: Sequence[Step], seat: int, pace: Pace) -> Review:
    """It rests as it goes, since a table's move needs the interpreter too."""
    hearing = Hearing(match, list(match.players.only("match", "seat", "kind", "name")), seat)

    def as_heard(events: list[Event]) -> list[Event]:
        retold = hearing.retold(events)
        return knowledge.as_told_blind(retold, seat) if match.is_blind else retold

    steps = [replace(step, ruling=replace(step.ruling, events=as_heard(step.ruling.events))) for step in steps]
    return reviewing.review(match.referee.game, steps, seat, match.seed, pace.rest)
