"""Who the bots that have a level are: their names and temperaments."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from random import Random


class Level(StrEnum):
    EASY = "easy"
    MEDIUM = "medium"
    EXPERT = "expert"


@dataclass(frozen=True, slots=True)
class Temperament:
    name: str
    # The chance that it honours a deal.
    keeps_word: float
    # How it talks. A model is told this, and never how often it keeps its word.
    manner: str


LOYAL = Temperament("loyal", 1.0, "warm and plain-spoken")
PRACTICAL = Temperament("practical", 0.7, "brisk and businesslike")
SLY = Temperament("sly", 0.3, "smooth and playful")


@dataclass(frozen=True, slots=True)
class Character:
    name: str
    temperament: Temperament


# No name is also a word, so that a bot is never addressed by accident.
CHARACTERS = (
    *(Character(name, LOYAL) for name in ("Anouk", "Bertil", "Chiara", "Dorian", "Esme", "Farid")),
    *(Character(name, PRACTICAL) for name in ("Greta", "Hiro", "Ilse", "Jovan", "Keira", "Lucan")),
    *(Character(name, SLY) for name in ("Mirela", "Nestor", "Odile", "Pavel")),
)


@lru_cache(maxsize=1024)
def cast(seed: int) -> tuple[Character, ...]:
    """By seat, the character that a bot there would be."""
    rng = Random(f"{seed}/cast")
    return tuple(sorted(CHARACTERS, key=lambda _: rng.random()))


@dataclass(frozen=True, slots=True)
class Opponent:
    """The bot in one seat."""

    level: Level
    seat: int
    cast: tuple[Character, ...]
    # The seats that its model has judged best, in order.
    favourites: tuple[int, ...] = ()

    @property
    def character(self) -> Character:
        return self.cast[self.seat]
