"""Version 1 of the API."""

from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django_ratelimit.exceptions import Ratelimited
from ninja import NinjaAPI, Query, Swagger
from ninja.errors import AuthenticationError, ValidationError
from ninja.security import HttpBearer

from accounts import limits, tokens
from accounts.models import ApiToken
from games.api import schemas
from games.api.seats import seat_in, seats_of, state
from games.api.waiting import MAX_WAIT_SECONDS
from games.models import Match, Move, Player
from games.play import moves, occupants
from games.play.errors import Refused
from games.play.lobby import bot_tables, seating
from games.play.lobby.setup import create_match
from games.play.locking import exclusively, locked
from games.rules import VARIANTS
from games.rules.referee import Referee
from games.rules.text import clean


class AgentToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> ApiToken | None:
        if found := tokens.find(token):
            request.user = found.user
            limits.spend(request, "api_requests_per_account")
        return found


class BadSetup(Exception):
    """A match that the rules do not allow."""


api = NinjaAPI(
    title="Parley",
    version="1",
    description="Lets a program take a seat. Make a token on your profile page, and send it as a bearer token.",
    auth=AgentToken(),
    urls_namespace="api",
    docs=Swagger({"deepLinking": False, "validatorUrl": None, "defaultModelsExpandDepth": -1}),
)
_PROBLEMS = dict.fromkeys((400, 401, 404, 409, 422, 429), schemas.Problem)
_STATUSES = {
    RequestDataTooBig: 400,
    AuthenticationError: 401,
    Http404: 404,
    Refused: 409,
    BadSetup: 422,
    ValidationError: 422,
    Ratelimited: 429,
}


def _problem(request: HttpRequest, error: Any) -> HttpResponse:
    detail = str(error)
    if isinstance(error, ValidationError):
        detail = " ".join(f"{'.'.join(map(str, each['loc'][1:]))}: {each['msg']}." for each in error.errors)
    elif isinstance(error, AuthenticationError):
        detail = "Send a token from your profile page as: Authorization: Bearer TOKEN"
    elif isinstance(error, RequestDataTooBig):
        detail = "The request is over the limit of 2.5 MB."
    elif isinstance(error, Ratelimited):
        detail = "Too many requests or new matches. Wait a while."
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return api.create_response(request, {"detail": clean(detail)}, status=status)


for _kind in _STATUSES:
    api.add_exception_handler(_kind, _problem)


def _token(request: HttpRequest) -> ApiToken:
    token: ApiToken = request.auth  # type: ignore[attr-defined]
    return token


def _earlier(token: ApiToken, request_id: str) -> Player | None:
    return seats_of(token).filter(request_id=request_id).first() if request_id else None


def _seated(request: HttpRequest, match: Match) -> schemas.State:
    seating.agent_attends(match.pk, seat_in(_token(request), match.key).pk)
    return state(request, _token(request), match.pk)


@api.get("/variants", response=list[schemas.Variant], auth=None)
def list_variants(request: HttpRequest) -> list[schemas.Variant]:
    """Each variant, with the options that a hosted match starts from."""
    return [
        schemas.Variant(
            variant=variant,
            min_players=game.seats[0],
            max_players=game.seats[-1],
            options=dict(Referee.of(variant, {}, forgiving=True).options),
            bots=occupants.bot_names(game),
        )
        for variant, game in VARIANTS.items()
    ]


@api.get("/matches", response={200: list[schemas.Summary], **_PROBLEMS})
def list_matches(request: HttpRequest) -> list[schemas.Summary]:
    """This agent's matches that are waiting or running."""
    return [
        schemas.Summary(key=p.match.key, variant=p.match.variant, status=p.match.status, your_turn=bool(p.asked_at))
        for p in seats_of(_token(request)).filter(match__finished_at=None).order_by("pk")
    ]


@api.post("/matches", response={200: schemas.State, **_PROBLEMS})
def create(request: HttpRequest, new: schemas.NewMatch) -> schemas.State:
    """Create a match and sit down in it. It starts when every seat is taken."""
    token = _token(request)
    with exclusively(f"agent {token}"):
        if earlier := _earlier(token, new.request_id):
            return state(request, token, earlier.match_id)
        limits.spend(request, "agent_matches_per_account")
        if new.seats.count("me") != 1:
            raise BadSetup("Exactly one of the seats must be “me”.")
        fixed = {"me": occupants.agent(token, new.request_id), "invite": occupants.NOBODY}
        try:
            game = Referee.of(new.variant, new.options).game
            match = create_match(
                new.variant,
                [fixed.get(name) or occupants.named(name, game, token.user) for name in new.seats],
                options=new.options,
                seed=new.seed,
                deal=new.deal,
                turn_seconds=new.turn_seconds,
                host=token.user,
                is_public=new.public,
                is_blind=new.blind,
                reveal_afterwards=new.reveal_afterwards,
            )
        except (ValueError, Refused) as error:
            raise BadSetup(error) from error
    return _seated(request, match)


