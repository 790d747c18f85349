"""Books every model call before it is made, so that limits hold across processes."""

import json
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from games.agents import caps, health, kept_settings, pace
from games.agents.caps import spending
from games.agents.prompting.prompts import TEMPLATE_TOKENS, Prompt
from games.agents.providers.caching import asks_for_caching
from games.agents.providers.replies import FREE, Outcome, Reply
from games.models import LanguageModel, Match, ModelCall, Player
from games.models.agents import Usage, prompt_chain
from games.play.errors import StaleTurn
from games.play.series import preparations
from games.rules.text import clean

_LONGEST_ERROR = 500
_AROUND_A_SCHEMA = 500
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
    "cached_tokens",
    "cache_write_tokens",
    "usage_is_estimated",
    "cost",
)
_LIMIT_NAMES = ("max_tokens", "max_completion_tokens", "max_output_tokens")


@dataclass(frozen=True)
class Purpose:
    """What a call is for, and so which caps it counts toward."""

    worker_id: int | None = None
    match: Match | None = None
    player: Player | None = None
    turn: int | None = None
    kept: kept_settings.Settings = field(default_factory=dict)
    # The benchmark that has a message read.
    read_for: int | None = None


def book(
    model: LanguageModel, prompt: Prompt, body: dict[str, Any], purpose: Purpose, *, alone: bool = False
) -> ModelCall | None:
    """Reserve the most that the call is expected to use. None means "not yet": calls in flight are in the way."""
    # No tokenizer makes more tokens than there are bytes.
    input_tokens = len(f"{model.system_prompt}{prompt}".encode()) + TEMPLATE_TOKENS
    if prompt.schema and not model.is_local:
        # A hosted provider bills the schema, and the words that it puts around it.
        input_tokens += len(json.dumps(prompt.schema)) + _AROUND_A_SCHEMA
    player_id = purpose.player.pk if purpose.player else None
    earlier = _prompt_links(purpose.match.pk, player_id) if purpose.match else []
    if prompt.past and purpose.player and not earlier:
        earlier = preparations.earlier_opening(purpose.player)
    stored_request, link = prompt_chain(earlier).shortened(body)
    with transaction.atomic():
        limits = kept_settings.applied(_locked(model), purpose.kept)
        call = _new_call(limits, purpose, stored_request)
        call.prompt_link = link
        call.entries_left_out, call.matches_left_out = prompt.omitted, prompt.forgotten
        call.notes_left_out = prompt.notes_cut
        call.input_tokens, call.output_tokens = input_tokens, limits.most_output(prompt.token_limit(model))
        may_write = limits.cache_write_price is not None or asks_for_caching(body)
        usages = [Usage(input_tokens, call.output_tokens, 0, written) for written in {0, input_tokens * may_write}]
        call.cost = max(limits.cost_of(usage) or Decimal(0) for usage in usages) if limits.has_prices else None
        every_cap = list(caps.over(call))
        in_force = [cap for cap in every_cap if cap.is_set]
        if _was_erased(purpose.match):
            raise StaleTurn("The prompt holds words that have since been withdrawn.")
        if player_id and Match.objects.filter(players=player_id, status=Match.Status.CANCELLED).exists():
            raise StaleTurn("The match was called off.")
        # Until one answer has shown whether the token limit bounds its reasoning, a capped model's calls go singly.
        is_unknown = limits.extra_output_tokens is None and any(cap.outcome == Outcome.CAPPED for cap in in_force)
        in_flight = ModelCall.objects.filter(model=model.pk, outcome=Outcome.PENDING, worker__isnull=False).count()
        if in_flight >= (1 if alone or is_unknown else limits.concurrency):
            _write_off_overdue(limits)
            return None
        for cap in in_force:
            if not cap.has_room(call):
                if cap.has_room(call, once_settled=True):
                    _write_off_overdue(limits)
                    return None
                return _not_made(call, Reply(cap.outcome, error=f"This call could exceed {cap.name}."))
        caps.count(every_cap, call.cost or Decimal(0), call.input_tokens + call.output_tokens)
        call.save()
        return call


def _locked(model: LanguageModel) -> LanguageModel:
    return LanguageModel.objects.select_for_update(no_key=True).get(pk=model.pk)


def _prompt_links(match_id: int, player_id: int | None) -> list[tuple[int, Any]]:
    """Of one seat's calls or, with none, of those that coded the match."""
    calls = ModelCall.objects.filter(Q(player=player_id) if player_id else Q(match=match_id, player=None))
    return [(pk, link) for pk, link in calls.order_by("pk").values_list("pk", "prompt_link") if link]


