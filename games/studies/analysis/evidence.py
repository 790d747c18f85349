"""A study's finished tables, as the points that its estimates are made from."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.db.models import QuerySet

from games.models import Answer, Match, Question, Sitting, StudyTable
from games.research import comparison
from games.research.comparison import Observation, Unfinished
from games.research.stats.dependence import Shares
from games.research.stats.intervals import Point
from games.rules.core import Measure
from games.studies.design import answers
from games.studies.design.cohort import Cohort


class Reply(NamedTuple):
    table: StudyTable
    text: str
    shares: Shares


@dataclass(frozen=True)
class Evidence:
    cohort: Cohort
    # By match.
    tables: dict[int, StudyTable]
    seats: list[Observation]
    # Participant, round, match and seat.
    sittings: list[tuple[int, int, int, int]]
    unfinished: Unfinished | None

    @classmethod
    def of(cls, cohort: Cohort, matches: QuerySet[Match], *, may_wait: bool = True) -> "Evidence":
        seats = comparison.observations(matches, may_wait=may_wait)
        found = cohort.tables.filter(match__in=matches).select_related("condition", "match")
        tables = {table.match_id: table for table in found.defer("match__position", "match__measures")}
        sittings = Sitting.objects.filter(participant__in=cohort.people).values_list(
            "participant", "round", "player__match", "player__seat"
        )
        at_tables = [seat for seat in seats if seat.match_id in tables]
        return cls(cohort, tables, at_tables, list(sittings), comparison.unfinished(seats))

    def without(self, match_ids: set[int]) -> "Evidence":
        return replace(self, seats=[seat for seat in self.seats if seat.match_id not in match_ids])

    def measured(self, name: str, measure: Measure) -> list[tuple[StudyTable, Point]]:
        """For each participant's seat, even if a stand-in finished it; or once for each match."""
        having = [seat for seat in self.seats if seat.has(name)]
        if measure.is_of_match:
            chosen = list({seat.match_id: seat for seat in having}.values())
        else:
            theirs = {(match_id, seat) for _, _, match_id, seat in self.sittings}
            chosen = [seat for seat in having if (seat.match_id, seat.seat) in theirs]
        return [(self.tables[seat.match_id], seat.point(name)) for seat in chosen]

    def replies(self, question: Question) -> list[Reply]:
        """Those that fit the question as it now stands. A pilot's may not."""
        shares = {seat.match_id: seat.shares for seat in self.seats}
        played: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for participant, round_, match_id, _ in self.sittings:
            if match_id in shares:
                # A question that is asked once, in round 0, follows all of the person's matches.
                played[participant, 0].append(match_id)
                played[participant, round_].append(match_id)
        given = Answer.objects.filter(question=question).order_by("pk")
        return [
            Reply(self.tables[matches[-1]], text, frozenset().union(*(shares[match_id] for match_id in matches)))
            for participant, round_, text in given.values_list("participant", "round", "value")
            if (matches := played.get((participant, round_))) and answers.fits(question, text)
        ]
