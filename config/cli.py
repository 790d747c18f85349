"""The command line: Django's management commands, with Parley's settings."""

import os
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        # Django would hide this behind "Unknown command" or a traceback.
        raise SystemExit(str(error)) from error
    execute_from_command_line()
