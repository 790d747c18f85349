import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from django.db import InterfaceError, OperationalError

logger = logging.getLogger(__name__)

Item = TypeVar("Item")


class Refused(Exception):
    """A request that changes nothing. The message is written for whoever made it."""


class StaleTurn(Refused):
    """A move for a turn that is not the open one."""


@dataclass
class Attempt:
    failed: bool = True


@contextmanager
def surviving(what: str) -> Iterator[Attempt]:
    """For background work that must go on: logs a failure, briefly if the database is simply away."""
    attempt = Attempt()
    try:
        yield attempt
        attempt.failed = False
    except (OperationalError, InterfaceError) as error:
        logger.warning("%s failed in the database, and will be tried again: %s", what, " ".join(str(error).split()))
    except Exception:
        logger.exception("%s failed, and will be tried again.", what)


def each_surviving(what: str, items: Iterable[Item], work: Callable[[Item], object]) -> None:
    """One bad item is logged, and the rest go on."""
    for item in items:
        with surviving(f"{what} {item}"):
            work(item)
