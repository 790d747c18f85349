from typing import Any

from django.http import HttpRequest


def counted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """The name that a failed sign-in counts against. Another spelling must not bring more guesses."""
    return str((credentials or request.POST).get("username") or "").strip().casefold()
