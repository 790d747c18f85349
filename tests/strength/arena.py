"""Plays bots and other strategies against each other, through the real referee."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from time import process_time
from typing import Any

from games.rules import bots, reviewing
from games.rules.core import Deal, Event, Outcome
from games.rules.meanings import BotMove, Line
from games.rules.referee import Referee
from games.rules.review import Review
from games.rules.reviewing import Step

# A bot's name, or a function that answers as `Game.bots` do.
Strategy = str | Callable[[Any, Sequence[Event], Random], str]


@dataclass(frozen=True)
class Played:
    referee: Referee
    seed: int
    steps: list[Step]
    # By seat, the processor time of its slowest answer.
    slowest_seconds: list[float]
    # By step, the lines of a bot with a level.
    lines: list[tuple[Line, ...]]

    @property
    def outcome(self) -> Outcome:
        return self.steps[-1].ruling.position.outcome

    @property
    def events(self) -> list[Event]:
        return [event for step in self.steps for event in step.ruling.events]

    def review(self, seat: int) -> Review:
        return reviewing.review(self.referee.game, self.steps, seat, self.seed)


def play(variant: str, seats: Sequence[Strategy], seed: int, deal: Deal | None = None, **options: Any) -> Played:
    """By the written rules, so an invalid move forfeits."""
    referee = Referee.of(variant, options)
    game, position = referee.game, referee.start(len(seats), deal or referee.deal(len(seats), seed))
    known: list[list[Event]] = [[] for _ in seats]
    steps, slowest, lines = [], [0.0] * len(seats), []
    while waiting := referee.waiting(position):
        seat = waiting[0]
        strategy, view, turn = seats[seat], game.view(position.state, seat), position.entries[seat]
        began = process_time()
        if isinstance(strategy, str):
            move = bots.move(game, strategy, view, known[seat], seed=seed, seat=seat, turn=turn)
        else:
            move = BotMove(strategy(view, known[seat], Random(f"{seed}/{seat}/{turn}")))
        slowest[seat] = max(slowest[seat], process_time() - began)
        steps.append(Step(seat, position, referee.answer(position, seat, view, move.text)))
        lines.append(move.lines)
        position = steps[-1].ruling.position
        for hearer, events in enumerate(known):
            events += [event for event in steps[-1].ruling.events if event.is_known_to(hearer)]
    return Played(referee, seed, steps, slowest, lines)


def rotated(
    variant: str, challenger: Strategy, rivals: Sequence[Strategy], seeds: range, **options: Any
) -> Iterator[tuple[int, Played]]:
    """Each deal with the challenger in each seat. Gives its seat and the match."""
    for seed in seeds:
        for seat in range(len(rivals) + 1):
            yield seat, play(variant, [*rivals[:seat], challenger, *rivals[seat:]], seed, **options)


def run_parts(description: str, *parts: Callable[[int], None]) -> None:
    """The command line of a benchmark whose parts each take a number of deals."""
    parser = ArgumentParser(description=description)
    parser.add_argument("--deals", type=int, default=1000)
    parser.add_argument("--only", choices=[part.__name__ for part in parts])
    arguments = parser.parse_args()
    for part in parts:
        if arguments.only in (None, part.__name__):
            part(arguments.deals)
