"""Books every model call before it is made, so that limits hold across processes."""

import json
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet, Sum
from django.utils import timezone

from games.agents.providers.replies import Outcome, Reply
from games.models import LanguageModel, Match, ModelCall, Player, Study, Tournament
from games.play import statements
from games.play.errors import StaleTurn
from games.rules.text import clean

logger = logging.getLogger(__name__)

# What a chat template adds to a prompt, generously.
_TEMPLATE_TOKENS = 64
_LONGEST_ERROR = 500
MATCH_CAP = "the model's cap per match"
_SETTLING_TIME = timedelta(minutes=1)
_SETTLED = (
    "outcome",
    "latency_ms",
    "worker_id",
    "raw_reply",
    "text",
    "reasoning",
    "error",
    "input_tokens",
    "output_tokens",
    "usage_is_estimated",
    "cost",
)
_IN_FLIGHT = "model_id = %s AND outcome = 'pending' AND worker_id IS NOT NULL"
_ANSWERED = "player_id = %s AND turn = %s AND outcome = 'ok'"
# Trying again cannot help with these: someone has to change a setting.
NEEDS_STAFF = (Outcome.BAD_KEY, Outcome.BAD_REQUEST, Outcome.CAPPED)


@dataclass(frozen=True)
class Purpose:
    """What a call is for, and so which caps it counts toward."""

    worker_id: int | None = None
    match: Match | None = None
    player: Player | None = None
    turn: int | None = None


@dataclass(frozen=True)
class _Cap:
    name: str
    calls: Callable[[], QuerySet[ModelCall]]
    dollars: Decimal | None
    tokens: int | None


def book(model: LanguageModel, body: dict[str, Any], purpose: Purpose) -> ModelCall | None:
    """Reserve the most that the call could use. None means "not yet": calls in flight are in the way."""
    # No tokenizer makes more tokens than there are bytes.
    input_tokens = len(json.dumps(body, ensure_ascii=False).encode()) + _TEMPLATE_TOKENS
    call = ModelCall(
        model=model,
        match=purpose.match,
        player=purpose.player,
        turn=purpose.turn,
        worker_id=purpose.worker_id,
        request=body,
        input_tokens=input_tokens,
        output_tokens=model.token_limit,
        usage_is_estimated=True,
        cost=model.cost_of(input_tokens, model.token_limit),
    )
    with transaction.atomic():
        (limits,) = statements.select(LanguageModel, "id", model.pk, lock=True)
        caps = [cap for cap in _caps(limits, purpose) if cap.dollars is not None or cap.tokens is not None]
        if _was_erased(purpose.match):
            raise StaleTurn("The prompt holds words that have since been withdrawn.")
        if statements.count(ModelCall, _IN_FLIGHT, model.pk) >= limits.concurrency:
            _write_off_overdue(limits)
            return None
        for cap in caps:
            if not _fits(cap, call, Q()):
                if _fits(cap, call, ~Q(outcome=Outcome.PENDING)):
                    _write_off_overdue(limits)
                    return None
                capped = Reply(Outcome.CAPPED, error=f"This call could exceed {cap.name}.", tokens=(0, 0))
                return settle(statements.insert(call), capped)
        return statements.insert(call)


def _was_erased(match: Match | None) -> bool:
    """Whether a withdrawal came after this copy of the match was read. Holds the next one off until the commit."""
    if match is None or match.purpose not in (Match.Purpose.STUDY, Match.Purpose.FORK):
        return False
    return statements.select(Match, "id", match.pk, lock=True)[0].erasures != match.erasures


def _write_off_overdue(model: LanguageModel) -> None:
    """A call that nobody will settle must not hold its place for ever."""
    overdue = timezone.now() - timedelta(seconds=model.timeout_seconds) - _SETTLING_TIME
    model.calls.filter(outcome=Outcome.PENDING, created_at__lt=overdue).update(outcome=Outcome.LOST, worker=None)


