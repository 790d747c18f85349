"""Orders in which everyone comes after everyone else equally often."""

from functools import cache

Order = tuple[int, ...]


def williams_rows(count: int) -> list[Order]:
    """A Williams design: each number comes in each place, and after each other one, equally often."""
    zigzag = [(place + 1) // 2 if place % 2 else -(place // 2) for place in range(count)]
    rows = [tuple((step + shift) % count for step in zigzag) for shift in range(count)]
    return list(dict.fromkeys([*rows, *(row[::-1] for row in rows)]))


@cache
def rings(count: int) -> list[Order]:
    """Orders around a table, where the first follows the last. Rotating a ring changes seats, but not neighbours.

    The first is the plain order, and each is followed by its mirror, so that any even number of them is fair to a pair.
    """
    rows = williams_rows(count - 1) or [()]
    renumbered = {number: place for place, number in enumerate(rows[0], start=1)}
    mirrored = (each for row in rows for each in (row, row[::-1]))
    return list(dict.fromkeys((0, *(renumbered[number] for number in row)) for row in mirrored))


def ring(count: int, number: int) -> Order:
    return rings(count)[number % len(rings(count))]
