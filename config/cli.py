"""The command line: Django's management commands, with Parley's settings."""

import gc
import os
import sys
from contextlib import nullcontext
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from config import database

# At the usual 700, collections take a seventh of a first start.
OBJECTS_BETWEEN_COLLECTIONS = 20_000
_NEED_NO_DATABASE = {
    *("help", "version", "check", "diffsettings", "shell", "sendtestemail", "makemigrations", "startapp"),
    *("collectstatic", "findstatic", "makemessages", "compilemessages", "export_openapi_schema"),
}


def load_settings() -> None:
    try:
        import_module(os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings"))
    except ImproperlyConfigured as error:
        # Django would hide this behind "Unknown command" or a traceback.
        raise SystemExit(str(error)) from error


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    load_settings()
    with nullcontext() if "--traceback" in sys.argv else database.faults_in_one_line():
        if _uses_our_database(sys.argv[1:]):
            database.require_reachable()
        execute_from_command_line()


def _uses_our_database(arguments: list[str]) -> bool:
    if not arguments or arguments[0] in _NEED_NO_DATABASE:
        return False
    return not any(word.partition("=")[0] in ("-h", "--help", "--version", "--settings") for word in arguments)
