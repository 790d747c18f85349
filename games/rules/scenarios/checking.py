"""A scenario as a plain value, checked and tidied. docs/scenarios.md gives its form."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from games.rules.options import is_whole
from games.rules.scenarios import names
from games.rules.text import counted

Scenario = dict[str, Any]

LONGEST_TITLE, LONGEST_TEXT, MOST_ROLES = 100, 4000, 15
_MOST_GOODS, _MOST_AMOUNT = 24, 1_000_000
_NUMBERS = ("holdings", "values")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Needs:
    """What a game takes from a scenario. Whatever else the scenario has is kept, and not used."""

    goods: range | None = None
    holdings: range | None = None
    values: range | None = None
    most_roles: int = MOST_ROLES

    @property
    def kinds(self) -> list[str]:
        """Of the numbers that each role must have."""
        return [kind for kind in _NUMBERS if getattr(self, kind) is not None]


def checked(value: object, needs: Needs) -> Scenario:
    """Raises ValueError, with the cause."""
    given = _fields(value, ("title", "story", "goods", "roles"), "A scenario")
    title = " ".join(_text(given.get("title"), "The title", LONGEST_TITLE).split())
    if not title:
        raise ValueError("A scenario needs a title.")
    goods = _goods(given.get("goods"), needs)
    listed = given.get("roles")
    if not (isinstance(listed, list | tuple) and 1 <= len(listed) <= needs.most_roles):
        raise ValueError(f"This game takes a list of 1 to {needs.most_roles} roles.")
    roles = [_role(each, goods, needs) for each in listed]
    names.check_distinct([role["name"] for role in roles], "roles")
    story = _text(given.get("story"), "The story", LONGEST_TEXT)
    return {"title": title, "story": story, **({"goods": goods} if goods else {}), "roles": roles}


def _fields(value: object, known: Sequence[str], what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError(f"{what} must be an object with these keys: {', '.join(known)}.")
    if unknown := [name for name in value if name not in known]:
        raise ValueError(f"{what} cannot have {unknown[0]!r:.40}. Its keys are: {', '.join(known)}.")
    return value


def _text(value: object, what: str, longest: int) -> str:
    if not isinstance(value, str | None) or _NOT_TEXT.search(value or ""):
        raise ValueError(f"{what} must be plain text, with no control characters.")
    text = "\n".join((value or "").splitlines()).strip()
    if len(text) > longest:
        raise ValueError(f"{what} has {len(text):,} characters; the limit is {longest:,}.")
    return text


def _goods(listed: object, needs: Needs) -> list[str]:
    counts, listed = needs.goods or range(_MOST_GOODS + 1), listed or []
    if not isinstance(listed, list | tuple):
        raise ValueError("The goods must be a list of names.")
    if len(listed) not in counts:
        raise ValueError(f"This game takes {counts[0]} to {counts[-1]} goods, not {len(listed)}.")
    goods = [names.tidied(name, "good") for name in listed]
    names.check_goods(goods, have_quantities=needs.holdings is not None)
    return goods


def _role(value: object, goods: list[str], needs: Needs) -> dict[str, Any]:
    given = _fields(value, ("name", "brief", *_NUMBERS), "A role")
    name = names.tidied(given.get("name", ""), "role")
    role: dict[str, Any] = {"name": name, "brief": _text(given.get("brief"), f"The brief of “{name}”", LONGEST_TEXT)}
    for kind, bounds in zip(_NUMBERS, (needs.holdings, needs.values), strict=True):
        listed = given.get(kind)
        if listed is None and bounds is None:
            continue
        if not (isinstance(listed, list | tuple) and len(listed) == len(goods)):
            raise ValueError(f"“{name}” needs a list of {kind}: one for each of the {counted(len(goods), 'good')}.")
        role[kind] = [
            _amount(each, bounds or range(_MOST_AMOUNT + 1), f"The {kind[:-1]} of “{good}” for “{name}”")
            for good, each in zip(goods, listed, strict=True)
        ]
    return role


def _amount(value: object, bounds: range, what: str) -> int | list[int]:
    is_range = isinstance(value, list | tuple) and len(value) == 2
    ends: list[Any] = list(value) if isinstance(value, list | tuple) and is_range else [value]
    if not all(is_whole(end, bounds[0], bounds[-1]) for end in ends):
        raise ValueError(
            f"{what} must be a whole number from {bounds[0]} to {bounds[-1]:,}, or a range of two, not {value!r:.40}."
        )
    if ends[0] > ends[-1]:
        raise ValueError(f"{what} runs from {ends[0]} down to {ends[-1]}. Put the lower number first.")
    return ends if is_range else int(ends[0])
