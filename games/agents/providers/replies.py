"""What a provider answered, in terms that are the same for all of them."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar

from django.utils import timezone
from pydantic import BaseModel, ValidationError

from games.models import ModelCall

Outcome = ModelCall.Outcome
Body = TypeVar("Body", bound=BaseModel)

# Sent to servers that need no key. Given none, an SDK would send its own maker's key from the environment.
NO_KEY = "none"

_OVERFLOW = re.compile(
    r"context[ _](?:length|window|size|limit)|maximum context|(?:prompt|input) is too long|maximum model length", re.I
)


@dataclass(frozen=True)
class Reply:
    outcome: str
    raw: str = ""
    text: str = ""
    reasoning: str = ""
    error: str = ""
    # (input, output), if the provider counted them.
    tokens: tuple[int, int] | None = None
    retry_after: float | None = None
    # The provider has been taught a quirk of this server, so the same prompt is worth sending again at once.
    adapted: bool = False


def parsed(raw: str, shape: type[Body], read: Callable[[Body], Reply]) -> Reply:
    """The SDKs do not validate a reply, and compatible servers send all sorts with status 200."""
    try:
        return read(shape.model_validate_json(raw))
    except ValidationError:
        return Reply(Outcome.SERVER_ERROR, raw, error=f"The reply is not a model's answer: {_one_line(raw)}")


def failure(status: int, raw: str, headers: Mapping[str, str]) -> Reply:
    if status in (401, 403):
        outcome = Outcome.BAD_KEY
    elif status == 413 or (status != 429 and _OVERFLOW.search(raw)):
        outcome = Outcome.OVERFLOW
    elif status == 429 and "insufficient_quota" not in raw:
        outcome = Outcome.RATE_LIMITED
    elif status >= 500 or status in (408, 409):
        outcome = Outcome.SERVER_ERROR
    else:
        outcome = Outcome.BAD_REQUEST
    return Reply(outcome, raw, error=f"HTTP {status}: {_one_line(raw)}", tokens=(0, 0), retry_after=_wait(headers))


def unreachable(error: Exception) -> Reply:
    cause = error.__cause__ or error
    # Only a refused connection is certain not to be billed.
    tokens = (0, 0) if type(cause).__name__ == "ConnectError" else None
    return Reply(Outcome.UNREACHABLE, error=f"{type(cause).__name__}: {cause}", tokens=tokens)


def only_set(**parameters: Any) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if value not in (None, "")}


def _wait(headers: Mapping[str, str]) -> float | None:
    value = headers.get("retry-after", "")
    if re.fullmatch(r"\d{1,9}(\.\d+)?", value):
        return float(value)
    with suppress(ValueError, TypeError):
        return max(0.0, (parsedate_to_datetime(value) - timezone.now()).total_seconds())
    return None


def _one_line(raw: str) -> str:
    return " ".join(raw.split())
