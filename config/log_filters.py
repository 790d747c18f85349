import logging

from django.core.exceptions import RequestAborted


def is_no_hang_up(record: logging.LogRecord) -> bool:
    """When daphne ends a request whose client has gone, Django leaves a task behind that asyncio reports as a fault."""
    return not (record.exc_info and isinstance(record.exc_info[1], RequestAborted))
