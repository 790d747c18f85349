"""A launched study's texts are frozen, so a * or a # in one must not become Markdown."""

from typing import Any

from django.db import migrations


def keep_plain(apps: Any, editor: Any) -> None:
    apps.get_model("games", "Study").objects.exclude(launched_at=None).update(has_markdown=False)


class Migration(migrations.Migration):
    dependencies = [("games", "0010_rounds_questions_and_sessions")]
    operations = [migrations.RunPython(keep_plain, migrations.RunPython.noop)]
