"""Each measure of a study's participants, by round and condition."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from games.models import Question, StudyTable
from games.research import measures
from games.research.stats import intervals
from games.research.stats.intervals import Bounds, Estimate, Point
from games.rules import GAMES
from games.studies.analysis.evidence import Evidence
from games.studies.design import answers


@dataclass(frozen=True)
class Trend:
    title: str
    # By condition, then by round. Every chart has every condition, so that each keeps its colour.
    lines: dict[str, dict[int, Estimate]]


def by_round(evidence: Evidence) -> list[Trend]:
    if len({table.round for table in evidence.tables.values()}) < 2:
        return []
    names = [condition.name for condition in evidence.cohort.study.conditions.all()]
    trends = (_trend(title, names, points, bounds) for title, points, bounds in _samples(evidence))
    return [trend for trend in trends if any(trend.lines.values())]


def _samples(evidence: Evidence) -> Iterator[tuple[str, list[tuple[StudyTable, Point]], Bounds]]:
    played = {seat.game for seat in evidence.seats}
    for game in (game for slug, game in GAMES.items() if slug in played):
        for name, measure in measures.definitions(game).items():
            points = [each for each in evidence.measured(name, measure) if each[0].match.game == game.slug]
            yield f"{game.title}: {measure.label}" if len(played) > 1 else measure.label, points, measure.bounds
    asked = evidence.cohort.study.questions.filter(when=Question.When.ROUND).exclude(kind__in=Question.CHECKS)
    for question in asked:
        replies = evidence.replies(question)
        for each in answers.variables(question):
            points = [(table, Point(each.of(text), shares)) for table, text, shares in replies]
            yield f"{question.text} {each.choice}".strip(), points, each.bounds


def _trend(title: str, names: list[str], points: Iterable[tuple[StudyTable, Point]], bounds: Bounds) -> Trend:
    cells: defaultdict[tuple[int, str], list[Point]] = defaultdict(list)
    for table, point in points:
        cells[table.round, table.condition_name].append(point)
    lines: dict[str, dict[int, Estimate]] = {name: {} for name in names}
    for (round_, name), own in sorted(cells.items()):
        if estimate := intervals.mean(own, bounds):
            lines.setdefault(name, {})[round_] = estimate
    bases = [
        each.basis for own in lines.values() for each in own.values() if each.basis and each.basis.is_model_labelled
    ]
    if bases:
        title += f" (model-labelled, {'corrected' if all(each.checks for each in bases) else 'uncorrected'})"
    return Trend(title, lines)
