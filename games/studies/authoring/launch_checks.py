"""What stops a design from being launched, and what its author should know first. Each remark names its step."""

from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from math import ceil
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.text import capfirst

from games.agents import pace
from games.agents.prompting import answers
from games.models import Condition, LanguageModel, Question, Study
from games.play import occupants
from games.play.errors import Refused
from games.rules import VARIANTS
from games.studies.analysis import columns, outcomes
from games.studies.design import design
from games.studies.design.design_file import CODE_MARK, LINK_MARK
from games.studies.design.draft import Draft, Step, is_model
from games.studies.pay import bonuses

_FEWEST_GROUPS = 5
FIELDS: dict[Step, tuple[str, ...]] = {
    Step.ROUNDS: ("rounds", "is_within", "partners", "group_tables", "assignment", "filler", "deals", "seed"),
    Step.TEXTS: (
        "title",
        "slug",
        "consent",
        "instructions",
        "debrief",
        "has_practice",
        "records_focus",
        "shows_reviews",
    ),
    Step.QUESTIONS: ("outcome", "screen_after"),
    Step.BONUS: (
        "currency",
        "bonus_rate",
        "bonus_baseline",
        "bonus_win",
        "bonus_guess",
        "paid_rounds",
        "bonus_floor",
        "bonus_cap",
    ),
    Step.RECRUITING: (
        "is_open",
        "target_size",
        "cap_dollars",
        "cap_tokens",
        "wait_seconds",
        "id_parameter",
        "completion_code",
        "completion_url",
        "release_code",
        "release_url",
        "screened_code",
        "screened_url",
    ),
}


@dataclass(frozen=True)
class Remark:
    step: Step
    text: str

    def __str__(self) -> str:
        return f"{self.step.label}: {self.text}"


def problems(draft: Draft) -> list[Remark]:
    """In the order of the steps. Checks across steps wait until each step is sound by itself."""
    found = [*_of_study(draft.study), *_of_conditions(draft.conditions), *_of_questions(draft.questions)]
    return sorted(found or _across_steps(draft), key=lambda remark: list(Step).index(remark.step))


def warnings(draft: Draft) -> list[Remark]:
    """For a saved study without problems."""
    of_bonuses = (Remark(Step.BONUS, text) for text in bonuses.warnings(draft.study))
    return [*_doubts(draft), *_doubts_of_prompts_and_help(draft), *of_bonuses]


def outcome_choices(draft: Draft) -> dict[str, str]:
    return outcomes.choices(draft.conditions, draft.questions, draft.study.is_within)


def check_outcome(draft: Draft) -> None:
    choices = outcome_choices(draft)
    if draft.study.outcome not in ("", *choices):
        problem = f"The main outcome “{draft.study.outcome}” is not a measure or a question of this design."
        raise ValueError(f"{problem} Choose from: {', '.join(choices)}.")
    lacking = [each for each in draft.conditions if draft.study.outcome not in _outcomes_in(each, draft)]
    if draft.study.outcome and lacking and len(draft.conditions) - len(lacking) < 2:
        raise ValueError(f"“{lacking[0]}” does not have the main outcome, so there would be nothing to compare.")


def _outcomes_in(condition: Condition, draft: Draft) -> dict[str, str]:
    return outcomes.choices([condition], draft.questions, draft.study.is_within)


def check_short_names(questions: list[Question]) -> None:
    for name, uses in Counter(question.name.lower() for question in questions if question.name).items():
        if uses > 1:
            raise ValueError(f"More than one question has the short name “{name}”, in any case.")
        if columns.clashes(name):
            raise ValueError(f"The short name “{name}” is already a column of the export.")


def check_filler(draft: Draft) -> None:
    for condition in draft.conditions:
        if draft.study.filler and (game := VARIANTS.get(condition.variant)):
            occupants.named(draft.study.filler, game, None)


def _of_study(study: Study) -> list[Remark]:
    every = {field.name for field in study._meta.fields}
    found = [Remark(step, text) for step, own in FIELDS.items() for text in _field_faults(study, every - set(own))]
    if found:
        return found
    # The model's own check covers two steps, so each is tried on a study that has nothing else.
    for step in (Step.BONUS, Step.RECRUITING):
        found += _failure(step, Study(**{name: getattr(study, name) for name in FIELDS[step]}).clean)
    return found


def _of_conditions(conditions: list[Condition]) -> Iterator[Remark]:
    if not conditions:
        yield Remark(Step.CONDITIONS, "Add at least one condition.")
    for name, uses in Counter(each.name for each in conditions).items():
        if uses > 1:
            yield Remark(Step.CONDITIONS, f"More than one condition is called “{name}”.")
    for number, each in enumerate(conditions, start=1):
        found = [Remark(Step.CONDITIONS, text) for text in _field_faults(each, {"study"})]
        for remark in found or _failure(Step.CONDITIONS, design.check, each):
            yield Remark(remark.step, f"In “{each.name or number}”: {remark.text}")


def _of_questions(questions: list[Question]) -> Iterator[Remark]:
    for number, each in enumerate(questions, start=1):
        found = [Remark(Step.QUESTIONS, text) for text in _field_faults(each, {"study"})]
        for remark in found or _failure(Step.QUESTIONS, copy(each).clean):
            yield Remark(remark.step, f"In “{each.name or number}”: {remark.text}")
    yield from _failure(Step.QUESTIONS, check_short_names, questions)


