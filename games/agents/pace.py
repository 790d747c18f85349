"""Fits time-outs and clocks to how fast a model has been, so that a slow one is not taken for a failed one."""

from copy import copy
from dataclasses import dataclass
from datetime import timedelta
from statistics import median_low

from games.agents.prompting.prompts import Prompt, size
from games.models import LanguageModel, ModelCall, Player
from games.play import clock

LONGEST_WAIT_SECONDS = 900
_RECENT_CALLS = 20
# On a processor, reading a prompt is about this many times as fast as writing.
_READ_PER_WRITTEN = 4
_LONG_REPLY_TOKENS = 600
_MARGIN = 3
# A shorter wait needs no explaining.
_WORTH_TELLING_SECONDS = 5


@dataclass(frozen=True)
class Pace:
    """Of its latest calls. All are 0 until it has made some."""

    # The median and the longest of its answered turns.
    usual: float = 0
    slowest: float = 0
    # The longest that it was waited for in vain.
    missed: float = 0
    # For each token that it writes. A test call tells this too.
    per_token: float = 0


def of_model(model: LanguageModel) -> Pace:
    timed = model.calls.filter(outcome__in=(ModelCall.Outcome.OK, ModelCall.Outcome.TIMED_OUT), latency_ms__gt=0)
    # A voice's calls are short, and are given up on early.
    timed = timed.exclude(player__voice__isnull=False)
    fields = ("outcome", "player", "latency_ms", "input_tokens", "cached_tokens", "output_tokens", "usage_is_estimated")
    turns, missed, rates = [], [], []
    for call in timed.order_by("-created_at").values_list(*fields, named=True)[:_RECENT_CALLS]:
        seconds = (call.latency_ms or 0) / 1000
        if call.outcome != ModelCall.Outcome.OK:
            missed.append(seconds)
            continue
        if call.player:
            turns.append(seconds)
        if call.output_tokens and not call.usage_is_estimated:
            rates.append(seconds / (call.output_tokens + (call.input_tokens - call.cached_tokens) / _READ_PER_WRITTEN))
    return Pace(median_low(turns or [0]), max(turns, default=0), max(missed, default=0), median_low(rates or [0]))


def _needed(model: LanguageModel, pace: Pace, prompt: Prompt) -> float:
    """With room to spare. A local server may have to read the whole prompt again, which takes it long."""
    tokens = min(size(str(prompt)), model.context_tokens or 10**9) / _READ_PER_WRITTEN + _LONG_REPLY_TOKENS
    return max(_MARGIN * pace.slowest, pace.per_token * tokens if model.is_local else 0)


def with_fitted_time_out(model: LanguageModel, prompt: Prompt) -> LanguageModel:
    fitted = copy(model)
    needed = min(_needed(model, of_model(model), prompt), LONGEST_WAIT_SECONDS)
    fitted.timeout_seconds = max(model.timeout_seconds, round(needed))
    return fitted


def fit_clock(model: LanguageModel, player: Player, prompt: Prompt) -> None:
    """Gives the seat's open turn the time that its model needs, with the calls that are ahead of it."""
    pace = of_model(model)
    needed = _needed(model, pace, prompt)
    time_out = max(model.timeout_seconds, needed if model.is_local else 0)
    in_hand = clock.open_turns().filter(model=model, has_stand_in=False, claimed_by__isnull=False)
    rounds_ahead = in_hand.filter(asked_at__lte=player.asked_at).exclude(pk=player.pk).count() // model.concurrency
    # A model that missed a short clock may only be slow, so its next turn is longer.
    own = min(max(needed, _MARGIN * pace.missed), time_out)
    allowed = timedelta(seconds=min(own + rounds_ahead * (pace.slowest or needed), LONGEST_WAIT_SECONDS))
    likely = round(pace.usual * (1 + rounds_ahead))
    clock.allow(player, allowed, likely if likely >= _WORTH_TELLING_SECONDS else None)


def too_slow_for(model: LanguageModel, turn_seconds: int) -> str:
    """For a blind table, where a longer clock for one seat would give it away. Empty if the model can keep up."""
    usual = of_model(model).usual
    if usual < turn_seconds:
        return ""
    return f"{model} takes about {usual:.0f} seconds a turn, and a blind table's clock cannot wait for one seat."
