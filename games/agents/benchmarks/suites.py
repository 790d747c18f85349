"""Reads a suite, the TOML file that says what a benchmark plays."""

import tomllib
from functools import cached_property, lru_cache
from pathlib import Path
from random import Random
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from games.play import occupants
from games.play.lobby import casual
from games.rules import game_of
from games.rules.core import PROMPT_VERSION, AnyGame
from games.rules.deals import MAX_SEED
from games.rules.options import Options
from games.rules.referee import Referee

STANDARD = Path(__file__).with_name("standard.toml").read_text("utf-8")

_Name = Annotated[str, Field(min_length=1, max_length=60, pattern=r"^[^\x00-\x1f]*$")]
_Score = Annotated[float, Field(allow_inf_nan=False), Field(gt=-1e12, lt=1e12)]
_STRICT = ConfigDict(extra="forbid", strict=True)
_LEAST_SPAN = 0.001


class Stage(BaseModel):
    """One of a suite's games."""

    model_config = _STRICT

    variant: str
    name: _Name | None = None
    players: int
    options: dict[str, Any] = {}
    panel: list[str] = []
    meet: bool = True
    zero: _Score = 0
    par: _Score = 100

    @model_validator(mode="after")
    def _check(self) -> "Stage":
        self.referee.game.check_seats(self.players)
        self.panel = occupants.panel_of(self.panel, self.game)
        if not (self.panel or self.meet):
            raise ValueError("With meet = false, it needs a panel.")
        if self.par - self.zero < _LEAST_SPAN:
            raise ValueError("par must be above zero.")
        return self

    @cached_property
    def referee(self) -> Referee:
        return Referee.of(self.variant, self.options, forgiving=True)

    @property
    def game(self) -> AnyGame:
        return game_of(self.variant)

    @property
    def title(self) -> str:
        return self.name or self.game.title

    def in_strength(self, points: float) -> float:
        return 100 * points / (self.par - self.zero)


class Suite(BaseModel):
    model_config = _STRICT

    format: Literal[1]
    name: _Name
    version: Annotated[int, Field(ge=1, lt=10**6)]
    seed: Annotated[int, Field(ge=-MAX_SEED, le=MAX_SEED)] = 0
    deals: Annotated[int, Field(ge=1, le=10**5)] = 12
    prompt_version: Annotated[int, Field(ge=1, le=PROMPT_VERSION)] = 2
    games: Annotated[list[Stage], Field(min_length=1, max_length=20)]

    @field_validator("games")
    @classmethod
    def _check_names(cls, games: list[Stage]) -> list[Stage]:
        titles = [stage.title for stage in games]
        if twice := [title for title in titles if titles.count(title) > 1]:
            raise ValueError(f"Two are called “{twice[0]}”. Give one of them a name.")
        return games

    def __str__(self) -> str:
        return f"{self.name} {self.version}"

    def dealt(self, stage: Stage, deal: int) -> tuple[int, Options]:
        """The seed and the options of one deal, counted from 0."""
        seed = Random(f"{self.seed}/{stage.variant}/{deal}").randrange(MAX_SEED)
        return seed, casual.for_deal(stage.game, stage.options, self.seed, deal)


@lru_cache(maxsize=16)
def read(text: str) -> Suite:
    """Raises ValueError, naming the place and the cause."""
    try:
        return Suite.model_validate(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"The suite is not valid TOML: {error}.") from None
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling says more.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        place = " ".join(f"number {part + 1}" if isinstance(part, int) else part for part in first["loc"])
        cause = "A suite has no such key" if first["type"] == "extra_forbidden" else first["msg"]
        raise ValueError(f"In the suite, at {place}: {cause.removeprefix('Value error, ').rstrip('.')}.") from None