def _not_made(call: ModelCall, reply: Reply) -> ModelCall:
    call.input_tokens = call.output_tokens = 0
    call.cost = None
    call.save()
    return settle(call, replace(reply, usage=FREE))


def refuse(model: LanguageModel, purpose: Purpose, reply: Reply) -> ModelCall:
    """Record why a call was not made."""
    with transaction.atomic():
        return _not_made(_new_call(model, purpose, {}), reply)


def _new_call(model: LanguageModel, purpose: Purpose, body: dict[str, Any]) -> ModelCall:
    return ModelCall(
        model=model,
        match=purpose.match,
        player=purpose.player,
        turn=purpose.turn,
        read_for_id=purpose.read_for,
        worker_id=purpose.worker_id,
        stored_request=body,
        usage_is_estimated=True,
    )


def _was_erased(match: Match | None) -> bool:
    """Whether a withdrawal came after this copy of the match was read. Holds the next one off until the commit."""
    if match is None or match.purpose == Match.Purpose.PLAY:
        return False
    stored = Match.everything.select_for_update(no_key=True).values_list("erasures", flat=True)
    return stored.get(pk=match.pk) != match.erasures


def _write_off_overdue(model: LanguageModel) -> None:
    """A call that nobody will settle must not hold its place for ever."""
    longest = max(model.timeout_seconds, pace.LONGEST_WAIT_SECONDS if model.is_local else 0)
    overdue = timezone.now() - timedelta(seconds=longest) - _SETTLING_TIME
    model.calls.filter(outcome=Outcome.PENDING, created_at__lt=overdue).update(outcome=Outcome.LOST, worker=None)


def spent_so_far(calls: QuerySet[ModelCall]) -> str:
    settled = calls.exclude(outcome=Outcome.PENDING)
    dollars, tokens = spending(settled.filter(usage_is_estimated=False))
    at_most, booked = spending(settled.filter(usage_is_estimated=True))
    unknown = f" (and up to ${at_most:.4f}, {booked:,} tokens for calls that gave no count)" if booked else ""
    return f"${dollars:.4f}, {tokens:,} tokens{unknown}"


def settle(call: ModelCall, reply: Reply, latency_ms: int | None = None, key: str = "") -> ModelCall:
    def storable(text: str) -> str:
        # Some servers quote the key back.
        return clean(text.replace(key, "[key]") if key else text)

    model = call.model
    call.outcome, call.latency_ms, call.worker = reply.outcome, latency_ms, None
    call.raw_reply, call.text, call.reasoning = map(storable, (reply.raw, reply.text, reply.reasoning))
    call.error = storable(reply.error)[:_LONGEST_ERROR]
    if usage := reply.usage:
        call.input_tokens, call.output_tokens = usage.input, usage.output
        call.cached_tokens, call.cache_write_tokens = usage.cached, usage.cache_written
        call.usage_is_estimated, call.cost = False, model.cost_of(usage)
    with transaction.atomic():
        call.model = _locked(model)
        # Against the stored row, since an attempt that seemed to fail may have been committed.
        stored = ModelCall.objects.only("input_tokens", "output_tokens", "cost").get(pk=call.pk)
        tokens = call.input_tokens + call.output_tokens - stored.input_tokens - stored.output_tokens
        caps.count(list(caps.over(call)), (call.cost or Decimal(0)) - (stored.cost or 0), tokens)
        _note_reasoning(call, reply)
        if _was_erased(call.match):
            # It may quote the withdrawn words.
            call.outcome, call.raw_reply, call.text, call.reasoning, call.error = Outcome.LOST, "", "", "", ""
        call.save(update_fields=_SETTLED)
        if not reply.adapted:
            health.note_call(call)
    return call


def _note_reasoning(call: ModelCall, reply: Reply) -> None:
    """In the same commit as the call, so that the next one is booked by it. A test call is too easy to tell."""
    if not (call.match_id and (reply.outcome == Outcome.OK or (reply.usage and reply.usage.output))):
        return
    limit = next(filter(None, map(call.stored_request.get, _LIMIT_NAMES)), 0)
    extra = max(reply.hidden_tokens, reply.usage.output - limit if reply.usage else 0, 0)
    if call.model.extra_output_tokens is None or extra > call.model.extra_output_tokens:
        is_less = Q(extra_output_tokens=None) | Q(extra_output_tokens__lt=extra)
        LanguageModel.objects.filter(is_less, pk=call.model_id).update(extra_output_tokens=extra)


def answer_to(player: Player, turn: int) -> ModelCall | None:
    return player.calls.filter(turn=turn, outcome=Outcome.OK).last()
