"""Searches all that an installation holds. It shares no code with the eraser."""

import csv
import io
import json
import subprocess
import zipfile
from pathlib import Path

from django.contrib.sessions.models import Session
from django.db import connection

from games.models import Match
from games.research.archive.formats import FORMATS


def in_tables():
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT * FROM "{table}"')
            yield table, "\n".join(str(value) for row in cursor.fetchall() for value in row).encode()
    yield "sessions", json.dumps([each.get_decoded() for each in Session.objects.all()]).encode()


def in_exports():
    yield "jsonl", b"".join(FORMATS["jsonl"].write(Match.objects.all()))
    with zipfile.ZipFile(io.BytesIO(b"".join(FORMATS["csv"].write(Match.objects.all())))) as tables:
        for name in tables.namelist():
            rows = csv.reader(io.StringIO(tables.read(name).decode(), newline=""))
            yield name, "\n".join(cell for row in rows for cell in row).encode()


def in_files():
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        # In another process: closing one of these files here would drop the locks of all our SQLite connections.
        for path in database.parent.glob(f"{database.name}*"):
            read = subprocess.run(["cat", path], capture_output=True, check=False)
            assert read.returncode == 0 or b"No such file" in read.stderr, read.stderr
            yield path.name, read.stdout


def spellings(text):
    """As it stands, and inside up to two JSON strings."""
    found = {text}
    for _ in range(2):
        found |= {json.dumps(each, ensure_ascii=is_ascii)[1:-1] for each in found for is_ascii in (True, False)}
    return found


def places_holding(*texts, among=(in_tables, in_exports, in_files)):
    """The names of the tables, exports and files that hold any 12 characters in a row from one of these."""
    stretches = {text[start : start + 12] for text in texts for start in range(len(text) - 11)}
    needles = {each.encode() for stretch in stretches for each in spellings(stretch)}
    # Most of a database file is zeros.
    held = ((name, content.replace(bytes(64), b"\0")) for source in among for name, content in source())
    return {name for name, content in held if any(needle in content for needle in needles)}
