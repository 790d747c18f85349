"""What a study found."""

from dataclasses import replace
from typing import Any

from games.models import Match, Question
from games.research import comparison
from games.research.comparison import Chart, Observation, chart
from games.research.pairing import paired_differences
from games.research.stats.intervals import RATE, Point
from games.research.study_records import flags_of
from games.studies.analysis import funnel, outcomes, trends
from games.studies.analysis.evidence import Evidence
from games.studies.design import answers
from games.studies.design.cohort import Cohort


def findings(cohort: Cohort, readable: Any, *, with_flagged: bool, may_wait: bool = True) -> dict[str, Any]:
    """All that admin/desk/studies/findings.html needs."""
    matches = cohort.matches.filter(pk__in=readable.values("pk"))
    flagged = {pk for pk, flags in flags_of(matches).items() if flags}
    everything = Evidence.of(cohort, matches, may_wait=may_wait)
    evidence = everything if with_flagged else everything.without(flagged)
    seats, tables = evidence.seats, evidence.tables
    by_condition = [replace(seat, group=f"{tables[seat.match_id].condition_name}: {seat.group}") for seat in seats]
    return {
        "count": len({seat.match_id for seat in seats}),
        "flagged": len(flagged & {seat.match_id for seat in everything.seats}),
        "spoilt": len({seat.match_id for seat in seats if seat.is_spoilt}),
        "aborted": matches.filter(ending=Match.Ending.ABORTED).count(),
        "includes_flagged": with_flagged,
        "unfinished": evidence.unfinished,
        "headline": outcomes.headline(evidence),
        "losses": funnel.losses(cohort),
        "trends": trends.by_round(evidence),
        "games": comparison.by_game(by_condition),
        "paired": paired_differences(seats, tables),
        "passing": _passing(everything.seats, flagged),
        "survey": _survey(evidence),
    }


def _passing(seats: list[Observation], flagged: set[int]) -> Chart | None:
    points = [
        (f"{seat.group}, {label}", seat.point("taken_for_human"))
        for seat in seats
        for label in ("all matches", "without flagged")
        if "taken_for_human" in seat.values and (label == "all matches" or seat.match_id not in flagged)
    ]
    points.sort(key=lambda point: point[0])
    return chart("Share of guesses that said “human”", points, RATE) if points else None


def _survey(evidence: Evidence) -> list[Chart]:
    questions = evidence.cohort.study.questions.exclude(kind=Question.Kind.COMPREHENSION)
    charts = (_answers(evidence, question) for question in questions if answers.variables(question))
    return [each for each in charts if each.rows]


def _answers(evidence: Evidence, question: Question) -> Chart:
    is_of_all = evidence.cohort.study.is_within and question.when != Question.When.ROUND
    variables, points = answers.variables(question), []
    for table, text, shares in sorted(evidence.replies(question), key=lambda reply: reply.table.condition_name):
        who = "Everyone" if is_of_all else table.condition_name
        points += [
            (f"{who}: {each.choice}" if each.choice else who, Point(each.of(text), shares)) for each in variables
        ]
    title = f"{question.text} (before play)" if question.when == Question.When.BEFORE else question.text
    return chart(title, points, variables[0].bounds)
