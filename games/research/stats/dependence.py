"""Which observations may be alike because of something that they share."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import NamedTuple

# People who meet only each other.
GROUP = "group"
DEAL = "deal"


class Shared(NamedTuple):
    """One match, deal, person, series or group."""

    kind: str
    identity: Hashable


Shares = frozenset[Shared]


class _Plan(NamedTuple):
    """Sums that build on each other. Sum 0 is of nothing."""

    # For each further sum: an earlier one, and the blocks that it adds to that.
    steps: list[tuple[int, set[int]]]
    sum_of_block: dict[int, int]


class Blocks:
    """Observations, gathered into blocks whose members are tied to exactly the same others.

    If all that is shared nests, as seats do in matches and matches in deals, the blocks are ordinary clusters.
    People who play several deals leave ties between blocks.
    """

    def __init__(self, observations: Sequence[Shares]) -> None:
        distinct = list(dict.fromkeys(observations))
        holders = Counter(chain.from_iterable(distinct))
        # Nothing can be learned of how these vary, so an estimate is conditional on them.
        self.common = frozenset(each for each, count in holders.items() if count == len(distinct))
        tying = {each for each, count in holders.items() if 1 < count < len(distinct)}
        numbers: dict[Shares, int] = {}
        block_of = {shares: numbers.setdefault(shares & tying or shares, len(numbers)) for shares in distinct}
        self.count = len(numbers)
        self.places = [block_of[shares] for shares in observations]

        members: defaultdict[Shared, set[int]] = defaultdict(set)
        for shares, block in numbers.items():
            for each in shares & tying:
                members[each].add(block)
        # The largest first, so that a person who plays very often is summed once, not once for each match.
        ties = sorted((tie for tie in members.items() if len(tie[1]) > 1), key=lambda tie: -len(tie[1]))
        self._ties = [(each.kind, blocks) for each, blocks in ties]
        self._plans: dict[str | None, _Plan] = {}

    @property
    def kinds(self) -> set[str]:
        """Those that tie one block to another."""
        return {kind for kind, _ in self._ties}

    def around(self, values: Sequence[float], only: str | None = None) -> list[float]:
        """For each block, the sum of the values of itself and of every block tied to it (by `only` that kind)."""
        if only not in self._plans:
            self._plans[only] = _plan([blocks for kind, blocks in self._ties if only in (None, kind)])
        steps, sum_of_block = self._plans[only]
        sums, found = [0.0], list(values)
        for earlier, new in steps:
            sums.append(sums[earlier] + sum(map(values.__getitem__, new)))
        for block, number in sum_of_block.items():
            found[block] = sums[number]
        return found


def _plan(ties: list[set[int]]) -> _Plan:
    own: defaultdict[int, list[int]] = defaultdict(list)
    for number, blocks in enumerate(ties):
        for block in blocks:
            own[block].append(number)
    plan = _Plan([], {})
    known: dict[tuple[int, ...], int] = {(): 0}
    for block, numbers in own.items():
        seen: tuple[int, ...] = ()
        for number in numbers:
            if (more := (*seen, number)) not in known:
                new = ties[number]
                for earlier in seen:
                    new = new - ties[earlier]
                plan.steps.append((known[seen], new))
                known[more] = len(plan.steps)
            seen = more
        plan.sum_of_block[block] = known[seen]
    return plan