def _across_steps(draft: Draft) -> list[Remark]:
    return [
        *_failure(Step.ROUNDS, design.check_rounds, draft.study, draft.conditions),
        *_failure(Step.ROUNDS, check_filler, draft),
        *_failure(Step.QUESTIONS, check_outcome, draft),
        *_failure(Step.RECRUITING, design.check_cap, draft.study, draft.conditions),
    ]


def _doubts(draft: Draft) -> Iterator[Remark]:
    study, conditions = draft.study, draft.conditions
    for each in conditions:
        if each.agents and not any(map(is_model, each.agents)) and not any(other.kinds_of_help for other in conditions):
            yield Remark(Step.CONDITIONS, f"In “{each}”, people play against bots, and no model is seated.")
    first_with: dict[str, Condition] = {}
    for each in conditions:
        twin = first_with.setdefault(_treatment(each), each)
        if twin is not each:
            yield Remark(Step.CONDITIONS, f"“{twin}” and “{each}” differ only in name.")
    texts = [study.consent, study.instructions, study.debrief, *(each.instructions for each in conditions)]
    for mark in (CODE_MARK, LINK_MARK):
        if any(mark in text for text in texts):
            yield Remark(Step.TEXTS, f"A text says {mark}, where its design file left one out. Rewrite that part.")
    if study.has_practice and len({repr((each.variant, sorted(each.options.items()))) for each in conditions}) > 1:
        yield Remark(Step.TEXTS, f"Everyone practises under the rules of “{conditions[0]}”, which favours it.")
    if study.partners == Study.Partners.REGROUPED and (groups := _groups_to_compare(draft)) < _FEWEST_GROUPS:
        text = f"Independent groups in a condition: only {groups}. Use smaller groups, or more people."
        yield Remark(Step.ROUNDS, text)
    for each in (condition for condition in conditions if condition.hides_identities and condition.turn_seconds):
        for model in filter(None, map(LanguageModel.objects.called, dict.fromkeys(each.agents))):
            if slow := pace.too_slow_for(model, each.turn_seconds):
                yield Remark(Step.CONDITIONS, f"In “{each}”: {slow} Give each turn more time.")
    if not study.debrief:
        yield Remark(Step.TEXTS, "There is no debrief.")
    if not study.outcome:
        yield Remark(Step.QUESTIONS, "No main outcome is named, so the report will call its comparison unplanned.")
    if study.screen_after and not any(each.kind in Question.CHECKS for each in draft.questions):
        yield Remark(Step.QUESTIONS, "There is no check to fail, so nobody will be screened out.")
    if study.bonus_guess and not any(each.is_blind for each in conditions):
        yield Remark(Step.BONUS, "Right guesses are paid, but only a blind table asks for guesses.")
    if draft.model_names and study.cap_dollars is None and study.cap_tokens is None:
        yield Remark(Step.RECRUITING, "The study has no spending cap of its own.")


def _doubts_of_prompts_and_help(draft: Draft) -> Iterator[Remark]:
    quotable = {each.name for each in draft.questions if answers.can_be_quoted(each)}
    for each in draft.conditions:
        for name in sorted(answers.names_in(answers.prompts_of(each)) - quotable):
            text = f"A prompt of “{each}” quotes {{{{{name}}}}}, but no question of that name comes before a match."
            yield Remark(Step.CONDITIONS, text)
        helper = LanguageModel.objects.called(design.assistant_of(each)) if each.has_adviser or each.has_coach else None
        if helper and (usual := pace.of_model(helper).usual) > each.turn_seconds / 2:
            text = f"In “{each}”, {helper} takes about {usual:.0f} seconds to advise, while the person's clock runs."
            yield Remark(Step.CONDITIONS, text)


def _groups_to_compare(draft: Draft) -> int:
    study, people = draft.study, max(each.people for each in draft.conditions)
    is_grouped = people > 1 and (study.rounds > 1 or study.is_within)
    in_each = study.target_size // (1 if study.is_within else len(draft.conditions))
    return ceil(max(1, in_each) / (people * study.group_tables)) if is_grouped else _FEWEST_GROUPS


def _treatment(condition: Condition) -> str:
    names = [field.name for field in condition._meta.fields if field.name not in ("id", "study", "name", "options")]
    return repr([sorted(condition.options.items()), *(getattr(condition, name) for name in names)])


def _field_faults(row: Study | Condition | Question, left_out: set[str]) -> list[str]:
    try:
        copy(row).clean_fields(left_out)
    except ValidationError as error:
        return _texts(error)
    return []


def _failure(step: Step, check: Callable[..., object], *arguments: Any) -> list[Remark]:
    try:
        check(*arguments)
    except ValidationError as error:
        return [Remark(step, text) for text in _texts(error)]
    except (ValueError, Refused) as error:
        return [Remark(step, str(error))]
    return []


def _texts(error: ValidationError) -> list[str]:
    by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    return [
        text if name == NON_FIELD_ERRORS else f"{capfirst(name.replace('_', ' '))}: {text}"
        for name, texts in by_field.items()
        for text in texts
    ]
