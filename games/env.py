"""Play a match offline, with the loop that TextArena's agents expect. Needs no Django."""

import secrets
from typing import Any

from games.rules import observation
from games.rules.deals import MAX_SEED
from games.rules.referee import Position, Referee

__all__ = ["Env", "make"]


def make(variant: str, **options: Any) -> "Env":
    """An environment for a variant. Raises ValueError for an unknown variant or a bad option."""
    return Env(variant, **options)


class Env:
    def __init__(self, variant: str, **options: Any) -> None:
        self._referee = Referee.of(variant, options)
        self._current: Position[Any] | None = None
        # What each seat has been told; None is the public.
        self._lines: dict[int | None, list[str]] = {}

    def reset(
        self, num_players: int | None = None, seed: int | None = None, deal: dict[str, Any] | None = None
    ) -> None:
        """Start a match, from the deal if one is given, else from the seed."""
        referee = self._referee
        seats = referee.game.seats[0] if num_players is None else num_players
        if deal is None:
            deal = referee.deal(seats, secrets.randbelow(MAX_SEED) if seed is None else seed)
        self._current = position = referee.start(seats, deal)
        self._lines = {seat: [observation.briefing(referee, referee.view(position, seat))] for seat in range(seats)}
        self._lines[None] = []

    def get_observation(self) -> tuple[int, str]:
        """The seat to move, and its text."""
        seat = self._seat_to_move()
        return seat, self._text(seat)

    def observe(self, seat: int) -> str:
        """Any seat's text, at any time."""
        seats = len(self._position.entries)
        if seat not in range(seats):
            raise ValueError(f"There is no seat {seat!r}. Seats are 0 to {seats - 1}.")
        return self._text(seat)

    def step(self, action: str) -> tuple[bool, dict[str, Any]]:
        """Play the text for the seat to move. `info["invalid"]` is the cause of a refusal, or None."""
        if not isinstance(action, str):
            raise TypeError(f"A move is a string, not {type(action).__name__}.")
        ruling = self._referee.play_text(self._position, self._seat_to_move(), action)
        self._current = ruling.position
        for event in ruling.events:
            line = observation.narrate(self._referee, event)
            for seat, lines in self._lines.items():
                if event.is_known_to(seat):
                    lines.append(line)
        return ruling.position.outcome is not None, {"invalid": ruling.cause or None}

    def close(self) -> tuple[dict[int, int], dict[int, dict[str, Any]]]:
        """Each seat's reward and result."""
        position = self._position
        if position.outcome is None:
            raise RuntimeError("The match is not over, so it has no results yet.")
        return dict(enumerate(position.outcome.rewards)), dict(enumerate(position.results()))

    def render(self) -> None:
        """Print the public state of the table."""
        print(f"{self._referee.game.title}, {len(self._position.entries)} players\n{self._text(None)}")

    @property
    def _position(self) -> Position[Any]:
        if self._current is None:
            raise RuntimeError("Call reset() first.")
        return self._current

    def _seat_to_move(self) -> int:
        waiting = self._referee.waiting(self._position)
        if not waiting:
            raise RuntimeError("The match is over. Call close() for the results, or reset() to play again.")
        return waiting[0]

    def _text(self, seat: int | None) -> str:
        view = self._referee.view(self._position, seat)
        return "\n".join((*self._lines[seat], observation.closing(self._referee, view)))
