"""A design in plain words, with its likely length and cost."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Any

from games.agents import kept_settings
from games.agents.prompting import seat_prompts
from games.models import Condition, LanguageModel, Question, Study
from games.models.agents import Usage
from games.play.lobby import forecast
from games.play.occupants import BOT_PREFIX, parted
from games.rules import VARIANTS
from games.rules.options import Option
from games.rules.referee import Referee
from games.rules.variants import with_plain_name
from games.studies.authoring import launch_checks
from games.studies.design import design
from games.studies.design.draft import Draft, Step
from games.studies.pay import currencies

# Assumptions, not measurements. docs/designing.md states them.
_WORDS_A_MINUTE = 200
_RULES_SECONDS = 60
_QUESTION_SECONDS = 12
_PERSONS_TURN_SECONDS = 30
_AGENTS_TURN_SECONDS = 5
_BETWEEN_MATCHES_SECONDS = 20
# A promised length may be this far below the estimate, which is rough.
_LEEWAY = 1.5


@dataclass(frozen=True)
class Described:
    condition: Condition
    game: str
    seats: str
    details: list[str]


@dataclass(frozen=True)
class Spending:
    model: str
    tokens: int
    # None for a model without prices.
    dollars: Decimal | None


@dataclass(frozen=True)
class Figures:
    # For one participant, without waiting, in the shortest condition and the longest.
    least_minutes: int
    most_minutes: int
    matches: int
    spending: list[Spending]
    most_in_bonuses: Decimal
    warnings: list[launch_checks.Remark]


@dataclass(frozen=True)
class Summary:
    draft: Draft
    conditions: list[Described]
    # The details that all of several conditions have, which are then left out of each.
    shared: list[str]
    series: str
    outcome: str
    problems: list[launch_checks.Remark]
    # None while a problem leaves the tables unclear.
    figures: Figures | None

    @property
    def contents(self) -> list[tuple[Step, str]]:
        """A line for each step."""
        study, questions = self.draft.study, self.draft.questions
        texts = [name for name in ("consent", "instructions", "debrief") if getattr(study, name)]
        bonus = f"{study.get_paid_rounds_display()}, up to {currencies.written(study.bonus_cap, study.currency)}"
        lines = {
            Step.CONDITIONS: ", ".join(each.name for each in self.draft.conditions),
            Step.ROUNDS: self.series,
            Step.TEXTS: ", ".join(["Title", *texts]),
            Step.QUESTIONS: ", ".join(each.name for each in questions) or "None",
            Step.BONUS: bonus if study.bonus_cap else "None",
            Step.RECRUITING: f"{study.target_size:,} people, {'open' if study.is_open else 'closed'}",
        }
        return list(lines.items())


def of(draft: Draft) -> Summary:
    study, problems = draft.study, launch_checks.problems(draft)
    outcome = launch_checks.outcome_choices(draft).get(study.outcome, study.outcome)
    changed = {name for each in draft.conditions for name in each.options}
    details = [_details(each, changed) for each in draft.conditions]
    shared = [text for text in details[0] if all(text in own for own in details)] if len(details) > 1 else []
    described = [
        Described(each, variant_label(each.variant), _seats(each), [text for text in own if text not in shared])
        for each, own in zip(draft.conditions, details, strict=True)
    ]
    return Summary(draft, described, shared, _series(draft), outcome, problems, None if problems else _figures(draft))


def variant_label(variant: str) -> str:
    """A game's first variant is the game itself, and the others add their names."""
    if not (game := VARIANTS.get(variant)):
        return variant
    return game.title if variant == next(iter(game.variants)) else f"{game.title}: {with_plain_name(variant)}"


def _seats(condition: Condition) -> str:
    seats = ["1 person" if condition.people == 1 else f"{condition.people} people"]
    for name, count in Counter(condition.agents).items():
        bot, model = parted(name)
        who = (
            f"the {bot.removeprefix(BOT_PREFIX)} bot{f' voiced by {model}' * bool(model)}"
            if bot
            else f"the model {name}"
        )
        seats.append(who if count == 1 else f"{who} ×{count}")
    return " and ".join(seats)


def _details(condition: Condition, changed: set[str]) -> list[str]:
    """With its value of each option that any condition changes, so that both sides of a contrast are named."""
    details = []
    if game := VARIANTS.get(condition.variant):
        values = {**Referee.of(condition.variant, {}, forgiving=True).options, **condition.options}
        details = [_setting(each, values[each.name]) for each in game.options if each.name in changed]
    kinds = condition.kinds_of_help
    flags = {
        "Blind": condition.is_blind,
        f"People are told: {condition.get_told_display()}": condition.told,
        "Own instructions": condition.instructions,
        "Own prompt": any(condition.prompts),
        "Models remember": condition.has_memory,
        f"Help: {' or '.join(kinds)}, by {design.assistant_of(condition) or 'the expert bot'}": kinds,
        "No taking over": condition.has_delegate and condition.delegate_is_binding,
        "Rivals are not told": kinds and condition.help_is_secret,
        "One person has help": kinds and condition.helps_one,
    }
    return details + [text for text, applies in flags.items() if applies]


def _setting(option: Option, value: Any) -> str:
    return f"{option.label}: {option.shown(value)}"