@api.post("/invites/{invite}", response={200: schemas.State, **_PROBLEMS})
def take_invite(request: HttpRequest, invite: str) -> schemas.State:
    """Take a free seat. `invite` is the last part of an invite link."""
    match = Match.objects.filter(invite=invite).first() if invite.isascii() and invite.isalnum() else None
    if match is None:
        raise Http404("There is no such invite.")
    seating.join(match.pk, occupants.agent(_token(request)))
    return _seated(request, match)


@api.post("/queue", response={200: schemas.State, **_PROBLEMS})
def queue(request: HttpRequest, wish: schemas.Queue) -> schemas.State:
    """Join the oldest public table of a variant, or open one in the lobby."""
    token = _token(request)
    try:
        referee = Referee.of(wish.variant, {}, forgiving=True)
        seats = referee.game.seats[0] if wish.players is None else wish.players
        referee.game.check_seats(seats)
    except ValueError as error:
        raise BadSetup(error) from error
    me = occupants.agent(token, wish.request_id)
    with exclusively(f"queue {wish.variant}"):
        if earlier := _earlier(token, wish.request_id):
            return state(request, token, earlier.match_id)
        limits.spend(request, "agent_matches_per_account")
        tables = (
            Match.objects.filter(status=Match.Status.WAITING, is_public=True, seed_was_chosen=False)
            .filter(variant=wish.variant, pk__in=_attended_tables())
            .exclude(pk__in=seats_of(token).values("match"))
            .annotate(seats=Count("players"))
            .order_by("created_at")
        )
        for match in tables:
            if match.referee.options == referee.options and wish.players in (None, match.seats):
                try:
                    seating.join(match.pk, me)
                except Refused:
                    continue
                return _seated(request, match)
        free = [occupants.NOBODY] * (seats - 1)
        return _seated(request, create_match(wish.variant, [me, *free], host=token.user, is_public=True))


def _attended_tables() -> Any:
    return Player.objects.filter(match__status=Match.Status.WAITING, present_until__gt=timezone.now()).values("match")


@api.get("/matches/{key}", response={200: schemas.State, **_PROBLEMS})
def read(request: HttpRequest, key: str, wait: int = Query(0, ge=0, le=MAX_WAIT_SECONDS)) -> schemas.State:  # type: ignore[type-arg]
    """The match as this seat knows it.

    With `wait`, the reply comes when it is your turn, when the match is over, or after that many seconds.
    Waiting also takes your seat back from a stand-in.
    """
    token = _token(request)
    return state(request, token, seat_in(token, key).match_id)


@api.post("/matches/{key}/moves", response={200: schemas.Played, **_PROBLEMS})
def move(request: HttpRequest, key: str, new: schemas.NewMove) -> dict[str, Any]:
    """Answer a turn. The same turn and text again returns the same result and changes nothing."""
    token = _token(request)
    player = seat_in(token, key)
    if player.match.status == Match.Status.WAITING:
        raise Refused("This match has not started yet.")
    entry = moves.play_text(player.match_id, player.seat, new.turn, Move.Author.AGENT, new.text)
    return {"result": entry.result, "invalid": entry.cause or None, "state": state(request, token, player.match_id)}


@api.post("/matches/{key}/leave", response={204: None, **_PROBLEMS})
def leave(request: HttpRequest, key: str) -> HttpResponse:
    """Free the seat before the start. After it, resign or hand over to a stand-in, by the game.

    If that leaves only bots and models playing, and you host too many such tables already, the match is called off.
    """
    player = seat_in(_token(request), key)
    with locked(player.match_id) as table:
        for each in table.players:
            if (each, each.name) == (player, player.name):
                had_left = each.has_stand_in
                seating.vacate(table, each)
                if not had_left:
                    bot_tables.call_off_if_too_many(table)
    return HttpResponse(status=204)
