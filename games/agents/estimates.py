"""What a tournament is likely to use, before it is played."""

from dataclasses import dataclass
from decimal import Decimal

from games.agents import tournaments
from games.models import LanguageModel, Tournament
from games.models.agents import Usage
from games.play import forecast
from games.rules.referee import Referee


@dataclass(frozen=True)
class Estimate:
    model: LanguageModel
    calls: int
    usage: Usage
    # Without any saving from a cache.
    cost: Decimal | None
    # The mean tokens of its past replies, if it has made any.
    reply_tokens: int | None

    @property
    def passes_daily_cap(self) -> bool:
        pairs = (
            (self.cost or 0, self.model.daily_cap_dollars),
            (self.usage.input + self.usage.output, self.model.daily_cap_tokens),
        )
        return any(cap is not None and likely > cap for likely, cap in pairs)


def of_tournament(tournament: Tournament, matches: int) -> list[Estimate]:
    """For each model, over this many of the tournament's matches."""
    referee = Referee.of(tournament.variant, tournament.options, forgiving=True)
    # Every agent sits equally often.
    seats = matches * tournament.players / len(tournament.agents)
    estimates = []
    for model in tournaments.models_of(tournament):
        reply = forecast.reply_tokens(model)
        each = forecast.of_seat(model, referee, tournament.players, reply)
        usage = Usage(round(seats * each.input_tokens), round(seats * each.output_tokens))
        estimates.append(Estimate(model, round(seats * each.calls), usage, model.cost_of(usage), reply))
    return estimates
