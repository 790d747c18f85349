import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import games.models.folding


class Migration(migrations.Migration):
    dependencies = [
        ("games", "0017_stored_reviews_and_costly_measures"),
    ]

    operations = [
        migrations.CreateModel(
            name="Outage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("began_at", models.DateTimeField()),
                ("ended_at", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="coding",
            name="is_note_only",
            field=models.BooleanField(default=False, help_text="The coder has not said which codes apply."),
        ),
        migrations.AddField(
            model_name="fork",
            name="copies",
            field=models.PositiveSmallIntegerField(
                default=0, help_text="As many as were asked for; 0 if that is not known."
            ),
        ),
        migrations.AddField(
            model_name="fork",
            name="is_stopped",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="guess",
            name="stand_in",
            field=models.CharField(
                blank=True,
                choices=[
                    ("some", "A stand-in made some of their moves"),
                    ("all", "A stand-in made all of their moves"),
                ],
                help_text="In a person's seat.",
                max_length=4,
            ),
        ),
        migrations.AddField(
            model_name="message",
            name="folded",
            field=games.models.folding.FoldedText(default="", editable=False),
        ),
        migrations.AddField(
            model_name="player",
            name="excused_until",
            field=models.DateTimeField(
                blank=True, help_text="When it was asked, moved on by the pauses and outages since.", null=True
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="only_rotates",
            field=models.BooleanField(
                default=False, editable=False, help_text="It began when a deal kept the neighbours and drew no topic."
            ),
        ),
        migrations.AddField(
            model_name="studytable",
            name="ring",
            field=models.PositiveSmallIntegerField(default=0, help_text="Which order of neighbours was rotated."),
        ),
        migrations.AddField(
            model_name="tournament",
            name="only_rotates",
            field=models.BooleanField(
                default=False, editable=False, help_text="It began when a deal kept the neighbours and drew no topic."
            ),
        ),
        migrations.AddField(
            model_name="tournament",
            name="order",
            field=models.JSONField(
                default=list, editable=False, help_text="Of its agents in the schedule, once it has begun."
            ),
        ),
        migrations.AlterField(
            model_name="match",
            name="is_replaced",
            field=models.BooleanField(default=False, help_text="Spoilt or aborted, so its fixture is played again."),
        ),
        migrations.CreateModel(
            name="BonusFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_pilot", models.BooleanField()),
                ("token", models.CharField(help_text="Names it on the page that first offered it.", max_length=40)),
                (
                    "recruiter",
                    models.CharField(blank=True, help_text="Empty for those who are paid by hand.", max_length=10),
                ),
                ("recruiter_study", models.CharField(blank=True, max_length=64)),
                ("currency", models.CharField(blank=True, max_length=3)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("paid_at", models.DateTimeField(blank=True, null=True)),
                (
                    "is_discarded",
                    models.BooleanField(
                        default=False, help_text="It has no lines, and keeps its name from being reused."
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bonus_files", to="games.study"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount", models.DecimalField(decimal_places=4, max_digits=12)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="payments", to="games.bonusfile"
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="payments", to="games.participant"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="bonusfile",
            constraint=models.UniqueConstraint(fields=("study", "token"), name="one_file_per_token"),
        ),
    ]
