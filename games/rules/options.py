"""Options, their bounds, and the ones that games share."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Options = Mapping[str, Any]

# Control characters, and halves of a pair, which no database can store.
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def is_whole(value: object, low: int, high: int) -> bool:
    return type(value) is int and low <= value <= high


def without_numpy(value: Any) -> Any:
    """NumPy's numbers and arrays, also inside lists and dicts, as Python's own."""
    if isinstance(value, dict):
        return {name: without_numpy(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [without_numpy(each) for each in value]
    return value.tolist() if hasattr(value, "tolist") else value


class BadOption(ValueError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name} {problem}")
        self.name = name
        self.problem = problem


@dataclass(frozen=True, kw_only=True)
class Option(ABC):
    name: str
    label: str
    help: str = ""
    default: Any
    # What a hosted match starts from, where that differs from the written rules.
    forgiving: Any = None
    # Kept from the players, like the deal.
    secret: bool = False
    # Made for experiments. Its default is the written game.
    is_treatment: bool = False
    # If not, tournaments and studies set it, and only a program need know of it.
    is_in_forms: bool = True

    @abstractmethod
    def checked(self, value: Any) -> Any:
        """The value as it is kept. Raises BadOption if it is out of bounds."""

    def public(self, value: Any) -> Any:
        """As much of a value as every player may know."""
        return value

    def shown(self, value: Any) -> str:
        return "not set" if value is None else ", ".join(map(str, value)) if isinstance(value, list) else str(value)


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

    def shown(self, value: Any) -> str:
        return next((label for choice, label in self.choices.items() if choice == value), str(value))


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


@dataclass(frozen=True, kw_only=True)
class Text(Option):
    """An optional text. It is kept as one line, so that no part of it can start a line of a prompt."""

    longest: int

    def checked(self, value: Any) -> Any:
        if value is None:
            return None
        if not isinstance(value, str) or len(value) > self.longest:
            raise BadOption(self.name, f"must be text of at most {self.longest:,} characters.")
        line = " ".join(value.replace("\t", " ").splitlines()).strip()
        if _NOT_TEXT.search(line):
            raise BadOption(self.name, "must be plain text, with no control characters.")
        return line or None


INVALID_MOVE_OPTIONS = (
    Whole(
        name="error_allowance",
        label="Retries after an invalid move",
        help="Further tries on one turn. A mistake in a form never counts.",
        default=0,
        forgiving=2,
        low=0,
        high=10,
    ),
    Choice(
        name="on_invalid",
        label="When the retries are spent",
        help="The safe move says nothing and commits to nothing.",
        default="forfeit",
        forgiving="pass",
        choices={"forfeit": "Forfeit the match", "pass": "Play the safe move"},
    ),
)

OPEN_VALUES = Choice(
    name="open_values",
    label="Values and holdings",
    help="Whether each player sees only their own values and holdings, or everyone's.",
    default=False,
    choices={False: "Private", True: "Known to all players"},
    is_treatment=True,
)
GOAL = Choice(
    name="goal",
    label="Goal",
    help="What players are told to aim for: to win, or their own score. Scoring stays the same.",
    default="win",
    choices={"win": "Win the match", "score": "Raise your own score"},
    is_treatment=True,
)
