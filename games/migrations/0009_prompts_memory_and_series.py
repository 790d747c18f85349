from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def let_researchers_run_tournaments(apps: Any, schema_editor: Any) -> None:
    """Once, so that an admin can take the right away again. A new installation's group is made with it."""
    using = schema_editor.connection.alias
    rights = apps.get_model("auth.Permission").objects.using(using)
    rights = rights.filter(content_type__app_label="games", codename__in=["add_tournament", "change_tournament"])
    for group in apps.get_model("auth.Group").objects.using(using).filter(name="Researchers"):
        group.permissions.add(*rights)


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("games", "0008_tables_belong_to_studies"),
    ]

    operations = [
        migrations.AddField(
            model_name="tournament",
            name="has_memory",
            field=models.BooleanField(
                default=False,
                help_text="Models are shown their series' earlier matches, and may keep notes.",
                verbose_name="memory",
            ),
        ),
        migrations.AddField(
            model_name="tournament",
            name="rounds",
            field=models.PositiveSmallIntegerField(
                default=1,
                help_text="Above 1, each seating plays a series of this many matches in order, on fresh deals.",
            ),
        ),
        migrations.CreateModel(
            name="Entrant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="Such as “tough”. The standings show it after the model's name.", max_length=60
                    ),
                ),
                (
                    "prompt",
                    models.TextField(help_text="Sent after the model's own system prompt. The rules are sent anyway."),
                ),
                (
                    "title",
                    models.CharField(
                        editable=False, help_text="Its name among the tournament's agents.", max_length=200
                    ),
                ),
                (
                    "model",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="games.languagemodel"
                    ),
                ),
                (
                    "tournament",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="entrants", to="games.tournament"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Preparation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("prompt", models.TextField(blank=True, help_text="Sent after the model's own system prompt.")),
                ("has_memory", models.BooleanField(default=False)),
                (
                    "earlier_match",
                    models.UUIDField(blank=True, db_index=True, help_text="The series' previous match.", null=True),
                ),
                (
                    "earlier_seat",
                    models.PositiveSmallIntegerField(blank=True, help_text="Its seat in that match.", null=True),
                ),
                (
                    "player",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="preparation", to="games.player"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SeatNotes",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField(blank=True)),
                (
                    "move",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="notes", to="games.move"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "seat notes",
            },
        ),
        migrations.RunPython(let_researchers_run_tournaments, migrations.RunPython.noop),
    ]
