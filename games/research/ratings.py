"""Ratings per game, for people, bots, models and outside agents together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import timedelta
from statistics import fmean

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from openskill.models import BradleyTerryFull

from games.models import Match, Move, Player, Rating
from games.play.knowledge import GUESSING_TIME
from games.play.table import exclusively

MODEL = BradleyTerryFull()
PROVISIONAL_BELOW = 10
_BATCH = 25
_OUTSIDERS = (Player.Kind.PERSON, Player.Kind.AGENT)
_RATED_PURPOSES = (Match.Purpose.PLAY, Match.Purpose.TOURNAMENT)

Skill = tuple[float, float]


def updated(skills: Mapping[str, Skill], scores: Mapping[str, float]) -> dict[str, Skill]:
    """Each competitor's (mu, sigma) after one match, ranked by score."""
    teams = [[MODEL.rating(*skills[name]) if name in skills else MODEL.rating()] for name in scores]
    ranks = [float(sum(other > score for other in scores.values())) for score in scores.values()]
    before = [(old.mu, old.sigma) for (old,) in teams]
    # The model takes a seat's n-1 pairings as independent, but they share its luck: a rank varies (n+1)/3 times
    # as much. Without this damping, the ranges are too narrow at large tables.
    weight = 3 / (len(teams) + 1)
    return {
        name: (mu + weight * (new.mu - mu), sigma + weight * (new.sigma - sigma))
        for name, (mu, sigma), (new,) in zip(scores, before, MODEL.rate(teams, ranks=ranks), strict=True)
    }


def is_rated(match: Match, players: Sequence[Player]) -> bool:
    accounts = [player.user_id for player in players if player.user_id]
    has_outsider = any(player.kind in _OUTSIDERS for player in players)
    return (
        match.purpose in _RATED_PURPOSES
        and match.imported_context is None
        and not match.is_spoilt
        and not (match.seed_was_chosen and has_outsider)
        and len(set(accounts)) == len(accounts)
    )


def count_new_matches() -> int:
    """Take in a batch of finished matches, each exactly once. Returns how many."""
    if not _due().exists():
        return 0
    with exclusively("ratings"):
        matches = list(_with_seats(_due()).order_by("finished_at", "pk")[:_BATCH])
        now = timezone.now()
        for place, match in enumerate(matches):
            _count(match)
            # Distinct times keep the order, which a rebuild has to follow.
            Match.objects.filter(pk=match.pk).update(counted_at=now + timedelta(microseconds=place))
    return len(matches)


def count_all_new_matches() -> None:
    while count_new_matches():
        pass


def rebuild() -> None:
    with exclusively("ratings"):
        Rating.objects.all().delete()
        for match in _with_seats(Match.objects.exclude(counted_at=None)).order_by("counted_at").iterator(500):
            _count(match)
    count_all_new_matches()


def _due() -> QuerySet[Match]:
    # A rating that moves would tell a blind table who had played.
    guessing = Player.objects.filter(match=OuterRef("pk"), kind=Player.Kind.PERSON, has_guessed=False)
    still_blind = Q(is_blind=True, finished_at__gt=timezone.now() - GUESSING_TIME) & Exists(guessing)
    return Match.objects.filter(status=Match.Status.FINISHED, counted_at=None).exclude(still_blind)


def _with_seats(matches: QuerySet[Match]) -> QuerySet[Match]:
    stand_ins = Move.objects.filter(match=OuterRef("pk"), author=Move.Author.STAND_IN)
    return matches.annotate(had_stand_in=Exists(stand_ins)).prefetch_related("players")


def _competitor(player: Player) -> str | None:
    if player.kind not in _OUTSIDERS:
        return f"{player.kind}/{player.model_id or player.name}"
    if player.user_id is None:
        return None
    return f"{player.kind}/{player.user_id}/{player.name if player.kind == Player.Kind.AGENT else ''}"


def _count(match: Match) -> None:
    players = sorted(match.players.all(), key=lambda player: player.seat)
    if not is_rated(match, players):
        return
    is_complete = match.ending == Match.Ending.COMPLETED
    seats: defaultdict[str, list[Player]] = defaultdict(list)
    for player in players:
        if competitor := _competitor(player):
            seats[competitor].append(player)
    if len(seats) < 2:
        return
    # By score, not reward: one of three seats of the same bot will often win by numbers alone.
    scores = {
        competitor: fmean((player.score if is_complete else player.reward) or 0 for player in held)
        for competitor, held in seats.items()
    }
    is_clean = is_complete and not match.had_stand_in  # type: ignore[attr-defined]
    for pool in (False, True) if is_clean else (False,):
        rows = {
            row.competitor: row for row in Rating.objects.filter(game=match.game, is_clean=pool, competitor__in=seats)
        }
        for competitor, (mu, sigma) in updated({key: (r.mu, r.sigma) for key, r in rows.items()}, scores).items():
            row = rows.get(competitor) or Rating(game=match.game, is_clean=pool, competitor=competitor)
            player = seats[competitor][0]
            row.kind, row.name, row.user_id = player.kind, player.name, player.user_id
            row.mu, row.sigma, row.matches = mu, sigma, row.matches + 1
            row.save()
