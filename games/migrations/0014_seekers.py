import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_names_in_any_case"),
        ("games", "0013_measure_loss_to_expert"),
    ]

    operations = [
        migrations.CreateModel(
            name="Seeker",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("game", models.CharField(max_length=30)),
                (
                    "due_at",
                    models.DateTimeField(
                        db_index=True, help_text="The tick at which they are seated, if they are there."
                    ),
                ),
                (
                    "seen_at",
                    models.DateTimeField(blank=True, help_text="Their page's last report before that tick.", null=True),
                ),
                (
                    "match",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="games.match",
                    ),
                ),
            ],
        ),
    ]
