"""Auctions have gained a measure, revenue. A match with no stored measures is measured when it is next read."""

from typing import Any

from django.db import migrations


def forget_measures(apps: Any, editor: Any) -> None:
    apps.get_model("games", "Match")._base_manager.filter(game="auction").update(measures=None)


class Migration(migrations.Migration):
    dependencies = [("games", "0011_older_texts_stay_plain")]
    operations = [migrations.RunPython(forget_measures, migrations.RunPython.noop)]
