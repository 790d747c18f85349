"""Helpers for drawing a deal, and for checking one that was given."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

MAX_AMOUNT = 1_000_000
# JSON readers keep whole numbers exact up to here.
MAX_SEED = 2**53 - 1


def between(low: int, high: int, rng: Random) -> int:
    """From `random()`, the one method whose sequence Python promises to keep in every version."""
    return low + int(rng.random() * (high - low + 1))


def near(base: int, rng: Random) -> int:
    """A whole number within 20% of the base, in integers so that no rounding leaves the band."""
    spread = base // 5
    return between(base - spread, base + spread, rng)


def is_near(value: int, base: int) -> bool:
    return abs(value - base) <= base // 5


def check_keys(value: object, keys: Sequence[str], name: str) -> None:
    if not isinstance(value, Mapping) or set(value) != set(keys):
        raise ValueError(f"{name} must have exactly these keys: {', '.join(keys)}.")


def check_length(value: Any, length: int, name: str, each: str) -> None:
    if not isinstance(value, list | tuple) or len(value) != length:
        raise ValueError(f"{name} must be a list of {length}: one for each {each}.")
