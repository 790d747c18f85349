"""A benchmark's agents. Each has a key, which stays the same for as long as it would play the same."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from hashlib import sha256
from itertools import pairwise
from typing import Any

from django.db.models import QuerySet

from games.agents import kept_settings
from games.agents.kept_settings import Settings
from games.models import Benchmark, Entrant, LanguageModel, Player
from games.models.agents import IMPORTED, folded
from games.play import occupants
from games.play.errors import Refused
from games.play.occupants import Occupant
from games.rules.core import AnyGame


@dataclass(frozen=True)
class Agent:
    name: str
    key: str
    # Of its model, or its voice.
    settings: Settings = field(default_factory=dict)
    prompt: str = ""
    # If not, only its imported matches are.
    is_here: bool = True


def digest(*parts: Any) -> str:
    return sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def of_benchmark(benchmark: Benchmark) -> list[Agent]:
    return [Agent(name, **rest) for name, rest in zip(benchmark.agents, benchmark.roster, strict=True)]


def enter(benchmark: Benchmark, agents: Sequence[Agent]) -> None:
    """In an order of their own. Raises ValueError if one is there twice."""
    agents = sorted(agents, key=lambda agent: agent.key)
    for before, agent in pairwise(agents):
        if before.key == agent.key:
            raise ValueError(f"Name each agent once: {agent.name} is there twice.")
    benchmark.agents = [agent.name for agent in agents]
    benchmark.roster = [{name: value for name, value in asdict(agent).items() if name != "name"} for agent in agents]


def occupant(name: str, game: AnyGame, prompted: Sequence[Entrant]) -> Occupant:
    """Raises Refused for a name that cannot be seated here."""
    if entrant := next((each for each in prompted if each.title == name), None):
        return replace(occupants.of_model(entrant.model), name=name, prompt=entrant.prompt)
    return occupants.named(name, game, None)


def find(name: str, game: AnyGame, prompted: Sequence[Entrant]) -> Agent:
    """One that can play here comes before one that was imported. Raises Refused."""
    try:
        return _of_occupant(occupant(name, game, prompted))
    except Refused:
        plain = folded(name).removesuffix(IMPORTED)
        found = imported(plain)
        if not found:
            raise
    return replace(found[-1], name=found[-1].name + IMPORTED * (plain != folded(name)))


def joined(own: Sequence[Agent], shared: Sequence[Agent], game: AnyGame) -> list[Agent]:
    """With the agents of another lab's result. One of them plays on only if it is here with the same settings."""
    agents = {agent.key: agent for agent in own}
    for agent in shared:
        # It may be this lab's own, back from one that had a namesake.
        with suppress(Refused):
            namesake = _of_occupant(occupant(agent.name.replace(IMPORTED, ""), game, ()))
            if namesake.key == agent.key:
                agents.setdefault(agent.key, namesake)
    for agent in (each for each in shared if each.key not in agents):
        name, taken = agent.name, {folded(each.name) for each in agents.values()}
        while folded(name) in taken:
            name += IMPORTED
        agents[agent.key] = replace(agent, name=name, is_here=False)
    return list(agents.values())


def _of_occupant(seated: Occupant) -> Agent:
    if seated.called_model_id is None:
        return Agent(seated.name, seated.name)
    settings = kept_settings.of_model(LanguageModel.objects.get(pk=seated.called_model_id))
    bot = occupants.parted(seated.name)[0]
    conduct = digest(bot, seated.prompt, [settings[name] for name in kept_settings.CONDUCT])[:12]
    # A model that has been renamed keeps the key of its matches.
    earlier = (each.key for each in _seated_before(Player.objects.filter(name=seated.name)))
    key = next((each for each in earlier if each.startswith(conduct)), f"{conduct}-{digest(seated.name)[:8]}")
    return Agent(seated.name, key, settings, seated.prompt)


def imported(only: str | None = None) -> list[Agent]:
    """All, or those of one folded name. The latest is last."""
    seats = Player.objects.filter(match__imported_context__isnull=False)
    names = [name for name in seats.values_list("name", flat=True).distinct() if only == folded(name)]
    found = _seated_before(seats if only is None else seats.filter(name__in=names))
    return list({each.key: each for each in found if each.settings}.values())


def has_played_otherwise(agent: Agent) -> bool:
    """Whether this name has matches under other settings."""
    return any(each.key != agent.key for each in _seated_before(Player.objects.filter(name=agent.name)))


def _seated_before(players: QuerySet[Player]) -> Iterator[Agent]:
    rows = players.filter(match__in_benchmark__isnull=False).order_by("pk")
    for name, seat, prompt, context in rows.values_list(
        "name", "seat", "preparation__prompt", "match__in_benchmark__context"
    ):
        yield Agent(name, **context["agents"][seat], prompt=prompt or "", is_here=False)
