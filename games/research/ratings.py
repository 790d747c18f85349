"""Ratings per game, for people, bots, models and outside agents together."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from statistics import fmean

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from openskill.models import BradleyTerryFull

from accounts.models import User
from games.models import Match, Move, Player, Rating
from games.play.errors import each_surviving
from games.play.knowledge import GUESSING_TIME
from games.play.locking import exclusively
from games.play.series import preparations
from games.play.storage.pacing import Pace, chunks
from games.rules.scenarios.option import SCENARIO

MODEL = BradleyTerryFull()
PROVISIONAL_BELOW = 10
_BATCH = 25
_OUTSIDERS = (Player.Kind.PERSON, Player.Kind.AGENT)
_RATED_PURPOSES = (Match.Purpose.PLAY, Match.Purpose.TOURNAMENT)

Skill = tuple[float, float]
# By game, whether only clean matches count, and competitor.
Board = dict[tuple[str, bool, str], Rating]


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
        # Its roles need not be equally hard.
        and not match.options.get(SCENARIO)
        and not (match.seed_was_chosen and has_outsider)
        # A model with a prompt or a memory is not the one that the board names.
        and not any(map(preparations.of_seat, players))
        and len(set(accounts)) == len(accounts)
    )


def count_new_matches() -> int:
    """Take in a batch of finished matches, each exactly once. Returns how many."""
    if not _due().exists():
        return 0
    with exclusively("ratings"):
        matches = list(_with_seats(_due()).order_by("finished_at", "pk")[:_BATCH])
        competitors = {competitor_of(player) for match in matches for player in match.players.all()} - {None}
        board = {_place(row): row for row in Rating.objects.filter(competitor__in=competitors)}
        before = {place: row.matches for place, row in board.items()}
        _count_all(matches, board)
        for place, row in board.items():
            if row.matches != before.get(place):
                row.save()
        now = timezone.now()
        for number, match in enumerate(matches):
            # Distinct times keep the order, which a rebuild has to follow.
            match.counted_at = now + timedelta(microseconds=number)
        Match.objects.bulk_update(matches, ["counted_at"])
    return len(matches)


def count_all_new_matches() -> None:
    for _ in Pace()(iter(count_new_matches, 0)):
        pass


def rebuild() -> None:
    """Works in memory, and takes the lock only to put the result in place."""
    counted = _with_seats(Match.objects.exclude(counted_at=None)).order_by("counted_at")
    board: Board = {}
    order = list(counted.values_list("pk", "counted_at"))
    for batch in chunks(order, 500):
        _count_all(counted.filter(pk__in=[pk for pk, _ in batch]), board)
    with exclusively("ratings"):
        _count_all(counted.filter(counted_at__gt=order[-1][1]) if order else counted, board)
        users = {None, *User.objects.values_list("pk", flat=True)}
        Rating.objects.all().delete()
        Rating.objects.bulk_create(row for row in board.values() if row.user_id in users)
    count_all_new_matches()


def hand_over(guest: User, account: User) -> None:
    """A guest's ratings become the account's. Where it has one too, the evidence of both is added up."""
    prior, competitor = MODEL.rating(), f"{Player.Kind.PERSON}/{account.pk}/"
    with exclusively("ratings"):
        for row in guest.ratings.all():
            if own := account.ratings.filter(game=row.game, is_clean=row.is_clean, competitor=competitor).first():
                # Both began from the prior, which must count once.
                parts = ((row.mu, row.sigma**-2), (own.mu, own.sigma**-2), (prior.mu, -(prior.sigma**-2)))
                precision = sum(weight for _, weight in parts)
                row.mu, row.sigma = sum(mu * weight for mu, weight in parts) / precision, precision**-0.5
                row.matches += own.matches
                own.delete()
            row.user, row.competitor, row.name = account, competitor, account.display_name
            row.save()


def _place(row: Rating) -> tuple[str, bool, str]:
    return row.game, row.is_clean, row.competitor


def _count_all(matches: Iterable[Match], board: Board) -> None:
    each_surviving("Rating", matches, lambda match: _count(match, board))


def _due() -> QuerySet[Match]:
    # A rating that moves would tell a blind table who had played.
    guessing = Player.objects.filter(match=OuterRef("pk"), kind=Player.Kind.PERSON, has_guessed=False)
    still_blind = Q(is_blind=True, finished_at__gt=timezone.now() - GUESSING_TIME) & Exists(guessing)
    return Match.objects.filter(status=Match.Status.FINISHED, counted_at=None).exclude(still_blind)


def _with_seats(matches: QuerySet[Match]) -> QuerySet[Match]:
    stand_ins = Move.objects.filter(match=OuterRef("pk"), author=Move.Author.STAND_IN)
    # It may be hung, and must not rise by the resignations of those who tired of waiting.
    silent_models = Player.objects.filter(match=OuterRef("pk"), kind=Player.Kind.MODEL, moves=None)
    return (
        matches.defer("position", "deal", "measures")
        .annotate(had_stand_in=Exists(stand_ins), has_silent_model=Exists(silent_models))
        .prefetch_related("players__preparation")
    )


def competitor_of(player: Player) -> str | None:
    if player.kind not in _OUTSIDERS:
        return f"{player.kind}/{player.model_id or player.name}"
    if player.user_id is None:
        return None
    return f"{player.kind}/{player.user_id}/{player.name if player.kind == Player.Kind.AGENT else ''}"


def _count(match: Match, board: Board) -> None:
    players = sorted(match.players.all(), key=lambda player: player.seat)
    if not is_rated(match, players) or match.has_silent_model:  # type: ignore[attr-defined]
        return
    is_complete = match.ending == Match.Ending.COMPLETED
    seats: defaultdict[str, list[Player]] = defaultdict(list)
    for player in players:
        # What someone did with an assistant is not their skill alone.
        if not player.help and (competitor := competitor_of(player)):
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
        rows = {each: board[place] for each in seats if (place := (match.game, pool, each)) in board}
        for competitor, (mu, sigma) in updated({key: (r.mu, r.sigma) for key, r in rows.items()}, scores).items():
            row = rows.get(competitor) or Rating(game=match.game, is_clean=pool, competitor=competitor)
            player = seats[competitor][0]
            row.kind, row.name, row.user_id = player.kind, player.name, player.user_id
            row.mu, row.sigma, row.matches = mu, sigma, row.matches + 1
            board[_place(row)] = row
