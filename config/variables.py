"""Reads single environment variables as people type them. A message never repeats a value: it may be a secret."""

import logging
import math
import os
import sys

from django.core.exceptions import ImproperlyConfigured

_ON = ("1", "true", "yes", "on")
_OFF = ("", "0", "false", "no", "n", "off")


def unwrapped(typed: str) -> str:
    """Without padding and quotes, which cmd.exe and Docker's --env-file pass on."""
    value = typed.strip()
    is_quoted = len(value) > 1 and value[0] + value[-1] in ('""', "''", "“”", "‘’")
    return value[1:-1].strip() if is_quoted else value


def text(name: str) -> str:
    return unwrapped(os.environ.get(name, ""))


def warn(message: str) -> None:
    # Logging is not set up while the settings are read.
    print(message, file=sys.stderr)


def switch(name: str) -> bool:
    value = text(name).lower()
    if value not in _ON + _OFF:
        warn(f"{name} is taken as off: it should be 1 or 0.")
    return value in _ON


def seconds(name: str, default: float) -> float:
    try:
        value = float(text(name) or default)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ImproperlyConfigured(f"{name} must be a number of seconds, such as {default}.")
    return max(value, 0)


def log_level(name: str, default: str) -> str:
    level = text(name).upper() or default
    if level not in logging.getLevelNamesMapping():
        raise ImproperlyConfigured(f"{name} must be DEBUG, INFO, WARNING, ERROR or CRITICAL.")
    return level
