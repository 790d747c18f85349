"""What a class's projector shows of its latest round. It needs no model."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet

from games.models import Match, Move, Player
from games.play.storage import codec, positions
from games.play.storage.pacing import chunks
from games.records import records_of
from games.research.claims import verdicts
from games.research.claims.verdicts import Source
from games.rules.meanings import Role, Verdict
from games.rules.scenarios.casting import role_of

# A wall has room for so many.
_EXAMPLES = 4
_MATCHES_AT_ONCE = 200
_BY_PATTERNS = "patterns"
_A_SEAT = re.compile(r"\bPlayer (\d+)")


@dataclass(frozen=True)
class Result:
    who: str
    reached: int
    best: int

    @property
    def share(self) -> float:
        return self.reached / self.best if self.best > 0 else float(self.reached >= 0)


@dataclass(frozen=True)
class Example:
    who: str
    text: str
    is_bad: bool = True


@dataclass(frozen=True)
class Lessons:
    round: int
    results: list[Result]
    missed: list[Example]
    tables_that_missed: int
    # By verdict.
    promises: dict[str, int]
    promised: list[Example]


class _Names:
    """Of tables and of seats. Unless names are shown, a table has only its rank."""

    def __init__(self, matches: list[Match], seats: dict[int, list[str]] | None, with_bots: set[int]) -> None:
        self._with_bots = with_bots
        self._ranks, self._seats = {match.pk: rank for rank, match in enumerate(matches, start=1)}, seats

    def of_table(self, match: Match) -> str:
        if self._seats:
            return " & ".join(self._seats[match.pk])
        kind = "Pair" if match.referee.game.seats[-1] == 2 else "Table"
        return f"{kind} {self._ranks[match.pk]}" + " (with a bot)" * (match.pk in self._with_bots)

    def of_seat(self, match: Match, seat: int) -> str:
        role = role_of(match.options, seat).get("name", f"Player {seat}")
        return f"{self._seats[match.pk][seat]} ({role})" if self._seats else str(role)

    def put_into(self, text: str, match: Match, seats: int) -> str:
        return _A_SEAT.sub(
            lambda found: self.of_seat(match, int(found[1])) if int(found[1]) < seats else found[0], text
        )


def of_round(matches: QuerySet[Match], number: int, *, shows_names: bool) -> Lessons:
    played = matches.filter(study_table__round=number)
    seats: defaultdict[int, list[str]] = defaultdict(list)
    rows = Player.objects.filter(match__in=played).order_by("seat")
    for match_id, kind, nickname, pk in rows.values_list(
        "match", "kind", "sitting__participant__nickname", "sitting__participant"
    ):
        seats[match_id].append(nickname or (f"P{pk}" if kind == Player.Kind.PERSON else "a bot"))
    # Once its students have left, a table is all bots.
    of_students = Move.objects.filter(match=OuterRef("pk"), author__in=(Move.Author.PERSON, Move.Author.DELEGATE))
    of_bots = Move.objects.filter(match=OuterRef("pk"), author__in=(Move.Author.BOT, Move.Author.STAND_IN))
    tables, lessons = list(played.filter(Exists(of_students)).order_by("pk")), {}
    for match in tables:
        if lesson_of := records_of(game := match.referee.game).lesson:
            positions.bring_up_to_date(match, len(seats[match.pk]))
            lessons[match] = lesson_of(codec.load_position(game, match.position).state)
    tables.sort(key=lambda each: -Result("", lessons[each].reached, lessons[each].best).share if each in lessons else 0)
    names = _Names(
        tables, seats if shows_names else None, set(played.filter(Exists(of_bots)).values_list("pk", flat=True))
    )
    missed = sorted(
        ((worth, text, match) for match in lessons for worth, text in lessons[match].missed), key=lambda each: -each[0]
    )
    promises = sorted(_promises(tables, names), key=lambda each: each[0] != Verdict.BROKEN)
    decided = [example for verdict, example in promises if verdict != Verdict.OPEN]
    # Both kinds, where there are both.
    examples = decided if len(decided) <= _EXAMPLES else [*decided[: _EXAMPLES // 2], *decided[-_EXAMPLES // 2 :]]
    return Lessons(
        round=number,
        results=[
            Result(names.of_table(each), lessons[each].reached, lessons[each].best)
            for each in tables
            if each in lessons
        ],
        missed=[
            Example(names.of_table(match), names.put_into(text, match, len(seats[match.pk])))
            for _, text, match in missed[:_EXAMPLES]
        ],
        tables_that_missed=len({match for _, _, match in missed}),
        promises=dict(Counter(str(verdict) for verdict, _ in promises)),
        promised=examples,
    )


def _promises(matches: list[Match], names: _Names) -> Iterator[tuple[Verdict, Example]]:
    """By a message's reading if it has one, and else by patterns. Nobody's own words are shown."""
    for some in chunks([match.pk for match in matches], _MATCHES_AT_ONCE):
        for said in verdicts.load(some):
            match, referee = said.match, said.match.referee
            if (talk := referee.game.talk) is None:
                continue
            setting = talk.setting(referee.view(referee.start_unchecked(said.seats, match.deal or {}), None).game)
            sources = [
                entry.best or Source(_BY_PATTERNS, "", tuple(talk.overheard(setting, entry.said.words)))
                for entry in said.entries
            ]
            for found in said.findings(sources):
                if (kind := talk.kinds[found.meaning.kind]).role == Role.PROMISE:
                    text = names.put_into(f"{kind.worded(found.meaning.terms)}. {found.truth}", match, said.seats)
                    speaker = names.of_seat(match, found.said.speaker)
                    yield (
                        found.verdict,
                        Example(names.of_table(match), f"{speaker}: {text}", found.verdict == Verdict.BROKEN),
                    )
