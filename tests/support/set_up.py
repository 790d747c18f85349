"""Imported by the process that `forked` copies: does once what each server would do before its first page."""

import sys

import django
import twisted.internet
from django.conf import settings
from django.template.loader import get_template
from django.urls import reverse

django.setup()
reverse("admin:index")
for path in (folder := settings.BASE_DIR / "templates").rglob("*.html"):
    get_template(path.relative_to(folder).as_posix())

# Copies must not share an event loop, so each imports these again and gets its own.
del sys.modules["daphne.server"], sys.modules["twisted.internet.reactor"], twisted.internet.reactor