def _series(draft: Draft) -> str:
    study, count = draft.study, len(draft.conditions)
    matches = "one match" if study.rounds == 1 else f"{study.rounds} rounds"
    if count < 2:
        text = f"Each person plays {matches}"
    elif study.is_within:
        text = f"Each person plays {matches} in each of the {count} conditions"
    else:
        text = f"Each person plays {matches} in one of {count} conditions, drawn at random"
    is_series = study.rounds > 1 or (study.is_within and count > 1)
    if not is_series or all(each.people == 1 for each in draft.conditions):
        return f"{text}."
    if study.partners == Study.Partners.SAME:
        return f"{text}, with the same partners."
    return f"{text}, regrouped among {study.group_tables} tables."


def _figures(draft: Draft) -> Figures:
    study, tables = draft.study, _tables(draft)
    playing = [_seconds_in(each, draft) for each in draft.conditions]
    playing = [sum(playing)] if study.is_within else playing
    around = _seconds_around_play(draft)
    least, most = (ceil((around + pick(playing)) / 60) for pick in (min, max))
    return Figures(
        least_minutes=least,
        most_minutes=most,
        matches=sum(tables),
        spending=_spending(draft, tables),
        most_in_bonuses=study.bonus_cap * study.target_size,
        warnings=[*launch_checks.warnings(draft), *_broken_promise(study, most)],
    )


def _broken_promise(study: Study, minutes: int) -> list[launch_checks.Remark]:
    promised = max(map(int, re.findall(r"\b(\d{1,4}) minutes", study.consent)), default=minutes)
    if minutes <= promised * _LEEWAY:
        return []
    return [launch_checks.Remark(Step.TEXTS, f"The consent says {promised} minutes, but it may take about {minutes}.")]


def _tables(draft: Draft) -> list[int]:
    """The matches of each condition, if nobody drops out."""
    study, sizes = draft.study, [each.people for each in draft.conditions]
    if study.is_within:
        return [ceil(study.target_size / size) * study.rounds for size in sizes]
    is_by_group = study.assignment == Study.Assignment.GROUP
    in_a_block = [max(sizes) // size if is_by_group else 1 for size in sizes]
    people = sum(tables * size for tables, size in zip(in_a_block, sizes, strict=True))
    return [ceil(study.target_size * tables / people) * study.rounds for tables in in_a_block]


def _reading_seconds(*texts: str) -> float:
    return sum(len(text.split()) for text in texts) * 60 / _WORDS_A_MINUTE


def _match_seconds(condition: Condition, people: int) -> float:
    referee, seats = design.referee_of(condition), design.seats_in(condition)
    turns = referee.game.usual_length(referee.options, seats).turns_per_seat
    # Where identities are hidden, agents take as long as people do.
    slow = seats if condition.hides_identities else people
    once_round = slow * min(_PERSONS_TURN_SECONDS, condition.turn_seconds) + (seats - slow) * _AGENTS_TURN_SECONDS
    return turns * once_round + _BETWEEN_MATCHES_SECONDS


def _is_asked_each_round(question: Question) -> bool:
    return question.when == Question.When.ROUND and question.kind != Question.Kind.COMPREHENSION


def _seconds_in(condition: Condition, draft: Draft) -> float:
    asking = sum(map(_is_asked_each_round, draft.questions)) * _QUESTION_SECONDS
    one_round = _match_seconds(condition, condition.people) + asking
    return _reading_seconds(condition.instructions) + draft.study.rounds * one_round


def _seconds_around_play(draft: Draft) -> float:
    study = draft.study
    asking = sum(not _is_asked_each_round(each) for each in draft.questions) * _QUESTION_SECONDS
    practice = _match_seconds(draft.conditions[0], people=1) if study.has_practice else 0
    return _reading_seconds(study.consent, study.instructions, study.debrief) + _RULES_SECONDS + asking + practice


def _spending(draft: Draft, tables: list[int]) -> list[Spending]:
    """Without fillers, which may never be needed, and without any saving from a cache."""
    found = {name: LanguageModel.objects.called(name) for name in draft.model_names}
    kept = draft.study.model_settings
    models = {name: kept_settings.applied(each, kept.get(each.name, {})) for name, each in found.items() if each}
    replies = {name: forecast.reply_tokens(model) for name, model in models.items()}
    used: defaultdict[str, list[Usage]] = defaultdict(list)
    for condition, count in zip(draft.conditions, tables, strict=True):
        for place, name in enumerate(condition.agents):
            if name in models:
                seated = seat_prompts.instructed(models[name], condition.prompt_of(place))
                # As many as a middle round has before it.
                earlier = draft.study.rounds // 2 if condition.has_memory else None
                seat = forecast.of_seat(
                    seated, design.referee_of(condition), design.seats_in(condition), replies[name], earlier
                )
                used[name].append(Usage(count * seat.input_tokens, count * seat.output_tokens))
        if (name := design.assistant_of(condition)) in models:
            # As if everyone asked on every turn.
            helper, helped = (
                seat_prompts.instructed(models[name], condition.assistant_prompt),
                1 if condition.helps_one else condition.people,
            )
            seat = forecast.of_seat(helper, design.referee_of(condition), design.seats_in(condition), replies[name])
            used[name].append(Usage(count * helped * seat.input_tokens, count * helped * seat.output_tokens))
    totals = {
        name: Usage(sum(each.input for each in own), sum(each.output for each in own)) for name, own in used.items()
    }
    return [Spending(name, each.input + each.output, models[name].cost_of(each)) for name, each in totals.items()]
