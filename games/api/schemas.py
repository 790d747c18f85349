"""What the API reads and writes. These shapes are public: add to them, never take away."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from games.play.lobby.setup import MAX_TURN_SECONDS, MIN_TURN_SECONDS, USUAL_TURN_SECONDS

RequestId = Annotated[
    str,
    Field(
        pattern=r"^[A-Za-z0-9_-]{0,64}$",
        description="Any id of yours. A request that repeats it returns the same match, so a retry is safe.",
    ),
]


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class NewMatch(Input):
    variant: str = Field(examples=["Negotiation-v0"])
    seats: list[str] = Field(
        max_length=15,
        examples=[["me", "bot:greedy"]],
        description="In order: `me` (exactly once), `invite`, a bot or a model's name.",
    )
    options: dict[str, Any] = {}
    seed: int | None = None
    deal: dict[str, Any] | None = None
    turn_seconds: int = Field(USUAL_TURN_SECONDS, ge=MIN_TURN_SECONDS, le=MAX_TURN_SECONDS)
    public: bool = False
    blind: bool = False
    reveal_afterwards: bool = False
    request_id: RequestId = ""


class Queue(Input):
    variant: str = Field(examples=["Negotiation-v0"])
    players: int | None = Field(None, description="By default, any table; a new one has the game's fewest seats.")
    request_id: RequestId = ""


class NewMove(Input):
    turn: int = Field(description="The `turn` of the state that this answers.")
    text: str


class Seat(BaseModel):
    seat: int
    kind: str | None = Field(description="open, person, bot, model or agent. Null while the match is blind.")
    name: str | None


class SeatResult(BaseModel):
    reward: int
    score: int
    winner: bool
    invalid_move: bool
    turn_count: int
    reason: str


class State(BaseModel):
    key: str
    variant: str
    options: dict[str, Any]
    status: str = Field(description="waiting, running, finished or cancelled.")
    url: str
    invite_url: str | None = Field(description="While seats are free.")
    seat: int = Field(description="It can change when the match starts.")
    seats: list[Seat]
    your_turn: bool
    turn: int
    deadline: datetime | None
    observation: str = Field(description="The text that `games.env` would give this seat.")
    view: dict[str, Any] | None = Field(description="The same knowledge as data; its fields depend on the game.")
    events: list[dict[str, Any]]
    results: list[SeatResult] | None


class Summary(BaseModel):
    key: str
    variant: str
    status: str
    your_turn: bool


class Played(BaseModel):
    result: Literal["played", "refused", "passed", "forfeited"]
    invalid: str | None = Field(description="The cause, if the move was not valid.")
    state: State


class Variant(BaseModel):
    variant: str
    min_players: int
    max_players: int
    options: dict[str, Any]
    bots: list[str]


class Problem(BaseModel):
    detail: str
