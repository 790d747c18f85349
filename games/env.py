"""Play a match offline, with the loop that TextArena's agents expect. Needs no Django."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import Any, NoReturn

from games.rules import bots, game_of, observation
from games.rules.core import EVERYONE, AnyGame, Event
from games.rules.deals import MAX_SEED
from games.rules.options import GOAL, is_whole, without_numpy
from games.rules.referee import Position, Referee, check_seed

__all__ = ["Env", "OneSeat", "make", "one_seat"]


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
        game, bot = self._referee.game, _bot_called(name, self._referee.game)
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


def _bot_called(name: str, game: AnyGame) -> str:
    if (bot := str(name).removeprefix("bot:")) not in bots.names(game):
        raise ValueError(f"There is no bot {name!r}. Choose from: {', '.join(bots.names(game))}.")
    return bot


def one_seat(
    variant: str,
    *,
    rivals: str | Sequence[str] = "expert",
    seat: int | None = None,
    reward: str = "score",
    **options: Any,
) -> "OneSeat":
    """An environment in which bots hold the other seats. Raises ValueError for a bad argument or option."""
    return OneSeat(variant, rivals, seat, reward, options)


class OneSeat:
    """With Gymnasium's `reset` and `step`."""

    def __init__(
        self, variant: str, rivals: str | Sequence[str], seat: int | None, reward: str, options: dict[str, Any]
    ) -> None:
        game, seat = game_of(variant), without_numpy(seat)
        names = [rivals] * (game.seats[0] - 1) if isinstance(rivals, str) else list(rivals)
        game.check_seats(len(names) + 1)
        if seat is not None and not is_whole(seat, 0, len(names)):
            raise ValueError(f"There is no seat {seat!r}. Seats are 0 to {len(names)}.")
        if reward not in ("score", "win"):
            raise ValueError(f'reward is "score" or "win", not {reward!r}.')
        # The text must name the goal that is rewarded, and a forfeit must not be a way to keep a lead.
        by_score = {"on_invalid": "pass"} | ({GOAL.name: "score"} if GOAL in game.options else {})
        self._match = Env(variant, **(by_score if reward == "score" else {}) | options)
        self._rivals, self._chosen_seat, self._reward = [_bot_called(name, game) for name in names], seat, reward
        self._seat, self._later_seeds = 0, Random()

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[str, dict[str, Any]]:
        """The seat's text, and which seat it is. A seed also decides the unseeded matches after it."""
        given, seats = without_numpy(seed), len(self._rivals) + 1
        seed = self._later_seeds.randrange(MAX_SEED) if given is None else given
        check_seed(seed)
        self._match.reset(seats, seed, (options or {}).get("deal"))
        if given is not None:
            self._later_seeds = Random(f"{seed}/later")
        self._seat = Random(f"{seed}/seat").randrange(seats) if self._chosen_seat is None else self._chosen_seat
        self._let_rivals_move()
        return self._match.observe(self._seat), {"seat": self._seat, "seed": seed}

    def step(self, action: str) -> tuple[str, int, bool, bool, dict[str, Any]]:
        """Its text, its reward, whether the match is over, False, and `info`. The reward is 0 until the end."""
        is_over, info = self._match.step(action)
        if not (is_over or self._let_rivals_move()):
            return self._match.observe(self._seat), 0, False, False, info
        wins, results = self._match.close()
        reward = results[self._seat]["score"] if self._reward == "score" else wins[self._seat]
        return self._match.observe(self._seat), reward, True, False, info | results[self._seat]

    def bot_move(self, name: str) -> str:
        return self._match.bot_move(name)

    def close(self) -> tuple[dict[int, int], dict[int, dict[str, Any]]] | None:
        """Each seat's reward and result, if the match is over. A wrapper may call it at any time."""
        with suppress(RuntimeError):
            return self._match.close()
        return None

    def _let_rivals_move(self) -> bool:
        """Returns whether that ended the match."""
        while (mover := self._match.get_observation()[0]) != self._seat:
            if self._match.step(self._match.bot_move(self._rivals[mover - (mover > self._seat)]))[0]:
                return True
        return False
