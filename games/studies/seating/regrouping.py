"""Who meets whom in a closed group. Its rounds are planned together, and a filler counts as someone to meet."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from math import exp
from random import Random

from games.models import Participant, Sitting
from games.play.storage.pacing import chunks

# People in a row, which is cut into tables. A short last table gets fillers.
Line = list[int]
Meetings = Counter[tuple[int, int]]

_FILLER = -1
# Nobody should have the filler again while someone has yet to, even if that repeats a meeting of two people.
_OF_A_FILLER = 100
# Meeting last round's partner again is worse than any number of older repeats.
_OF_THE_LAST_ROUND = 10_000
_PLANNING_STEPS, _PLANNING_HEAT = 60_000, 0.2
_MENDING_STEPS = 3000


def next_table(present: Sequence[Participant], size: int) -> list[Participant]:
    """One table from those of one group who wait for one round. The order in which they came has no say."""
    first, by_id = present[0], {each.pk: each for each in present}
    rng = Random(f"{first.study.seed}/regroup/{first.group}/{first.round}/{len(present)}")
    earlier = _earlier_tables(first)
    planned = [table for table in _planned_tables(earlier, size, first.total_rounds) if set(table) <= set(by_id)]
    line = [pk for table in planned if len(table) == size for pk in table]
    # Latecomers, and those whose partners have left.
    line += rng.sample(sorted(set(by_id) - set(line)), len(by_id) - len(line))
    met: Meetings = Counter()
    for round_, tables in earlier.items():
        for seated in tables:
            for pair in _pairs(seated):
                met[pair] += _weight(pair) * (_OF_THE_LAST_ROUND if round_ == first.round - 1 else 1)
    if earlier and len(line) > size:
        line = _mended(line, size, met, rng)
    return [by_id[pk] for pk in rng.sample(line[:size], len(line[:size]))]


def _earlier_tables(member: Participant) -> dict[int, list[Line]]:
    """By round, with the tables that had a filler last."""
    sittings = Sitting.objects.filter(
        participant__study=member.study_id, participant__group=member.group or 0, round__lt=member.round
    )
    seats = sittings.order_by("round", "player__match", "player__seat")
    filled = set(seats.filter(player__match__players__is_filler=True).values_list("player__match", flat=True))
    rounds: defaultdict[int, dict[int, Line]] = defaultdict(dict)
    for round_, match_id, pk in seats.values_list("round", "player__match", "participant"):
        rounds[round_].setdefault(match_id, [_FILLER] * (match_id in filled)).append(pk)
    return {round_: sorted(tables.values(), key=lambda table: _FILLER in table) for round_, tables in rounds.items()}


def _planned_tables(earlier: dict[int, list[Line]], size: int, rounds: int) -> list[Sequence[int]]:
    seated = (pk for tables in earlier.values() for table in tables for pk in table if pk != _FILLER)
    if len(roster := list(dict.fromkeys(seated))) <= size or size == 1:
        return []
    lines = plan(len(roster), size, rounds)
    return list(chunks([roster[place] for place in lines[len(earlier) % len(lines)]], size))


@cache
def plan(count: int, size: int, rounds: int) -> list[Line]:
    """Lines of the places 0 to count - 1, starting in order, for as many of the rounds as could do without a repeat."""
    if size == 2:
        return _round_robin(count)
    rng = Random(0)
    rounds = min(rounds, max(2, (count - 1) // (size - 1)))
    lines = [list(range(count)), *(rng.sample(range(count), count) for _ in range(rounds - 1))]
    met = Counter(pair for line in lines for pair in _meetings(line, size))
    repeats = sum(_weight(pair) * times * (times - 1) // 2 for pair, times in met.items())
    fewest, best = repeats, [line.copy() for line in lines]
    for _ in range(_PLANNING_STEPS if rounds > 1 else 0):
        if not repeats:
            break
        line, one, other = rng.choice(lines[1:]), rng.randrange(count), rng.randrange(count)
        lost, gained = _changed_by_swap(line, size, one, other)
        change = sum(_weight(pair) * met[pair] for pair in gained)
        change -= sum(_weight(pair) * (met[pair] - 1) for pair in lost)
        # Now and then a swap for the worse, to get out of a dead end.
        if change <= 0 or rng.random() < exp(-change / _PLANNING_HEAT):
            line[one], line[other] = line[other], line[one]
            met.subtract(lost)
            met.update(gained)
            if (repeats := repeats + change) < fewest:
                fewest, best = repeats, [line.copy() for line in lines]
    return best


def _round_robin(count: int) -> list[Line]:
    """The circle method: one place stays, and the others go round it."""
    even = count + count % 2
    circle, lines = [*range(0, even, 2), *range(even - 1, 0, -2)], []
    for _ in range(even - 1):
        pairs = sorted(((circle[place], circle[-1 - place]) for place in range(even // 2)), key=max)
        lines.append([place for pair in pairs for place in pair if place < count])
        circle = [circle[0], circle[-1], *circle[1:-1]]
    return lines


def _mended(line: Line, size: int, met: Meetings, rng: Random) -> Line:
    """The line with the fewest repeats that swaps find. If none is better, the one that was planned."""
    fewest = repeats = sum(met[pair] for pair in _meetings(line, size))
    best, line = line, line.copy()
    for _ in range(_MENDING_STEPS):
        if not fewest:
            break
        one, other = rng.randrange(len(line)), rng.randrange(len(line))
        lost, gained = _changed_by_swap(line, size, one, other)
        if (change := sum(met[pair] for pair in gained) - sum(met[pair] for pair in lost)) <= 0:
            line[one], line[other] = line[other], line[one]
            if (repeats := repeats + change) < fewest:
                fewest, best = repeats, line.copy()
    return best


def _changed_by_swap(line: Line, size: int, one: int, other: int) -> tuple[list[tuple[int, int]], ...]:
    """The meetings that are lost, and those that are gained."""
    if one // size == other // size:
        return [], []
    here, there = (_company(line, size, place) for place in (one, other))
    first, second = line[one], line[other]
    return [*_with(first, here), *_with(second, there)], [*_with(first, there), *_with(second, here)]


def _company(line: Line, size: int, place: int) -> Line:
    table = line[place - place % size :][:size]
    return [each for each in table if each != line[place]] + [_FILLER] * (len(table) < size)


def _with(person: int, others: Line) -> list[tuple[int, int]]:
    return [(min(person, other), max(person, other)) for other in others]


def _meetings(line: Line, size: int) -> Iterator[tuple[int, int]]:
    for table in chunks(line, size):
        yield from _pairs([*table, *[_FILLER] * (len(table) < size)])


def _pairs(table: Iterable[int]) -> Iterator[tuple[int, int]]:
    return combinations(sorted(table), 2)


def _weight(pair: tuple[int, int]) -> int:
    return _OF_A_FILLER if pair[0] == _FILLER else 1