def _caps(model: LanguageModel, purpose: Purpose) -> Iterator[_Cap]:
    midnight, match = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0), purpose.match
    today = partial(ModelCall.objects.filter, model=model, created_at__gte=midnight)
    yield _Cap("the model's daily cap", today, model.daily_cap_dollars, model.daily_cap_tokens)
    if match:
        in_match = partial(ModelCall.objects.filter, model=model, match=match)
        yield _Cap(MATCH_CAP, in_match, model.match_cap_dollars, model.match_cap_tokens)
    # These two are locked, because several models share their caps.
    if match and purpose.player and match.tournament_id:
        (tournament,) = statements.select(Tournament, "id", match.tournament_id, lock=True)
        yield _Cap("the tournament's cap", partial(calls_of, tournament), tournament.cap_dollars, tournament.cap_tokens)
    if match and purpose.player and match.purpose == Match.Purpose.STUDY:
        study = Study.objects.select_for_update(no_key=True, of=["self"]).get(conditions__tables__match=match)
        yield _Cap("the study's cap", partial(calls_of_study, study), study.cap_dollars, study.cap_tokens)


def calls_of_study(study: Study) -> QuerySet[ModelCall]:
    return ModelCall.objects.filter(match__study_table__condition__study=study, player__isnull=False)


def calls_of(tournament: Tournament) -> QuerySet[ModelCall]:
    return ModelCall.objects.filter(match__tournament=tournament, player__isnull=False)


def _fits(cap: _Cap, call: ModelCall, counted: Q) -> bool:
    dollars, tokens = spending(cap.calls().filter(counted))
    return (cap.dollars is None or dollars + (call.cost or 0) <= cap.dollars) and (
        cap.tokens is None or tokens + call.input_tokens + call.output_tokens <= cap.tokens
    )


def spending(calls: QuerySet[ModelCall]) -> tuple[Decimal, int]:
    """Dollars and tokens."""
    totals = calls.aggregate(dollars=Sum("cost"), tokens=Sum(F("input_tokens") + F("output_tokens")))
    return totals["dollars"] or Decimal(0), totals["tokens"] or 0


def spent_so_far(calls: QuerySet[ModelCall]) -> str:
    dollars, tokens = spending(calls.exclude(outcome=Outcome.PENDING))
    return f"${dollars:.4f}, {tokens:,} tokens"


def settle(call: ModelCall, reply: Reply, latency_ms: int | None = None, key: str = "") -> ModelCall:
    def storable(text: str) -> str:
        # Some servers quote the key back.
        return clean(text.replace(key, "[key]") if key else text)

    model = call.model
    call.outcome, call.latency_ms, call.worker = reply.outcome, latency_ms, None
    call.raw_reply, call.text, call.reasoning = map(storable, (reply.raw, reply.text, reply.reasoning))
    call.error = storable(reply.error)[:_LONGEST_ERROR]
    if reply.tokens:
        call.input_tokens, call.output_tokens = reply.tokens
        call.usage_is_estimated, call.cost = False, model.cost_of(*reply.tokens)
    with transaction.atomic():
        if _was_erased(call.match):
            # It may quote the withdrawn words.
            call.outcome, call.raw_reply, call.text, call.reasoning, call.error = Outcome.LOST, "", "", "", ""
        statements.update({call: {name: getattr(call, name) for name in _SETTLED}})

    if call.outcome in NEEDS_STAFF and not reply.adapted:
        logger.error("Model %s needs attention. %s", model.name, call.fault)
        statements.update({model: {"problem": call.fault}})
    elif call.outcome == Outcome.OK and model.problem:
        statements.update({model: {"problem": ""}})
    return call


def answer_to(player: Player, turn: int) -> ModelCall | None:
    if not statements.count(ModelCall, _ANSWERED, player.pk, turn):
        return None
    return player.calls.filter(turn=turn, outcome=Outcome.OK).last()
