"""Begun tournaments and studies keep their schedules, guesses learn of stand-ins, and messages are folded."""

from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef

from games.models.folding import for_search

_BATCH = 1000


def keep_schedules(apps: Any, editor: Any) -> None:
    begun = apps.get_model("games.Match")._base_manager
    apps.get_model("games.Tournament").objects.filter(pk__in=begun.values("tournament")).update(only_rotates=True)
    studies = begun.filter(purpose="study").values("study_table__study")
    apps.get_model("games.Study").objects.filter(pk__in=studies).update(only_rotates=True)


def note_stand_ins(apps: Any, editor: Any) -> None:
    moves = apps.get_model("games.Move").objects.filter(player=OuterRef("subject"))
    guesses = apps.get_model("games.Guess").objects.filter(subject__kind="person")
    stood_in = guesses.filter(Exists(moves.filter(author="stand_in")))
    stood_in.update(stand_in="all")
    stood_in.filter(Exists(moves.filter(author="person"))).update(stand_in="some")


def fold_messages(apps: Any, editor: Any) -> None:
    messages, after = apps.get_model("games.Message").objects.order_by("pk").values_list("pk", "text"), 0
    while rows := list(messages.filter(pk__gt=after)[:_BATCH]):
        after = rows[-1][0]
        with editor.connection.cursor() as cursor:
            cursor.executemany(
                "UPDATE games_message SET folded = %s WHERE id = %s", [(for_search(text), pk) for pk, text in rows]
            )


class Migration(migrations.Migration):
    dependencies = [("games", "0018_payments_outages_and_search")]
    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (keep_schedules, note_stand_ins, fold_messages)
    ]
