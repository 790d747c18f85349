import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("games", "0016_older_models_and_spoilt_matches"),
    ]

    operations = [
        migrations.CreateModel(
            name="StoredReview",
            fields=[
                (
                    "player",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="games.player",
                    ),
                ),
                ("content", models.JSONField()),
            ],
        ),
        migrations.AddField(
            model_name="match",
            name="lacks_costly_measures",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddIndex(
            model_name="match",
            index=models.Index(
                condition=models.Q(("lacks_costly_measures", True)), fields=["id"], name="partly_measured"
            ),
        ),
    ]
