"""Each account's daily share of a model. The ledger holds it to that; this tells a host before a table starts."""

from collections import Counter
from datetime import datetime

from django.db.models import F, Q, QuerySet, Sum
from django.utils import timezone

from games.models import LanguageModel, Match, ModelCall
from games.models.agents import Usage
from games.play.errors import Refused
from games.play.lobby import forecast
from games.play.locking import Table, exclusively
from games.rules.referee import Referee

_OPEN = (Match.Status.WAITING, Match.Status.RUNNING)
# A call is booked by its bytes, of which a token has about this many.
_BOOKED_PER_TOKEN = 4


def midnight() -> datetime:
    return timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)


def calls_today(model: LanguageModel, sponsor_id: int) -> QuerySet[ModelCall]:
    active = Match.objects.filter(Q(changed_at__gte=midnight()) | Q(status__in=_OPEN), sponsor_id=sponsor_id)
    return ModelCall.objects.filter(model=model, match__in=active, player__isnull=False, created_at__gte=midnight())


def check(table: Table) -> None:
    """Raises Refused if a model at this table is likely to run out of its host's allowance."""
    match = table.match
    seats = Counter(player.model_id for player in table.players if player.model_id)
    if match.sponsor_id is None or not seats:
        return
    with exclusively(f"allowance {match.sponsor_id}"):
        for model in LanguageModel.objects.filter(pk__in=seats, allowance_tokens__isnull=False):
            need = need_of(model, table.referee, len(table.players), seats[model.pk])
            if refusal := shortfall(model, match.sponsor_id, need, match.pk):
                raise Refused(refusal)


def need_of(model: LanguageModel, referee: Referee, seats: int, held: int) -> Usage:
    """What it is likely to use in so many of a table's seats, with room to book its last call."""
    each = forecast.of_seat(model, referee, seats, forecast.reply_tokens(model))
    return Usage(
        held * each.input_tokens + _BOOKED_PER_TOKEN * each.longest_prompt,
        held * each.output_tokens + model.most_output(model.token_limit),
    )


def shortfall(model: LanguageModel, sponsor_id: int, need: Usage, match_id: int = 0) -> str:
    """Why the allowance does not cover a table, which may be yet to be made. Empty if it does."""
    if model.allowance_tokens is None:
        return ""
    needed = need.input + need.output
    left = max(0, model.allowance_tokens - _spoken_for(model, sponsor_id, match_id))
    return _explained(model, needed, left) if needed > left else ""


def _spoken_for(model: LanguageModel, sponsor_id: int, match_id: int) -> int:
    """What the host's other tables have used today, and what the open ones are still likely to use."""
    tokens, reply = Sum(F("input_tokens") + F("output_tokens")), forecast.reply_tokens(model)
    veiled = _with_unknown_strangers(sponsor_id)
    total: int = calls_today(model, sponsor_id).exclude(match__in=veiled).aggregate(used=tokens)["used"] or 0
    for other in veiled.exclude(pk=match_id):
        seats = other.players.count()
        total += (seats - 1) * forecast.of_seat(model, other.referee, seats, reply).tokens
    others = Match.objects.filter(sponsor_id=sponsor_id, status__in=_OPEN, players__model=model).exclude(pk__in=veiled)
    for other in others.exclude(pk=match_id).distinct().prefetch_related("players"):
        players = other.players.all()
        each = forecast.of_seat(model, other.referee, len(players), reply)
        used = other.calls.filter(model=model).aggregate(used=tokens)["used"] or 0
        total += max(0, sum(player.model_id == model.pk for player in players) * each.tokens - used)
    return total


def _with_unknown_strangers(user_id: int) -> QuerySet[Match]:
    """Until the guess, such a table counts as if the model held every other seat, or the figures would give it away."""
    is_todays = Q(status=Match.Status.RUNNING) | Q(status=Match.Status.FINISHED, finished_at__gte=midnight())
    of_strangers = Match.objects.filter(is_todays, purpose=Match.Purpose.PLAY, reading_until__isnull=False)
    return of_strangers.filter(players__user=user_id, players__has_guessed=False)


def _explained(model: LanguageModel, needed: int, left: int) -> str:
    need = f"This table needs about {round(needed, -2):,} tokens of {model}"
    if needed > (model.allowance_tokens or 0):
        return f"{need}, and your daily allowance is {model.allowance_tokens:,}. Choose a shorter match, or a bot."
    return (
        f"{need}, and {left:,} of your daily allowance are left, counting your open tables. "
        "It starts afresh at midnight UTC. Until then, choose a shorter match or a bot."
    )
