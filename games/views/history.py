"""A user's finished matches, each with as much of the others as its own pages would tell."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from games.models import Match, Player, Rating
from games.play import knowledge
from games.play.storage import positions, snapshot
from games.research import ratings


@dataclass(frozen=True)
class Rival:
    name: str
    score: int | None
    # As it is now.
    rating: float | None


@dataclass(frozen=True)
class Row:
    player: Player
    rivals: list[Rival]
    is_spoilt: bool
    has_review: bool

    @property
    def holder(self) -> str:
        return "You" if self.player.kind == Player.Kind.PERSON else "Your agent"

    @property
    def verdict(self) -> str:
        if self.player.reward:
            return "Won" if self.player.reward > 0 else "Lost"
        return "Draw" if self.player.match.ending == Match.Ending.COMPLETED else "Ended early"


def rows(own_seats: Sequence[Player]) -> list[Row]:
    everyone = list(Player.objects.filter(match__in={each.match_id for each in own_seats}).order_by("seat"))
    # As on the leaderboard, a guest's rating is theirs alone to see.
    public = Rating.objects.filter(Q(user=None) | Q(user__is_guest=False), is_clean=False)
    rated = public.filter(competitor__in={ratings.competitor_of(each) for each in everyone} - {None})
    by_competitor = {(row.game, row.competitor): row.mu for row in rated}
    return [
        _row(mine, [each for each in everyone if each.match_id == mine.match_id], by_competitor) for mine in own_seats
    ]


def _row(mine: Player, players: list[Player], rated: dict[tuple[str, str], float]) -> Row:
    match = mine.match
    positions.bring_up_to_date(match, len(players))
    known = knowledge.of_user(snapshot.capture(match, players, 0, []), mine.user_id)
    # A rating would say whose account has a study's nameless seat.
    shows_ratings = known.knows_who_is_who and not known.continue_url
    rivals = [
        Rival(
            known.seats[each.seat].label if shows_ratings else known.names[each.seat],
            each.score,
            rated.get((match.game, ratings.competitor_of(each) or "")) if shows_ratings else None,
        )
        for each in players
        if each != mine
    ]
    has_review = known.game.engine is not None and not known.continue_url
    # A blind table's mark would say that a model sat there.
    return Row(mine, rivals, match.is_spoilt and not match.is_blind, has_review)
