"""What the answers to each kind of question are as numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite

from games.models import Question
from games.research.stats.intervals import RATE, Bounds

Kind = Question.Kind


@dataclass(frozen=True)
class Variable:
    # Empty for a scale or a number, which is its question's only variable.
    choice: str
    bounds: Bounds
    of: Callable[[str], float]


def variables(question: Question) -> list[Variable]:
    if question.kind in (Kind.SCALE, Kind.NUMBER):
        return [Variable("", question.bounds, float)]
    if question.kind in (Kind.CHOICE, Kind.SEVERAL, Kind.ATTENTION):
        return [_share_choosing(line) for line in dict.fromkeys(question.lines)]
    return []


def _share_choosing(line: str) -> Variable:
    return Variable(line, RATE, lambda text: int(line in text.split("\n")))


def fits(question: Question, text: str) -> bool:
    """A pilot's question may have changed since it was answered."""
    if question.kind == Kind.SCALE:
        return text in map(str, question.points)
    if question.kind == Kind.NUMBER:
        low, high = question.bounds
        try:
            return isfinite(number := float(text)) and low <= number <= high
        except ValueError:
            return False
    if question.kind == Kind.SEVERAL:
        return set(filter(None, text.split("\n"))) <= set(question.lines)
    return text in question.lines


def follows_a_condition(question: Question, is_within: bool) -> bool:
    """Whether its answer can show the effect of one."""
    return question.when == Question.When.ROUND or (question.when == Question.When.END and not is_within)
