import logging

from django.core.exceptions import RequestAborted


class WithoutHangUps(logging.Filter):
    """When daphne ends a request whose client has gone, Django leaves a task behind that asyncio reports as a fault."""

    def filter(self, record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], RequestAborted))
