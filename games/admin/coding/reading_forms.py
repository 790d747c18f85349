"""The form in which a person says what a message claims and promises."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from games.rules.claims import reading, terms
from games.rules.claims.reading import AnyTalk
from games.rules.meanings import Meaning, Setting, Term
from games.rules.text import clean

MOST_ROWS = 40


class MeaningForm(forms.Form):
    kind = forms.CharField(widget=forms.HiddenInput)
    quote = forms.CharField(
        label="Its words",
        required=False,
        help_text="Copied from the message. Empty for all of it.",
        widget=forms.Textarea({"rows": 2, "dir": "auto"}),
    )

    def __init__(self, talk: AnyTalk, setting: Setting, words: str, kind: str, **kwargs: Any) -> None:
        super().__init__(use_required_attribute=False, **kwargs)
        self._talk, self._setting, self._words = talk, setting, words
        self.title, self.definition = kind.replace("_", " "), talk.kinds[kind].definition
        self.fields |= {name: _field(term, setting) for name, term in talk.kinds[kind].terms.items()}
        self.fields["remove"] = forms.BooleanField(label="Remove this", required=False)
        self.meanings: Sequence[Meaning] = ()

    def clean(self) -> None:
        if self.errors or self.cleaned_data["remove"]:
            return
        given = self.cleaned_data | {"quote": clean(self.cleaned_data["quote"])}
        try:
            self.meanings = reading.meanings_in(self._talk, self._setting, self._words, [given])
        except reading.BadTerm as error:
            self.add_error(error.field, f"This {error.cause}.".replace(', not ""', ""))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def _field(term: Term, setting: Setting) -> forms.Field:
    if isinstance(term, terms.Hedge):
        return forms.BooleanField(required=False, help_text="It has a maybe, or a condition that no other field holds.")
    if isinstance(term, terms.Good | terms.OneOf | terms.Seat):
        seats = [term.shown(seat) for seat in range(setting.seats)] if isinstance(term, terms.Seat) else []
        names = seats or (term.choices if isinstance(term, terms.OneOf) else setting.goods)
        return forms.ChoiceField(choices=[("", "–"), *((name, name) for name in names)], required=False)
    if isinstance(term, terms.Goods):
        choices = [(good, good) for good in setting.goods]
        return forms.MultipleChoiceField(choices=choices, required=False, widget=forms.CheckboxSelectMultiple)
    return forms.CharField(required=False, help_text=f"{term.hint[0].upper()}{term.hint[1:]}.")


class ReadingForm:
    """A row for each meaning. The page adds one by sending the form, so it needs no script."""

    def __init__(
        self, talk: AnyTalk, setting: Setting, words: str, sent: QueryDict | None, known: Sequence[Meaning]
    ) -> None:
        self.kinds = [(name, name.replace("_", " "), kind) for name, kind in talk.kinds.items()]
        self.rows: list[MeaningForm] = []

        def add(kind: str, **kwargs: Any) -> None:
            self.rows.append(MeaningForm(talk, setting, words, kind, prefix=str(len(self.rows)), **kwargs))

        for each in known if sent is None else ():
            shown = {name: _initial(term, each.terms[name]) for name, term in talk.kinds[each.kind].terms.items()}
            add(each.kind, initial={"kind": each.kind, "quote": each.quoted_from(words), **shown})
        while sent and len(self.rows) < MOST_ROWS and (kind := sent.get(f"{len(self.rows)}-kind", "")) in talk.kinds:
            add(kind, data=sent)
        self.is_adding = bool(sent and "add" in sent)
        if sent and (kind := sent.get("add", "")) in talk.kinds and len(self.rows) < MOST_ROWS:
            add(kind, initial={"kind": kind})

    def is_valid(self) -> bool:
        return not self.is_adding and all(row.is_valid() for row in self.rows)

    @property
    def meanings(self) -> list[Meaning]:
        found = [meaning for row in self.rows for meaning in row.meanings]
        return [each for at, each in enumerate(found) if not any(reading.is_same(each, one) for one in found[:at])]


def _initial(term: Term, value: Any) -> Any:
    return value if isinstance(term, terms.Goods | terms.Hedge) or value is None else term.shown(value)
