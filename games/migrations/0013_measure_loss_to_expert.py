"""Matches have gained a measure, loss_to_expert. One with no stored measures is measured when it is next read."""

from typing import Any

from django.db import migrations


def forget_measures(apps: Any, editor: Any) -> None:
    apps.get_model("games", "Match")._base_manager.filter(game__in=("auction", "negotiation")).update(measures=None)


class Migration(migrations.Migration):
    dependencies = [("games", "0012_measure_auctions_again")]
    operations = [migrations.RunPython(forget_measures, migrations.RunPython.noop)]
