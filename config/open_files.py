"""The limit on open files, of which each connection takes one: raises it, and says when it is met."""

import asyncio
import errno
import logging
import os
import time
from contextlib import ExitStack, suppress
from typing import Any

logger = logging.getLogger(__name__)

# macOS calls its hard limit unlimited, yet refuses more than kern.maxfilesperproc, or 10,240 in older versions.
_LIMITS_TO_TRY = (1_048_576, 65_536, 24_576, 10_240, 4096, 1024)
_QUIET_SECONDS = 60
# SQLite opens three files at once, and gives them all back when the last one fails.
_SPARE_FILES = 4
_OUT_OF_FILES = (errno.EMFILE, errno.ENFILE)
_next_report = float("-inf")


def raise_limit() -> None:
    try:
        import resource
    except ImportError:  # Windows has no such limit.
        return
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in _LIMITS_TO_TRY:
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        if soft == resource.RLIM_INFINITY or allowed <= soft:
            return
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
            return


def report_dropped_connections(event: dict[str, Any]) -> None:
    """An observer of Twisted's log, which daphne throws away."""
    if str(event.get("log_format")).startswith("EMFILE") or event.get("acceptError") in ("EMFILE", "ENFILE"):
        _report()


async def keep_watching() -> None:
    """For a process that accepts no connections, where the limit would pass for a model's network fault."""
    while True:
        if _is_at_limit():
            _report()
        await asyncio.sleep(1)


def is_worth_logging(record: logging.LogRecord) -> bool:
    """A log filter. At the limit every request fails, and one line says more than all their tracebacks."""
    if record.levelno < logging.WARNING or not _comes_from_limit(record):
        return True
    _report()
    return False


def _comes_from_limit(record: logging.LogRecord) -> bool:
    # Database drivers pass on the words only, and SQLite has its own, which can also have other causes.
    said = f"{record.args} {record.exc_info[1] if record.exc_info else ''}"
    return os.strerror(errno.EMFILE) in said or ("unable to open database file" in said and _is_at_limit())


def _is_at_limit() -> bool:
    with ExitStack() as opened:
        try:
            for _ in range(_SPARE_FILES):
                opened.callback(os.close, os.open(os.devnull, os.O_RDONLY))
        except OSError as error:
            return error.errno in _OUT_OF_FILES
    return False


def _report() -> None:
    global _next_report
    if (now := time.monotonic()) >= _next_report:
        _next_report = now + _QUIET_SECONDS
        logger.error(
            "The limit on open files is reached, so new connections fail. Raise it (ulimit -n, or LimitNOFILE under "
            "systemd) and start Parley again. This is logged at most once a minute."
        )
