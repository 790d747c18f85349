"""Play a match offline, with the loop that TextArena's agents expect. Needs no Django."""

import secrets
from typing import Any, NoReturn

from games.rules import bots, observation
from games.rules.core import EVERYONE, Event
from games.rules.deals import MAX_SEED
from games.rules.options import without_numpy
from games.rules.referee import Position, Referee

__all__ = ["Env", "make"]


def make(variant: str | None = None, *, env_id: str | None = None, **options: Any) -> "Env":
    """An environment for a variant, which TextArena calls `env_id`. Raises ValueError for a bad variant or option."""
    if (variant is None) == (env_id is None):
        raise TypeError("Name the variant once: as the first argument, or as env_id.")
    return Env(variant or env_id or "", **options)


class Env:
    def __init__(self, variant: str, **options: Any) -> None:
        self._referee = Referee.of(variant, without_numpy(options))
        self._position: Position[Any] | None = None
        # The position, the seat to move and its view, while there is one.
        self._turn: tuple[Position[Any], int, Any] | None = None
        self._seats = range(0)
        self._seed = 0
        self._events: list[Event] = []
        # Each seat's text so far.
        self._told: list[str] = []

    def reset(
        self, num_players: int | None = None, seed: int | None = None, deal: dict[str, Any] | None = None
    ) -> None:
        """Start a match, from the deal if one is given, else from the seed."""
        referee, (num_players, seed, deal) = self._referee, without_numpy([num_players, seed, deal])
        seats = referee.game.seats[0] if num_players is None else num_players
        if deal is None:
            seed = secrets.randbelow(MAX_SEED) if seed is None else seed
            position = referee.start_unchecked(seats, referee.deal(seats, seed))
        else:
            position = referee.start(seats, deal)
        self._seats, self._events, self._seed = range(seats), [], seed or 0
        self._told = [observation.briefing(referee, referee.game.view(position.state, seat)) for seat in self._seats]
        self._advance_to(position)

    def get_observation(self) -> tuple[int, str]:
        """The seat to move, and its text."""
        _, seat, view = self._turn or self._no_turn()
        return seat, f"{self._told[seat]}\n{observation.asking(self._referee, view)}"

    def observe(self, seat: int) -> str:
        """Any seat's text, at any time."""
        self._started()
        seat = without_numpy(seat)
        if seat not in self._seats:
            raise ValueError(f"There is no seat {seat!r}. Seats are 0 to {self._seats[-1]}.")
        return f"{self._told[seat]}\n{self._closing(seat)}"

    def step(self, action: str) -> tuple[bool, dict[str, Any]]:
        """Play the text for the seat to move. `info["invalid"]` is the cause of a refusal, or None."""
        if not isinstance(action, str):
            raise TypeError(f"A move is a string, not {type(action).__name__}.")
        referee, told = self._referee, self._told
        position, seat, view = self._turn or self._no_turn()
        ruling = referee.answer(position, seat, view, action)
        self._advance_to(ruling.position)
        self._events += ruling.events
        for event in ruling.events:
            line = observation.narrate(referee, event)
            for hearer in self._seats if event.audience is EVERYONE else event.audience:
                told[hearer] = f"{told[hearer]}\n{line}"
        return self._turn is None, {"invalid": ruling.cause or None}

    def bot_move(self, name: str) -> str:
        """The text that this bot would play for the seat to move. Asking changes nothing."""
        game, bot = self._referee.game, str(name).removeprefix("bot:")
        if bot not in bots.names(game):
            raise ValueError(f"There is no bot {name!r}. Choose from: {', '.join(bots.names(game))}.")
        position, seat, view = self._turn or self._no_turn()
        known = [event for event in self._events if event.is_known_to(seat)]
        return bots.reply(game, bot, view, known, seed=self._seed, seat=seat, turn=position.entries[seat])

    def close(self) -> tuple[dict[int, int], dict[int, dict[str, Any]]]:
        """Each seat's reward and result."""
        position = self._started()
        if position.outcome is None:
            raise RuntimeError("The match is not over, so it has no results yet.")
        return dict(enumerate(position.outcome.rewards)), dict(enumerate(position.results()))

    def render(self) -> None:
        """Print the public state of the table."""
        public = (observation.narrate(self._referee, event) for event in self._events if event.is_known_to(None))
        print(f"{self._referee.game.title}, {len(self._seats)} players", *public, self._closing(None), sep="\n")

    def _started(self) -> Position[Any]:
        if self._position is None:
            raise RuntimeError("Call reset() first.")
        return self._position

    def _advance_to(self, position: Position[Any]) -> None:
        self._position, self._turn, game = position, None, self._referee.game
        if position.outcome is None:
            seat = game.waiting(position.state)[0]
            self._turn = position, seat, game.view(position.state, seat)

    def _no_turn(self) -> NoReturn:
        self._started()
        raise RuntimeError("The match is over. Call close() for the results, or reset() to play again.")

    def _closing(self, seat: int | None) -> str:
        return observation.closing(self._referee, self._referee.view(self._started(), seat))
