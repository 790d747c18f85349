"""A study's main outcome: what it can be, and how the conditions differ on it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import sqrt
from statistics import pvariance

from games.models import Code, Condition, Question, StudyTable
from games.research import help_measures, measures, talk_measures
from games.research.comparison import Chart, chart
from games.research.stats import intervals
from games.research.stats.dependence import DEAL, Shared
from games.research.stats.intervals import LEVEL, TOO_FEW_CLUSTERS, Bounds, Point
from games.rules import VARIANTS
from games.rules.core import Measure
from games.studies.analysis.evidence import Evidence
from games.studies.design import answers
from games.studies.design.cohort import Cohort

_UNPLANNED = "score"
_OF_TALK = (
    "Only messages that have been read or coded count. In the list of matches, a model can label them, and a sample "
    "can be drawn for people to check."
)
# Only a blind table asks for guesses.
_OF_GUESSES = ("guess_accuracy", "taken_for_human")


@dataclass(frozen=True)
class Headline:
    label: str
    is_planned: bool
    # Each later condition minus the first.
    differences: Chart
    # The same, with intervals that hold together. None with a single contrast.
    simultaneous: Chart | None
    means: Chart
    remarks: list[str]


@dataclass(frozen=True)
class Detectable:
    """At 80% power and a two-sided 5%. None if there are too few observations, or they have no spread."""

    label: str
    difference: float | None
    standard_deviations: float | None


@dataclass(frozen=True)
class _Outcome:
    label: str
    bounds: Bounds
    is_planned: bool
    # For the conditions that have this outcome, in the design's order.
    samples: dict[Condition, list[Point]]
    remarks: list[str] = field(default_factory=list)
    is_unfinished: bool = False
    is_of_talk: bool = False


@dataclass(frozen=True)
class _Contrast:
    label: str
    later: list[Point]
    first: list[Point]
    has_fixed_deals: bool

    @classmethod
    def of(cls, label: str, later: list[Point], first: list[Point]) -> "_Contrast":
        """A few deals cannot speak for others. If both conditions played the same ones, they still compare on those."""
        deals = _deals(first)
        if not 0 < len(deals) <= TOO_FEW_CLUSTERS or deals != _deals(later):
            return cls(label, later, first, False)
        later, first = ([each._replace(shares=each.shares - deals) for each in side] for side in (later, first))
        return cls(label, later, first, True)


def choices(conditions: Iterable[Condition], questions: Iterable[Question], is_within: bool = False) -> dict[str, str]:
    """Labels by name. A question takes the place of a measure of the same name. Nothing need be saved."""
    labels = {name: measure.label for each in conditions for name, measure in _measures_of(each).items()}
    return labels | {name: _label(question) for name, question in _by_name(questions, is_within).items()}


def headline(evidence: Evidence) -> Headline:
    outcome = _outcome(evidence)
    contrasts = _contrasts(outcome)

    def differences(title: str, level: float) -> Chart:
        rows = ((each.label, intervals.difference(each.later, each.first, outcome.bounds, level)) for each in contrasts)
        return Chart(title, [(label, estimate) for label, estimate in rows if estimate])

    remarks, simultaneous = list(outcome.remarks), None
    if outcome.is_unfinished:
        remarks.append("This outcome is still being worked out. No estimate is shown until every match has it.")
    elif len(outcome.samples) < 2:
        remarks.append("A difference needs two conditions that have this outcome.")
    elif empty := [condition for condition, points in outcome.samples.items() if not points]:
        remarks.append(f"No value yet in {_names(empty)}.")
    if outcome.is_of_talk:
        remarks.append(_OF_TALK)
    if fixed := "; ".join(each.label for each in contrasts if each.has_fixed_deals):
        remarks.append(f"Too few deals were played to speak for others, so this holds for those deals only: {fixed}.")
    if len(contrasts) > 1 and not outcome.is_unfinished:
        title = f"Allowing for {len(contrasts)} comparisons (Bonferroni)"
        simultaneous = differences(title, 1 - (1 - LEVEL) / len(contrasts))
        remarks.append(
            "Each 95% interval stands alone. To claim that any condition differs from the first, use the wider ones."
        )
    points = [(condition.name, point) for condition, own in outcome.samples.items() for point in own]
    means = chart("Mean in each condition", points, outcome.bounds)
    return Headline(outcome.label, outcome.is_planned, differences("Difference", LEVEL), simultaneous, means, remarks)


def smallest_detectable(cohort: Cohort) -> list[Detectable]:
    """For each contrast of the report's headline, flagged matches included."""
    outcome = _outcome(Evidence.of(cohort, cohort.matches))
    found = []
    for each in _contrasts(outcome):
        estimate = intervals.difference(each.later, each.first, outcome.bounds)
        size = estimate.detectable if estimate else None
        if size is None or size > outcome.bounds[1] - outcome.bounds[0]:
            found.append(Detectable(each.label, None, None))
        else:
            found.append(Detectable(each.label, size, size / _pooled_deviation(each.later, each.first)))
    return found


