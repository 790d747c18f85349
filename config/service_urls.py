"""Reads a service's URL, whose password may have been pasted in without percent-encoding."""

import re
from urllib.parse import SplitResult, quote, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from config import variables

_CREDENTIALS = re.compile(r"[^:/?#]*(:.*)?", re.DOTALL)
_LOCATION = re.compile(
    r"(?P<host>\[[^\]@]+\]|[^@/?#:\[\]\s]*)(:[0-9]*)?(?P<path>/[^@?#]*)?(\?(?P<query>[^#]*))?(#[^@]*)?"
)
# After any other text, an @ is the end of the password.
_OPTION_WITH_AT = re.compile(
    r"([^@]*&)?(from|user|username|password|passfile|host|dbname|options|assume_role|ssl\w+|\w+_name)=[^&@]*@"
)


def read(name: str, *schemes: str) -> SplitResult | None:
    """The variable's URL with its credentials encoded, so that every library reads it alike."""
    if not (value := variables.text(name)):
        return None
    scheme, separator, rest = value.partition("://")
    scheme = scheme.lower()
    if not separator or scheme not in schemes:
        raise ImproperlyConfigured(f"{name} must start with {' or '.join(f'{each}://' for each in schemes)}.")
    try:
        parts = urlsplit(f"{scheme}://{_with_encoded_credentials(scheme, rest)}")
        parts.port  # noqa: B018 - checked only when read
    except ValueError:
        # Not chained: Python's message quotes the supposed port, which may be part of the password.
        raise ImproperlyConfigured(
            f"{name} has a bad host or port. Its form is {scheme}://user:password@host:port, with a port up to 65535."
        ) from None
    return parts


def _with_encoded_credentials(scheme: str, rest: str) -> str:
    if scheme.startswith("http") or _is_location(scheme, rest):
        return rest
    for at in re.finditer("@", rest):
        credentials, location = rest[: at.start()], rest[at.end() :]
        if _CREDENTIALS.fullmatch(credentials) and _is_location(scheme, location):
            return ":".join(map(_encoded, credentials.split(":", 1))) + f"@{location}"
    # The standard reading is left. Only a database's name or a socket's path has a reason to hold an @.
    parts = urlsplit(f"//{rest}")
    if "@" in parts.query + parts.fragment or ("@" in parts.path and scheme.startswith(("redis", "smtp"))):
        raise ValueError("no host after the password")
    return rest


def _is_location(scheme: str, text: str) -> bool:
    if not (found := _LOCATION.fullmatch(text)):
        return False
    query = found["query"] or ""
    if "@" in query and not _OPTION_WITH_AT.match(query):
        return False
    if scheme.startswith("postgres"):
        return bool(found["path"]) or "service=" in query
    return scheme != "unix" or found["host"] in ("", "localhost")


def _encoded(typed: str) -> str:
    return quote(_meant(typed), safe="", errors="surrogateescape")


def _meant(typed: str) -> str:
    # No encoder leaves these bare or writes a null, so each % is then the password's own.
    if any(sign in typed for sign in ("#", "?", "%00")):
        return typed
    try:
        return unquote(typed, errors="strict")
    except UnicodeDecodeError:
        return typed
