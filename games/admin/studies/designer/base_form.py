"""What the designer's forms share: their layout, their controls, and the frozen design."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.db import models
from django.forms import model_to_dict
from django.http import QueryDict

from accounts.models import User
from games.admin.shared.fields import agent_choices, as_typed
from games.models import Condition, Question, Study
from games.play.errors import Refused
from games.play.occupants import as_a_choice
from games.studies.design.draft import Draft, Step

FROZEN = "The study has been launched, so its design was not changed. Clone it to change it."
_SAVED_ELSEWHERE = "This was saved elsewhere after you opened it."


class MarkdownArea(forms.Textarea):
    is_markdown = True


@dataclass(frozen=True)
class Control:
    field: forms.BoundField
    # It is shown only while the field of this name has one of these values.
    depends_on: str = ""
    values: Collection[str] = ()


@dataclass(frozen=True)
class Group:
    title: str
    controls: list[Control]
    is_folded: bool = False
    is_in_use: bool = False

    @property
    def has_errors(self) -> bool:
        return any(control.field.errors for control in self.controls)


def form_field(db_field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    if isinstance(db_field, models.URLField):
        kwargs["assume_scheme"] = "https"
    return db_field.formfield(**kwargs | as_typed(db_field))


def seat_choices(user: User, empty: str, saved: Iterable[str] = ()) -> list[tuple[str, str]]:
    """A saved name stays a choice, so that opening a form never changes who plays."""
    names = [name for name, _ in agent_choices(user)]
    choices = [(name, as_a_choice(name)) for name in names]
    others = [(name, f"{name} (not available)") for name in dict.fromkeys(saved) if name and name not in names]
    return [("", empty), *choices, *others]


def _with_plain_line_breaks(data: QueryDict) -> dict[str, str]:
    """Or saving an untouched text would change it."""
    return {name: str(value).replace("\r\n", "\n") for name, value in data.items()}


class DesignForm(forms.ModelForm[Any]):
    """Changes a copy of one row of a draft, so that the page can still show what is saved."""

    step: ClassVar[Step]
    page = "form"
    shown_when: ClassVar[dict[str, tuple[str, Collection[str]]]] = {}
    use_required_attribute = False

    def __init__(self, draft: Draft, row: Study | Condition | Question, user: User, data: QueryDict | None) -> None:
        super().__init__(None if data is None else _with_plain_line_breaks(data), instance=copy(row), label_suffix="")
        self.saved, self.user = draft, user
        stored = model_to_dict(row, list(self.fields) if isinstance(row, Study) else None) if row.pk else None
        # Tells a form that was opened before another tab's save.
        self.version = hashlib.sha256(repr(stored).encode()).hexdigest()[:16]
        for name, value in self.initial.items():
            if isinstance(value, Decimal):
                self.initial[name] = f"{value.normalize():f}"
        self.prepare()

    def prepare(self) -> None:
        """Sets up the fields that depend on the design or on the user."""

    def check(self, draft: Draft) -> None:
        """Runs once each field is sound, on the design as it would be."""

    def check_is_current(self) -> None:
        """Before saving. The page that comes back is current, so a second Save goes through."""
        if self.data.get("version", self.version) != self.version:
            changes = ", ".join(f"“{self[name].label}”" for name in self.changed_data) or "nothing"
            self.add_error(None, f"{_SAVED_ELSEWHERE} Reload to see that, or save again to change {changes}.")

    @property
    def heading(self) -> str:
        return self.step.label

    @property
    def groups(self) -> list[Group]:
        return [self.group("", *self.fields)]

    @property
    def draft(self) -> Draft:
        return self.saved.having(self.instance)

    @property
    def is_frozen(self) -> bool:
        return self.saved.study.is_frozen and self.step != Step.RECRUITING

    @property
    def previews(self) -> list[forms.BoundField]:
        return [field for field in self if isinstance(field.field.widget, MarkdownArea)]

    def group(self, title: str, *names: str, is_folded: bool = False) -> Group:
        return Group(title, [Control(self[name], *self.shown_when.get(name, ())) for name in names], is_folded)

    def attempt(self, field: str | None, check: Callable[..., object], *arguments: Any) -> None:
        try:
            check(*arguments)
        except (ValueError, Refused) as error:
            self.add_error(field, str(error))

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.is_frozen:
            self.add_error(None, FROZEN)
        if not self.errors:
            self.check(self.draft)
