"""Long jobs write in short steps. SQLite has one writer, and a table's move must not wait behind them."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from django.db import connection

Item = TypeVar("Item")

_WORK_SECONDS = 0.04
# A writer that is kept waiting tries again every 25 ms at first, so a shorter rest could pass it by.
_REST_SECONDS = 0.03


class Pace:
    """One for a whole job, however its loops nest."""

    def __init__(self, work_seconds: float = _WORK_SECONDS) -> None:
        self._work_seconds = work_seconds
        self._rested_at = time.monotonic()

    def __call__(self, items: Iterable[Item]) -> Iterator[Item]:
        """Each item is to be written in a transaction of its own."""
        for item in items:
            self.rest()
            yield item

    def rest(self) -> None:
        is_due = time.monotonic() - self._rested_at > self._work_seconds
        if is_due and connection.vendor == "sqlite" and not connection.in_atomic_block:
            time.sleep(_REST_SECONDS)
            self._rested_at = time.monotonic()


def chunks(items: Sequence[Item], size: int) -> Iterator[Sequence[Item]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def batches(sized: Iterable[tuple[Item, int]], most_size: int, most_items: int) -> list[list[Item]]:
    """In order. An item that is too large for any batch has one to itself."""
    found: list[list[Item]] = []
    total = 0
    for item, size in sized:
        if not found or total + size > most_size or len(found[-1]) == most_items:
            found.append([])
            total = 0
        found[-1].append(item)
        total += size
    return found
