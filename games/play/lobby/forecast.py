"""What a model is likely to use in a match, before it is played."""

from dataclasses import dataclass
from math import ceil
from statistics import fmean

from games.models import LanguageModel, ModelCall
from games.play.series import memory
from games.rules import observation
from games.rules.referee import Referee

_CHARACTERS_PER_TOKEN = 3.6
USUAL_REPLY_TOKENS = 400
_RECENT_CALLS = 200
_USUAL_NOTES = 500
# Every line of an earlier match is led by that match's number.
_RECALLED_SHARE = 1.1


@dataclass(frozen=True)
class Forecast:
    """For one seat."""

    calls: int
    input_tokens: int
    output_tokens: int
    # The last prompt.
    longest_prompt: int

    @property
    def tokens(self) -> int:
        return self.input_tokens + self.output_tokens


def reply_tokens(model: LanguageModel) -> int | None:
    """The mean of its latest moves, reasoning included. None if it has made none."""
    counted = model.calls.filter(outcome=ModelCall.Outcome.OK, player__model=model, usage_is_estimated=False)
    recent = list(counted.order_by("-created_at").values_list("output_tokens", flat=True)[:_RECENT_CALLS])
    return round(fmean(recent)) if recent else None


def of_seat(
    model: LanguageModel, referee: Referee, seats: int, reply: int | None, remembered: int | None = None
) -> Forecast:
    """Each prompt holds all that was said before it, so the input grows with the square of the turns.

    `remembered` is how many earlier matches a seat with memory is shown.
    """
    length = referee.game.usual_length(referee.options, seats)
    start = referee.view(referee.start_unchecked(seats, referee.deal(seats, 0)), 0)
    briefing, calls = len(observation.briefing(referee, start.game)), ceil(length.turns_per_seat)
    fixed = len(model.system_prompt) + briefing + len(observation.asking(referee, start.game))
    if remembered is not None:
        whole_match = briefing + calls * seats * length.characters_per_turn
        fixed += len(memory.present_match(1)) + _USUAL_NOTES + round(remembered * whole_match * _RECALLED_SHARE)
    sizes = (fixed + (turn * seats + (seats - 1) / 2) * length.characters_per_turn for turn in range(calls))
    prompts = [min(round(size / _CHARACTERS_PER_TOKEN), model.context_tokens or size) for size in sizes]
    each_reply = min(USUAL_REPLY_TOKENS, model.token_limit) if reply is None else reply
    return Forecast(calls, round(sum(prompts)), calls * each_reply, round(prompts[-1]))
