"""The fields that meanings are made of. Each reads what a model or a person is likely to write for it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from games.rules import schemas
from games.rules.core import InvalidMove
from games.rules.meanings import Setting
from games.rules.scenarios.mentions import Masks, mentions_of
from games.rules.schemas import Schema
from games.rules.text import amount, excerpt

_MOST = 10**9
_NUMBERED = re.compile(r"(?:item|lot|player|seat|p)? ?#?(\d{1,3})")
_NOTHING = ("", "none", "null", "n/a", "nobody", "all", "everyone")


def plain(value: Any) -> str:
    """As a name is compared: `At_Least` is `at least`."""
    return " ".join(re.sub(r"[_-]", " ", "" if value is None else str(value)).casefold().split())


def _number(value: Any) -> int | None:
    return int(found[1]) if (found := _NUMBERED.fullmatch(plain(value))) else None


def _listed(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    return [] if plain(value) in _NOTHING else re.split(r"[,;]", str(value))


class Good:
    hint = "a name from the goods"

    def schema(self, setting: Setting | None) -> Schema:
        return schemas.one_of(setting.goods) if setting else schemas.text()

    def read(self, value: Any, setting: Setting) -> str:
        if setting.goods and (called := mentions_of(setting.goods).called(str(value))):
            return called
        name = plain(value).removeprefix("the ")
        fitting = [good for good in setting.goods if plain(good) in (name, plain(value))]
        if not fitting and setting.is_numbered and (number := _number(value)) is not None:
            fitting = list(setting.goods[number : number + 1])
        fitting = fitting or [good for good in setting.goods if {name, name.removesuffix("s")} & {*plain(good).split()}]
        if len(fitting) != 1:
            raise ValueError(f"must be one of {', '.join(setting.goods)}, not {excerpt(plain(value))}")
        return fitting[0]

    def shown(self, value: str) -> str:
        return value


class Goods:
    hint = "a list of goods"

    def schema(self, setting: Setting | None) -> Schema:
        return schemas.list_of(Good().schema(setting), len(setting.goods) if setting else None)

    def read(self, value: Any, setting: Setting) -> list[str]:
        # A name may itself hold a comma.
        named = {Good().read(each, setting) for each in ([value] if value in setting.goods else _listed(value))}
        if not named:
            raise ValueError("must name at least one good")
        return [good for good in setting.goods if good in named]

    def shown(self, value: list[str]) -> str:
        return ", ".join(value)


class Amount:
    hint = "a whole number"

    def schema(self, setting: Setting | None) -> Schema:
        return schemas.whole(0, _MOST) if setting else schemas.whole()

    def read(self, value: Any, setting: Setting) -> int:
        with suppress(InvalidMove):
            if (number := amount(str(value), "")) <= _MOST:
                return number
        raise ValueError(f"must be a whole number from 0 to {_MOST:,}, not {excerpt(str(value))}")

    def shown(self, value: int) -> str:
        return f"{value:,}"


class Bundle:
    hint = 'amounts of goods, such as "3 Wood, 1 Ore"'

    def schema(self, setting: Setting | None) -> Schema:
        return schemas.text(max(80, sum(len(good) + 8 for good in setting.goods)) if setting else None)

    def read(self, value: Any, setting: Setting) -> dict[str, int]:
        if isinstance(value, dict):
            value = [f"{number} {good}" for good, number in value.items()]
        # A name may itself hold a comma, a digit or "and".
        masks = Masks(setting.goods)
        listed = _listed(masks.on(", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)))
        parts = (part for each in listed for part in re.split(r" and |\+", each))
        pairs = [re.fullmatch(r"(\d{1,9}) ?x? ?(\D+)", plain(part)) for part in parts]
        held = {Good().read(masks.off(pair[2]), setting): int(pair[1]) for pair in pairs if pair}
        if not pairs or len(held) < len(pairs) or not all(held.values()):
            raise ValueError(f"must be {self.hint}, each named once")
        return {good: held[good] for good in setting.goods if good in held}

    def shown(self, value: dict[str, int]) -> str:
        return ", ".join(f"{number} {good}" for good, number in value.items())


@dataclass(frozen=True)
class Seat:
    is_optional: bool = False

    @property
    def hint(self) -> str:
        return "a player's number" + ", or null for anyone" * self.is_optional

    def schema(self, setting: Setting | None) -> Schema:
        seat = schemas.one_of(range(setting.seats)) if setting else schemas.whole()
        return schemas.either(seat, schemas.NULL) if self.is_optional else seat

    def read(self, value: Any, setting: Setting) -> int | None:
        if self.is_optional and plain(value) in (*_NOTHING, "anyone"):
            return None
        if (seat := _number(value)) is None or seat >= setting.seats:
            raise ValueError(f"must be a player's number from 0 to {setting.seats - 1}, not {excerpt(str(value))}")
        return seat

    def shown(self, value: int | None) -> str:
        return "anyone" if value is None else f"Player {value}"


class OneOf:
    def __init__(self, *choices: str) -> None:
        self.choices = choices
        self.hint = " or ".join(f'"{choice}"' for choice in choices)

    def schema(self, setting: Setting | None) -> Schema:
        return schemas.one_of(self.choices)

    def read(self, value: Any, setting: Setting) -> str:
        if plain(value) not in self.choices:
            raise ValueError(f"must be {self.hint}, not {excerpt(plain(value))}")
        return plain(value)

    def shown(self, value: str) -> str:
        return value


class Hedge:
    hint = "true if it has a maybe, or a condition that no other field holds"

    def schema(self, setting: Setting | None) -> Schema:
        return {"type": "boolean"}

    def read(self, value: Any, setting: Setting) -> bool:
        if plain(value) not in (*_NOTHING, "false", "no", "true", "yes", "on"):
            raise ValueError("must be true or false")
        return plain(value) in ("true", "yes", "on")

    def shown(self, value: bool) -> str:
        return "yes" if value else ""
