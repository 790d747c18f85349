"""Makes pilots from designs that come from outside, checked as the designer's steps check them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from accounts.models import User
from games.agents import kept_settings
from games.models import Condition, LanguageModel, Question, Study
from games.models.agents import folded
from games.play.locking import exclusively
from games.play.occupants import parted, with_model
from games.rules import VARIANTS
from games.rules.options import BadOption
from games.rules.typed_options import read_options
from games.studies.authoring import launch_checks
from games.studies.authoring.design_reading import BadDesign
from games.studies.design import design
from games.studies.design.design_file import STUDY_FIELDS
from games.studies.design.draft import Draft, is_model

_BESIDE_THE_FIELDS = ("conditions", "questions", "model_settings", "launched_at")
_MOST_PARTS = 500
_LONGEST_SLUG = 50


class MissingModels(BadDesign):
    def __init__(self, names: list[str]) -> None:
        super().__init__(*(f"The design seats “{name}”, which is not a model that you may use here." for name in names))
        self.names = names


@dataclass(frozen=True)
class Loaded:
    study: Study
    # Where its models are not the ones that the design describes.
    remarks: list[str]


def load(values: list[dict[str, Any]], user: User, stand_ins: Mapping[str, str] | None = None) -> list[Loaded]:
    """All or nothing. `stand_ins` has the bot or model that the user chose for each missing model."""
    drafts, stand_ins = [_draft(value) for value in values], stand_ins or {}
    usable = LanguageModel.objects.open_to(user)
    wanted = {stand_ins.get(name, name) for draft in drafts for name in draft.model_names}
    if missing := sorted(name for name in wanted if is_model(name) and not usable.called(name)):
        raise MissingModels(missing)
    remarks = [
        _seat(draft, value.get("model_settings") or {}, usable, stand_ins)
        for draft, value in zip(drafts, values, strict=True)
    ]
    for draft in drafts:
        if problems := launch_checks.problems(draft):
            which = f"“{draft.study.slug}”. " if len(drafts) > 1 else ""
            raise BadDesign(*(f"{which}{problem}" for problem in problems))
    with exclusively("new studies"):
        return [Loaded(_saved(draft), own) for draft, own in zip(drafts, remarks, strict=True)]


def _draft(value: dict[str, Any]) -> Draft:
    own = {name: each for name, each in value.items() if name not in _BESIDE_THE_FIELDS}
    study = Study(launched_at=None, **_typed(Study, STUDY_FIELDS, own, "The study"))
    conditions = [Condition(**fields) for fields in _parts(Condition, value.get("conditions", []))]
    questions = [Question(**fields) for fields in _parts(Question, value.get("questions", []))]
    kept = value.get("model_settings") or {}
    if not (isinstance(kept, dict) and all(isinstance(each, dict) for each in kept.values())):
        raise BadDesign("“model_settings” must hold each model's settings under its name.")
    for condition in conditions:
        try:
            if game := VARIANTS.get(condition.variant):
                condition.options = read_options(game, condition.options)
        except BadOption as error:
            raise BadDesign(f"Conditions: In “{condition}”: {error}") from None
    for question in questions:
        question.name = question.name.lower()
    design.name_questions(questions)
    study.outcome, study.currency = study.outcome.lower(), study.currency.upper()
    return Draft(study, conditions, questions)


def _parts(model: type[Condition] | type[Question], given: Any) -> list[dict[str, Any]]:
    kind = model.__name__
    if not (isinstance(given, list) and len(given) <= _MOST_PARTS and all(isinstance(each, dict) for each in given)):
        raise BadDesign(f"“{kind.lower()}s” must be a list of up to {_MOST_PARTS}, each between {{ and }}.")
    names = [field.name for field in model._meta.fields if field.name not in ("id", "study")]
    return [_typed(model, names, each, f"{kind} {number}") for number, each in enumerate(given, start=1)]


def _typed(model: type[models.Model], names: list[str], given: dict[str, Any], where: str) -> dict[str, Any]:
    """A field that is left out takes its default, as in a file from before it existed."""
    fields = {field.name: field for field in model._meta.fields if field.name in names}
    typed = {}
    for name, value in given.items():
        # Passing over it would load another design than the file's author meant.
        if name not in fields:
            raise BadDesign(f"{where} has “{name}”, which is not part of a design. Choose from: {', '.join(names)}.")
        try:
            typed[name] = _value(fields[name], value)
        except ValueError as error:
            raise BadDesign(f"{where}: “{name}” must be {error}.") from None
    return typed


def _value(field: "models.Field[Any, Any]", value: Any) -> Any:
    """Raises ValueError, with what the field takes."""
    if value is None and (field.null or field.blank):
        return field.get_default()
    if isinstance(field, models.BooleanField):
        if isinstance(value, bool):
            return value
        raise ValueError("true or false")
    if isinstance(field, models.IntegerField | models.DecimalField):
        return _number(field, value)
    if isinstance(field, models.JSONField):
        return _collection(type(field.get_default()), value)
    if not isinstance(value, str):
        raise ValueError("a text between quotation marks")
    return _keyword(field, value) if field.choices else value.strip()


def _keyword(field: "models.Field[Any, Any]", value: str) -> str:
    known, word = [keyword for keyword, _ in field.flatchoices], value.strip().lower()
    if word in known or (field.blank and not word):
        return word
    raise ValueError(f"one of: {', '.join(known)}")


def _number(field: "models.Field[Any, Any]", value: Any) -> Any:
    try:
        if type(value) in (int, str, Decimal):
            return field.to_python(str(value))
    except ValidationError:
        pass
    raise ValueError("a whole number" if isinstance(field, models.IntegerField) else "an amount, such as 2.50")


def _collection(kind: type, value: Any) -> Any:
    if kind is dict:
        if isinstance(value, dict):
            return dict(value)
        raise ValueError("names with values, between { and }")
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return [each.strip() for each in value]
    raise ValueError("a list of texts")


def _seat(draft: Draft, kept: dict[str, Any], usable: Any, stand_ins: Mapping[str, str]) -> list[str]:
    """Gives each seat the name that it has here, and says what is not as the design had it."""
    remarks, here = [], {}
    for name in draft.model_names:
        if name in stand_ins:
            here[name] = stand_ins[name]
            remarks.append(f"As you chose, {here[name]} takes the seats of “{name}”.")
        else:
            model = usable.called(name)
            here[name] = model.name
            if differences := list(_differences(kept.get(name, {}), kept_settings.of_model(model))):
                remarks.append(f"{model} is set up differently here, and plays as it is here. {' '.join(differences)}")
            elif not kept.get(name):
                remarks.append(f"The file does not say how {model} was set up, so it may play differently here.")

    def as_named_here(name: str) -> str:
        model = parted(name)[1]
        return with_model(name, here[model]) if model else folded(name)

    draft.study.filler = as_named_here(draft.study.filler)
    for condition in draft.conditions:
        for place, name in enumerate(condition.agents):
            if condition.prompt_of(place) and name in stand_ins and not is_model(here[name]):
                condition.prompts[place] = ""
                remarks.append(f"A bot takes no prompt, so that of “{name}” in “{condition}” was left out.")
        condition.agents = list(map(as_named_here, condition.agents))
        if name := design.assistant_of(condition):
            if condition.assistant_prompt and not is_model(here.get(name, name)):
                condition.assistant_prompt = ""
                remarks.append(f"The expert takes no prompt, so that of the assistant in “{condition}” was left out.")
            # Of the bots, only the expert assists.
            condition.assistant = here[name] if is_model(here.get(name, "")) else "" if name in here else name
    return remarks


def _differences(theirs: dict[str, Any], ours: kept_settings.Settings) -> Iterable[str]:
    # A file that describes a model, and does not say, is from before there were schemas.
    theirs = {"replies": "text"} | theirs if theirs else theirs
    for name, value in ours.items():
        if name in theirs and _comparable(theirs[name]) != _comparable(value):
            yield f"Its {name.replace('_', ' ')} is {_shown(value)} here, and {_shown(theirs[name])} in the file."


def _comparable(value: Any) -> Any:
    """A price is a text in the file, and a browser sends line breaks in its own way."""
    text = "" if value is None else "\n".join(str(value).splitlines())
    try:
        return number if (number := Decimal(text)).is_finite() else text
    except InvalidOperation:
        return text


def _shown(value: Any) -> str:
    text = "" if value is None else str(value)
    return f"“{text[:80]}{'…' * (len(text) > 80)}”" if text else "not set"


def _saved(draft: Draft) -> Study:
    study, wanted = draft.study, draft.study.slug
    numbers = count(2)
    while Study.objects.filter(slug=study.slug).exists():
        ending = f"-{next(numbers)}"
        study.slug = wanted[: _LONGEST_SLUG - len(ending)] + ending
    study.save()
    parts: list[Condition | Question] = [*draft.conditions, *draft.questions]
    for part in parts:
        part.study = study
        part.save()
    study.refresh_from_db()
    return study
