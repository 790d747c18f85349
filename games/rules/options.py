"""Options, their bounds, and the ones that every game has."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Options = Mapping[str, Any]


def is_whole(value: object, low: int, high: int) -> bool:
    return type(value) is int and low <= value <= high


class BadOption(ValueError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name} {problem}")
        self.name = name
        self.problem = problem


@dataclass(frozen=True, kw_only=True)
class Option(ABC):
    name: str
    label: str
    default: Any
    # What a hosted match starts from, where that differs from the written rules.
    forgiving: Any = None
    # Kept from the players, like the deal.
    secret: bool = False

    @abstractmethod
    def checked(self, value: Any) -> Any:
        """The value as it is kept. Raises BadOption if it is out of bounds."""


@dataclass(frozen=True, kw_only=True)
class Whole(Option):
    low: int
    high: int

    def checked(self, value: Any) -> Any:
        if not is_whole(value, self.low, self.high):
            raise BadOption(self.name, f"must be a whole number from {self.low:,} to {self.high:,}.")
        return value


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    choices: Mapping[Any, str]

    def checked(self, value: Any) -> Any:
        if not any(type(value) is type(choice) and value == choice for choice in self.choices):
            raise BadOption(self.name, f"must be {' or '.join(map(repr, self.choices))}.")
        return value


@dataclass(frozen=True, kw_only=True)
class Wholes(Option):
    """An optional list of positive whole numbers."""

    longest: int
    high: int

    def checked(self, value: Any) -> Any:
        if value is None:
            return None
        if not (
            isinstance(value, list | tuple)
            and 1 <= len(value) <= self.longest
            and all(is_whole(number, 1, self.high) for number in value)
        ):
            raise BadOption(self.name, f"must list 1 to {self.longest} whole numbers from 1 to {self.high:,}.")
        return list(value)


INVALID_MOVE_OPTIONS = (
    Whole(name="error_allowance", label="Retries after an invalid move", default=0, forgiving=2, low=0, high=10),
    Choice(
        name="on_invalid",
        label="When the retries are spent",
        default="forfeit",
        forgiving="pass",
        choices={"forfeit": "Forfeit the match", "pass": "Play the safe move"},
    ),
)