def _outcome(evidence: Evidence) -> _Outcome:
    study = evidence.cohort.study
    conditions, questions = list(study.conditions.all()), list(study.questions.all())
    is_planned = study.outcome in choices(conditions, questions, study.is_within)
    if question := _by_name(questions, study.is_within).get(study.outcome):
        return _of_question(evidence, conditions, question)

    name, remarks = study.outcome if is_planned else _UNPLANNED, []
    if not is_planned:
        cause = f"The main outcome, “{study.outcome}”, is not in the design now" if study.outcome else ""
        remarks.append(f"{cause or 'No main outcome was named in advance'}, so this comparison was not planned.")
    having = {each: own[name] for each in conditions if name in (own := _measures_of(each))}
    if lacking := [each for each in conditions if each not in having]:
        remarks.append(f"This outcome does not exist in the game or at the tables of {_names(lacking)}: left out.")
    if len({VARIANTS[each.variant].slug for each in having}) > 1:
        remarks.append("The conditions play different games, whose values may not be on one scale.")
    defined = list(having.values()) or [Measure(name)]
    bounds = min(each.bounds[0] for each in defined), max(each.bounds[1] for each in defined)
    samples = _split(evidence.measured(name, defined[0]), having)
    is_unfinished = name in measures.COSTLY and evidence.unfinished is not None
    return _Outcome(defined[0].label, bounds, is_planned, samples, remarks, is_unfinished, talk_measures.is_one(name))


def _of_question(evidence: Evidence, conditions: list[Condition], question: Question) -> _Outcome:
    variable = answers.variables(question)[0]
    points = [(table, Point(variable.of(text), shares)) for table, text, shares in evidence.replies(question)]
    return _Outcome(_label(question), variable.bounds, True, _split(points, conditions))


def _split(points: list[tuple[StudyTable, Point]], conditions: Iterable[Condition]) -> dict[Condition, list[Point]]:
    by_condition: defaultdict[int | None, list[Point]] = defaultdict(list)
    for table, point in points:
        by_condition[table.condition_id].append(point)
    return {condition: by_condition[condition.pk] for condition in conditions}


def _contrasts(outcome: _Outcome) -> list[_Contrast]:
    if not outcome.samples:
        return []
    (first, base), *others = outcome.samples.items()
    return [_Contrast.of(f"{condition.name} − {first.name}", points, base) for condition, points in others]


def _deals(points: list[Point]) -> set[Shared]:
    return {each for point in points for each in point.shares if each.kind == DEAL}


def _pooled_deviation(*samples: Sequence[Point]) -> float:
    samples = tuple([each for each in points if not each.counted or each.counted.out_of] for points in samples)
    squares = sum(pvariance([float(point.value) for point in points]) * len(points) for points in samples)
    return sqrt(squares / sum(len(points) - 1 for points in samples))


def _measures_of(condition: Condition) -> dict[str, Measure]:
    """Empty for a form's condition that has no game yet."""
    game = VARIANTS.get(condition.variant)
    defined = measures.fixed_definitions(game) | talk_measures.of_codes(Code.objects.all()) if game else {}
    defined |= help_measures.MEASURES if condition.kinds_of_help else {}
    return {name: measure for name, measure in defined.items() if condition.is_blind or name not in _OF_GUESSES}


def _by_name(questions: Iterable[Question], is_within: bool) -> dict[str, Question]:
    asked = (each for each in questions if each.name and each.kind not in Question.CHECKS)
    return {
        each.name: each for each in asked if answers.variables(each) and answers.follows_a_condition(each, is_within)
    }


def _label(question: Question) -> str:
    if question.kind == Question.Kind.SCALE:
        return f"{question.text} ({question.bounds[0]} to {question.bounds[1]})"
    choice = answers.variables(question)[0].choice
    return f"{question.text} (share choosing “{choice}”)" if choice else question.text


def _names(conditions: Iterable[Condition]) -> str:
    return ", ".join(f"“{condition.name}”" for condition in conditions)
