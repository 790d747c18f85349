"""On PostgreSQL, a trigram index for the admin's search of message text. SQLite scans."""

import warnings
from typing import Any

from django.db import DatabaseError, migrations, transaction


def create_index(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic(editor.connection.alias):
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    except DatabaseError as error:
        warnings.warn(f"Searching messages will be slow without pg_trgm: {error}", stacklevel=1)
        return
    editor.execute('CREATE INDEX message_search ON games_message USING gin (UPPER(text COLLATE "C") gin_trgm_ops)')


def drop_index(apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS message_search")


class Migration(migrations.Migration):
    dependencies = [("games", "0001_initial")]
    operations = [migrations.RunPython(create_index, drop_index)]
