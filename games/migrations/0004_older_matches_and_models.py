"""What was stored before these fields existed: the first prompt, no allowance, and unmarked spoilt matches."""

from typing import Any

from django.db import migrations


def fill_in(apps: Any, editor: Any) -> None:
    matches = apps.get_model("games", "Match").objects
    matches.update(prompt_version=1)
    matches.filter(purpose="tournament", moves__author="clock").update(is_spoilt=True)
    apps.get_model("games", "LanguageModel").objects.update(allowance_tokens=None)


class Migration(migrations.Migration):
    dependencies = [("games", "0003_intent_and_spending")]
    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
