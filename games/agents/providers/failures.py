"""What a provider's error means. The status alone misleads: a 429 can be an empty account, and a 403 a filter."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from email.utils import parsedate_to_datetime
from typing import Any

from django.utils import timezone

from games.agents.providers.connection import LeftItsAddress
from games.agents.providers.replies import FREE, Outcome, Reply, one_line


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_NO_CREDIT = _any(
    r"insufficient[_ ](?:quota|credits?|balance|funds)",
    r"credit[_ ]balance|credits are depleted|all available credits|requires more credits|out of credits?",
    r"billing_(?:error|hard_limit|not_active)|blocked_api_access|key limit exceeded",
    r"spend(?:ing)?[_ ]limit|usage[_ ]limits?|per[ -]?day",
)
_BAD_KEY = _any(r"api[_ ]key[_ ](?:not valid|invalid|expired)", r"(?:incorrect|invalid)[_ ]api[_ ]key")
_REFUSAL = _any(
    r"content[_ ](?:filter|policy|management policy|exists risk|violates)|moderation|flagged|ResponsibleAIPolicy",
    r"safety[_ ](?:system|check)|request blocked|prohibited_content|\"refusal\"",
)
_OVERFLOW = _any(
    r"context[ _](?:length|window|size|limit)|maximum (?:context|model length|prompt length)|request too large",
    r"(?:prompt|input) (?:is )?too long|exceeds the maximum number of tokens|reduce the length of the messages",
    r"`max_new_tokens` must be|cannot truncate prompt|greater than max_model_len",
)
_CROWDED = _any(r"context size has been exceeded")
_BUSY = _any(r"loading (?:the )?model|model is (?:still )?loading|overloaded|server busy|high demand")
_CONTEXT = _any(
    r"(?:maximum (?:context|prompt|model) length (?:is|of)|context (?:length|size|window) (?:\(|of )) ?(\d[\d,]*)",
    r"(?:\d|tokens) > (\d+)|must be <= (\d+)|tokens allowed \((\d+)|(\d+) maximum context|\"n_ctx\": ?(\d+)",
    r"\blimit(?: is|:)? (\d[\d,]*)|\bn_ctx(?: \(|: )(\d+)|max_model_len=(?:max_total_tokens=)?(\d+)",
)
_LONGEST_REPLY = _any(
    r"at most (\d+) (?:completion|output) tokens",
    r"> (\d+), which is the maximum allowed number of output",
    r"range of max_tokens is \[1, (\d+)\]",
    r"max(?:_completion)?_tokens\W+must be less than or equal to \W?(\d+)",
)
_STATUS_OF_TYPE = {
    "rate_limit_error": 429,
    "rate_limit_exceeded": 429,
    "authentication_error": 401,
    "permission_error": 403,
    "invalid_request_error": 400,
    "not_found_error": 404,
    "overloaded_error": 529,
}


def failure(status: int, raw: str, headers: Mapping[str, str]) -> Reply:
    reply = Reply(_outcome(status, raw), raw, error=f"HTTP {status}: {one_line(raw)}", usage=FREE)
    if reply.outcome == Outcome.OVERFLOW:
        longest = _number(_LONGEST_REPLY, raw)
        return replace(reply, longest_reply=longest, context=None if longest else _number(_CONTEXT, raw))
    return replace(reply, retry_after=_wait(headers), is_crowded=bool(_CROWDED.search(raw)))


def failure_inside(error: Any, raw: str) -> Reply:
    """An error that came with status 200. It may name its real status."""
    named = [error.get(key) for key in ("code", "status", "type")] if isinstance(error, dict) else []
    codes = (str(_STATUS_OF_TYPE.get(str(each), each)) for each in named)
    status = next((int(code) for code in codes if re.fullmatch(r"[45]\d\d", code)), 500)
    return replace(failure(status, json.dumps(error, ensure_ascii=False), {}), raw=raw)


def _outcome(status: int, raw: str) -> str:
    # First, because a refusal may quote the prompt, and players write all sorts.
    if status not in (401, 402, 429) and _REFUSAL.search(raw):
        return Outcome.REFUSAL
    if status == 402:
        return Outcome.RATE_LIMITED if "in_flight" in raw or "in-flight" in raw else Outcome.NO_CREDIT
    if _NO_CREDIT.search(raw):
        return Outcome.NO_CREDIT
    if status in (401, 403) or _BAD_KEY.search(raw):
        return Outcome.BAD_KEY
    if status == 429:
        return Outcome.OVERFLOW if "request too large" in raw.lower() else Outcome.RATE_LIMITED
    if status == 529 or _CROWDED.search(raw) or (status >= 500 and _BUSY.search(raw)):
        return Outcome.BUSY
    if status == 413 or _OVERFLOW.search(raw) or _LONGEST_REPLY.search(raw):
        return Outcome.OVERFLOW
    return Outcome.SERVER_ERROR if status >= 500 or status in (408, 409) else Outcome.BAD_REQUEST


def unreachable(error: Exception) -> Reply:
    cause = error.__cause__ or error
    if isinstance(cause, LeftItsAddress):
        return Reply(Outcome.BAD_REQUEST, error=str(cause), usage=FREE)
    # Only a refused connection is certain not to be billed.
    usage = FREE if type(cause).__name__ == "ConnectError" else None
    return Reply(Outcome.UNREACHABLE, error=f"{type(cause).__name__}: {cause}", usage=usage)


def _number(pattern: re.Pattern[str], raw: str) -> int | None:
    # Servers written in Go escape these two.
    found = pattern.search(raw.replace("\\u003e", ">").replace("\\u003c", "<"))
    number = int(found[found.lastindex or 0].replace(",", "")[:9]) if found else 0
    return number or None


def _wait(headers: Mapping[str, str]) -> float | None:
    value = headers.get("retry-after", "")
    if re.fullmatch(r"\d{1,9}(\.\d+)?", value):
        return float(value)
    with suppress(ValueError, TypeError):
        return max(0.0, (parsedate_to_datetime(value) - timezone.now()).total_seconds())
    return None
