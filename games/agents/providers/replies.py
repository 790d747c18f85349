"""What a provider answered, in terms that are the same for all of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError, model_validator

from games.models import ModelCall
from games.models.agents import Usage
from games.rules.reader import json_replies
from games.rules.reader.replies import parted

Outcome = ModelCall.Outcome
Count = Annotated[int, Field(ge=0, le=10**9)]

# Sent to servers that need no key. Given none, an SDK would send its own maker's key from the environment.
NO_KEY = "none"
FREE = Usage()

# Any other reason for stopping is the provider's fault, since only these are known to mean a whole reply.
_OUTCOME_OF_STOP = {
    **dict.fromkeys(("", "stop", "end_turn", "stop_sequence", "eos", "eos_token"), Outcome.OK),
    **dict.fromkeys(("length", "max_tokens", "model_length"), Outcome.CUT),
    **dict.fromkeys(
        ("content_filter", "refusal", "safety", "recitation", "prohibited_content", "blocklist", "spii"),
        Outcome.REFUSAL,
    ),
    "model_context_window_exceeded": Outcome.OVERFLOW,
}


class Shape(BaseModel):
    """Part of a provider's JSON. A null counts as a field that is left out."""

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {
            name: [each for each in value if each is not None] if isinstance(value, list) else value
            for name, value in data.items()
            if value is not None
        }


Body = TypeVar("Body", bound=Shape)


@dataclass(frozen=True)
class Reply:
    outcome: str
    raw: str = ""
    text: str = ""
    reasoning: str = ""
    error: str = ""
    # None if the provider gave no count, and may still bill the call.
    usage: Usage | None = None
    # Of the output: what the provider did not count as its reply, so its token limit may not bound it.
    hidden_tokens: int = 0
    retry_after: float | None = None
    # The most tokens that the server says it takes: in all, and for the reply.
    context: int | None = None
    longest_reply: int | None = None
    # The server's cache, which its parallel calls share, was full. Alone, the same prompt may fit.
    is_crowded: bool = False
    # The provider has been taught a quirk of this server, so the same prompt is worth sending again at once.
    adapted: bool = False


def parsed(raw: str, shape: type[Body], read: Callable[[Body], Reply]) -> Reply:
    """The SDKs do not validate a reply, and compatible servers send all sorts with status 200."""
    try:
        return read(shape.model_validate_json(raw))
    except ValidationError:
        return malformed(raw)


def malformed(raw: str) -> Reply:
    return Reply(Outcome.SERVER_ERROR, raw, error=f"The reply is not a model's answer: {one_line(raw)}")


def judged(stop: str, text: str | None, *, has_reasoned: bool) -> tuple[str, str]:
    """An answer's outcome and error. An empty string is a move, unless reasoning is all that the model wrote."""
    outcome = _OUTCOME_OF_STOP.get(stop.partition(":")[0].strip().lower(), Outcome.SERVER_ERROR)
    if outcome != Outcome.OK:
        return outcome, f"The reply stopped with “{stop}”."
    if text is None:
        return Outcome.EMPTY, ""
    if (found := json_replies.find(text)) and found.is_alone:
        return Outcome.OK, ""
    reply = parted(text)
    if not (reply.said or reply.is_marked) and (has_reasoned or reply.thought):
        return Outcome.EMPTY, "The reply holds only reasoning."
    return Outcome.OK, ""


def only_set(**parameters: Any) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if value not in (None, "")}


def one_line(raw: str) -> str:
    return " ".join(raw.split())
