"""Scores a model as a reader, on each game's built-in messages. Those were written and labelled by a model."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from games.agents.health import NEEDS_STAFF
from games.agents.ledger import Purpose
from games.agents.talk import reader
from games.agents.talk.reader import Passage
from games.agents.typed_answers import Answer
from games.models import LanguageModel, ModelCall
from games.play.errors import Refused
from games.rules.claims import reading
from games.rules.core import AnyGame, ratio
from games.rules.meanings import Meaning, Role

HEADINGS = ("Messages", "Count", "Wholly right", "Claims and promises found", "Of those given, right", "Unreadable")


@dataclass(frozen=True)
class Case:
    passage: Passage
    language: str
    labels: tuple[Meaning, ...]


@dataclass(frozen=True)
class Result:
    case: Case
    answer: Answer[tuple[Meaning, ...]]

    def _facts(self, meanings: Iterable[Meaning], *roles: Role) -> set[str]:
        """Whom a message addresses is often a matter of opinion, so that is not scored."""
        kinds = reading.talk_of(self.case.passage.game).kinds
        wanted = (each for each in meanings if kinds[each.kind].role in roles)
        return {repr((each.kind, each.terms | {"to": None})) for each in wanted}

    @property
    def checkable(self) -> tuple[set[str], set[str]]:
        """The claims and promises by the labels, and by the model."""
        roles = (Role.CLAIM, Role.PROMISE)
        return self._facts(self.case.labels, *roles), self._facts(self.answer.value or (), *roles)

    @property
    def is_right(self) -> bool:
        """In all but its small talk."""
        roles, given = (Role.CLAIM, Role.PROMISE, Role.STANCE), self.answer.value
        return given is not None and self._facts(given, *roles) == self._facts(self.case.labels, *roles)


def cases_of(game: AnyGame) -> Iterator[Case]:
    talk = reading.talk_of(game)
    goods = talk.guide()["case_goods"]
    setting = reading.setting_of_cases(talk, goods)
    for case in talk.guide()["cases"]:
        passage = Passage(game, setting, case["text"], reading.request_of_case(talk, case, goods))
        yield Case(
            passage, case.get("language", "English"), reading.meanings_in(talk, setting, case["text"], case["says"])
        )


async def score(model: LanguageModel, cases: Sequence[Case], on_each: Callable[[Result], object]) -> None:
    """Raises Refused at a fault that would spoil every case."""
    waiting = iter(cases)

    async def work() -> None:
        for case in waiting:
            answer = await reader.read(model, case.passage, Purpose())
            if answer.call.outcome in (*NEEDS_STAFF, ModelCall.Outcome.UNREACHABLE):
                raise Refused(answer.fault)
            on_each(Result(case, answer))

    await asyncio.gather(*(work() for _ in range(model.concurrency)))


def as_table(results: Sequence[Result]) -> list[tuple[str, ...]]:
    groups: dict[str, list[Result]] = {"All": list(results)}
    for name_of in (attrgetter("passage.game.title"), attrgetter("language")):
        for result in results:
            groups.setdefault(name_of(result.case), []).append(result)
    return [HEADINGS, *(_row(name, own) for name, own in groups.items())]


def _row(name: str, results: Sequence[Result]) -> tuple[str, ...]:
    pairs = [result.checkable for result in results]
    found = sum(len(labelled & given) for labelled, given in pairs)
    return (
        name,
        str(len(results)),
        _share(sum(result.is_right for result in results), len(results)),
        _share(found, sum(len(labelled) for labelled, _ in pairs)),
        _share(found, sum(len(given) for _, given in pairs)),
        str(sum(result.answer.value is None for result in results)),
    )


def _share(part: int, whole: int) -> str:
    return "-" if (share := ratio(part, whole)) is None else f"{share:.0%} ({part} of {whole})"
