"""On PostgreSQL, the search's trigram index moves to the folded text. It cannot share a transaction with the folding."""

from functools import partial
from typing import Any

from django.db import migrations


def index(expression: str, apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    with editor.connection.cursor() as cursor:
        cursor.execute("DROP INDEX IF EXISTS message_search")
        if cursor.execute("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'").fetchone():
            cursor.execute(f"CREATE INDEX message_search ON games_message USING gin ({expression} gin_trgm_ops)")


class Migration(migrations.Migration):
    dependencies = [("games", "0019_older_schedules_guesses_and_messages")]
    operations = [migrations.RunPython(partial(index, "folded"), partial(index, 'UPPER(text COLLATE "C")'))]
