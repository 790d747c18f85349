"""What a tournament is likely to use, before it is played."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from games.agents.contests import entrants, schedules, tournaments
from games.agents.prompting import seat_prompts
from games.agents.talk import voice
from games.agents.talk.reader import likely_reading
from games.models import Entrant, LanguageModel, Match, Tournament
from games.models.agents import Usage
from games.play.lobby import forecast
from games.play.occupants import Occupant
from games.rules.referee import Referee

HEADINGS = ("Model", "Calls", "Input tokens", "Output tokens", "Cost", "Tokens a reply")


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


class Sitting(NamedTuple):
    """How often an agent will sit at one kind of table."""

    agent: Occupant
    referee: Referee
    players: int
    times: float
    # How many earlier matches it is shown, if it has a memory.
    remembered: int | None = None


def matches_left(tournament: Tournament) -> list[int]:
    """For each round: those that are not over, or will be played again."""
    done: Counter[int] = Counter()
    if tournament.pk:
        over = tournament.matches.filter(is_spoilt=False, is_replaced=False, status=Match.Status.FINISHED)
        done.update((fixture or 0) % tournament.rounds for fixture in over.values_list("fixture", flat=True))
    return [tournaments.size(tournament) // tournament.rounds - done[place] for place in range(tournament.rounds)]


def of_tournament(tournament: Tournament, matches: int, prompted: Sequence[Entrant] | None = None) -> list[Estimate]:
    """For each model, over this many matches, which are spread over the rounds as those left to play are."""
    referee = Referee.of(tournament.variant, tournament.options, forgiving=True)
    agents = entrants.seated(tournament, entrants.of_tournament(tournament) if prompted is None else prompted)
    left = matches_left(tournament)
    # Every agent sits equally often, and has one seat at each of its tables against the panel.
    at_panel = len(agents) * len(schedules.rivals(tournament.panel, tournament.players)) * tournament.players
    share = at_panel * tournament.rounds / tournaments.matches_per_deal(tournament)
    in_a_match = (share + (1 - share) * tournament.players) / len(agents)
    seats = [matches * count / (sum(left) or 1) * in_a_match for count in left]
    sittings = [
        Sitting(agent, referee, tournament.players, count, earlier if tournament.has_memory else None)
        for agent in agents
        for earlier, count in enumerate(seats)
    ]
    return of_sittings(sittings)


def of_sittings(sittings: Sequence[Sitting], reader: LanguageModel | None = None) -> list[Estimate]:
    """A reader is taken to read one message for each turn of a model."""
    called = [each.agent.called_model_id or 0 for each in sittings] + [reader.pk if reader else 0]
    estimates = []
    for model in LanguageModel.objects.filter(pk__in=set(called)).order_by("name"):
        reply, uses = forecast.reply_tokens(model), []
        for agent, referee, players, count, remembered in sittings:
            if agent.model_id == model.pk:
                own = seat_prompts.instructed(model, agent.prompt)
                uses.append((count, forecast.of_seat(own, referee, players, reply, remembered)))
            if agent.voice_id == model.pk:
                uses.append((count, voice.likely_use(referee, players)))
            if agent.model_id and model == reader and referee.game.talk:
                uses.append((count, likely_reading(referee, players)))
        calls, sent, received = (
            round(sum(count * getattr(use, part) for count, use in uses))
            for part in ("calls", "input_tokens", "output_tokens")
        )
        usage = Usage(sent, received)
        estimates.append(Estimate(model, calls, usage, model.cost_of(usage), reply))
    return estimates


def as_table(found: Sequence[Estimate]) -> list[tuple[str, ...]]:
    return [
        (
            each.model.name,
            *(f"{count:,}" for count in (each.calls, each.usage.input, each.usage.output)),
            "no prices" if each.cost is None else f"${each.cost:,.2f}",
            f"{forecast.USUAL_REPLY_TOKENS}, assumed" if each.reply_tokens is None else f"{each.reply_tokens:,}",
        )
        for each in found
    ]


def remarks(found: Sequence[Estimate]) -> list[str]:
    if not found:
        return ["Bots make no calls, and cost nothing."]
    said = []
    if costs := [each.cost for each in found if each.cost is not None]:
        said.append(f"Likely cost: ${sum(costs):,.2f}, before retries and any saving from a cache.")
    for model in (each.model for each in found if each.passes_daily_cap):
        said.append(f"That is over the daily cap of {model}, which would pause the play.")
    if any(each.reply_tokens is None for each in found):
        said.append("A reasoning model can use ten times the assumed reply. Play one deal to find out.")
    return said
