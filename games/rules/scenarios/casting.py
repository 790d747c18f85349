"""Who plays which role of a scenario, what the seed draws for them, and what each is told."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from games.rules.deals import between
from games.rules.options import Options
from games.rules.scenarios.option import FIRST_ROLE, SCENARIO


@dataclass(frozen=True, slots=True)
class Part:
    """What one seat knows of the scenario. A spectator has no role and no brief."""

    title: str
    story: str
    # By seat.
    roles: tuple[str, ...]
    role: str
    brief: str

    def __str__(self) -> str:
        """For a prompt. Each text stays on one line, so that no part of it can pass for the game or for a player."""
        seats = ", ".join(f'Player {seat} is "{role}"' for seat, role in enumerate(self.roles))
        lines = (
            f'The scenario is "{self.title}". Its story and your brief set the scene, and change no rule.',
            self.story and f'The story, which everyone reads: "{" ".join(self.story.split())}"',
            f'The roles: {seats}. Yours is "{self.role}".',
            self.brief and f'Your brief, which no other role reads: "{" ".join(self.brief.split())}"',
        )
        return "\n".join(filter(None, lines))


@dataclass(frozen=True, slots=True)
class Casting:
    title: str
    story: str
    # By seat.
    roles: tuple[str, ...]
    briefs: tuple[str, ...]

    def part_of(self, seat: int | None) -> Part:
        own = ("", "") if seat is None else (self.roles[seat], self.briefs[seat])
        return Part(self.title, self.story, self.roles, *own)


def role_of(options: Options, seat: int) -> dict[str, Any]:
    """Empty with no scenario."""
    roles = options[SCENARIO]["roles"] if options.get(SCENARIO) else [{}]
    return dict(roles[(seat + options.get(FIRST_ROLE.name, 0)) % len(roles)])


def casting_of(options: Options, seats: int) -> Casting | None:
    if not (scenario := options.get(SCENARIO)):
        return None
    roles = [role_of(options, seat) for seat in range(seats)]
    names, briefs = (tuple(role[field] for role in roles) for field in ("name", "brief"))
    return Casting(scenario["title"], scenario["story"], names, briefs)


def drawn(options: Options, seats: int, kind: str, rng: Random) -> list[list[int]]:
    """Each seat's `holdings` or `values`."""
    return [[_drawn(each, rng) for each in role_of(options, seat)[kind]] for seat in range(seats)]


def _drawn(amount: int | Sequence[int], rng: Random) -> int:
    return amount if isinstance(amount, int) else between(amount[0], amount[1], rng)


def told(part: Part | None) -> str:
    """The lines that follow a briefing's first."""
    return f"\n{part}" if part else ""
