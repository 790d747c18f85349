import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import games.models.live_sessions
import games.models.studies


class Migration(migrations.Migration):
    dependencies = [
        ("games", "0009_prompts_memory_and_series"),
    ]

    operations = [
        migrations.AddField(
            model_name="condition",
            name="has_memory",
            field=models.BooleanField(
                default=False,
                help_text="Their earlier rounds in this condition, and their own notes.",
                verbose_name="models remember",
            ),
        ),
        migrations.AddField(
            model_name="condition",
            name="instructions",
            field=models.TextField(blank=True, help_text="Shown once they have a table in this condition."),
        ),
        migrations.AddField(
            model_name="condition",
            name="prompts",
            field=models.JSONField(blank=True, default=list, help_text="For the other seats, in their order."),
        ),
        migrations.AddField(
            model_name="condition",
            name="told",
            field=models.CharField(
                blank=True,
                choices=[("people", "That their rivals are people"), ("ais", "That their rivals are AIs")],
                help_text="Whatever is true. The debrief says what was.",
                max_length=10,
                verbose_name="tell people",
            ),
        ),
        migrations.AddField(
            model_name="match",
            name="reading_until",
            field=models.DateTimeField(blank=True, help_text="No turn's clock starts before this.", null=True),
        ),
        migrations.AddField(
            model_name="match",
            name="stays_blind",
            field=models.BooleanField(default=False, help_text="Only its study's debrief says who was who."),
        ),
        migrations.AddField(
            model_name="participant",
            name="failed_checks",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="participant",
            name="group",
            field=models.PositiveIntegerField(
                blank=True, help_text="They meet only those with the same one.", null=True
            ),
        ),
        migrations.AddField(
            model_name="participant",
            name="has_left_tab",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="has_pasted",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="nickname",
            field=models.CharField(blank=True, help_text="What a live session's host knows them by.", max_length=30),
        ),
        migrations.AddField(
            model_name="participant",
            name="order",
            field=models.JSONField(default=list, help_text="The ids of their conditions, once they are drawn."),
        ),
        migrations.AddField(
            model_name="participant",
            name="round",
            field=models.PositiveSmallIntegerField(
                default=1, help_text="The one that they are in, or are waiting for."
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="high",
            field=models.IntegerField(
                blank=True, help_text="For a scale (7 if empty) or a number.", null=True, verbose_name="to"
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="low",
            field=models.IntegerField(
                blank=True, help_text="For a scale (1 if empty) or a number.", null=True, verbose_name="from"
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="when",
            field=models.CharField(
                choices=[("before", "Before play"), ("round", "After each round"), ("end", "At the end")],
                default="end",
                help_text="A comprehension check goes with the instructions.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="bonus_guess",
            field=models.DecimalField(
                decimal_places=4,
                default=0,
                help_text="For each right guess of human or AI.",
                max_digits=10,
                validators=[django.core.validators.MinValueValidator(0)],
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="bonus_win",
            field=models.DecimalField(
                decimal_places=4,
                default=0,
                help_text="For a match that they win.",
                max_digits=10,
                validators=[django.core.validators.MinValueValidator(0)],
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="currency",
            field=models.CharField(
                blank=True,
                help_text="Such as USD, GBP or EUR.",
                max_length=3,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Za-z]{3}\\Z", "Give its three letters, such as USD, GBP or EUR."
                    )
                ],
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="group_tables",
            field=models.PositiveSmallIntegerField(
                default=3,
                help_text="People meet only others of their group, and each group counts as one observation.",
                validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(50)],
                verbose_name="regroup among this many tables",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="has_markdown",
            field=models.BooleanField(default=True, editable=False),
        ),
        migrations.AddField(
            model_name="study",
            name="is_within",
            field=models.BooleanField(
                default=False, help_text="In a counterbalanced order.", verbose_name="everyone plays every condition"
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="paid_rounds",
            field=models.CharField(
                choices=[("total", "The total of all rounds"), ("random", "One round, drawn at random")],
                default="total",
                max_length=10,
                verbose_name="pay for",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="partners",
            field=models.CharField(
                choices=[("same", "The same partners in every round"), ("regrouped", "Regrouped each round")],
                default="same",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="records_focus",
            field=models.BooleanField(
                default=False,
                help_text="As two flags. The consent page says so.",
                verbose_name="record pasting and leaving the tab",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="rounds",
            field=models.PositiveSmallIntegerField(
                default=1,
                help_text="The matches that a person plays in each of their conditions.",
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(50)],
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="screen_after",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Wrong attention checks, and wrong tries at the comprehension check. If empty, nobody is.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="screen out after this many failed checks",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="screened_code",
            field=models.CharField(
                default=games.models.studies.new_code, help_text="For those who are screened out.", max_length=40
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="screened_url",
            field=models.URLField(
                blank=True,
                help_text="Where to send those who are screened out.",
                max_length=500,
                validators=[django.core.validators.URLValidator(["http", "https"])],
            ),
        ),
        migrations.AddField(
            model_name="studytable",
            name="group",
            field=models.PositiveIntegerField(
                help_text="That of its people, in a study with several rounds.", null=True
            ),
        ),
        migrations.AddField(
            model_name="studytable",
            name="told",
            field=models.CharField(
                blank=True,
                choices=[("people", "That their rivals are people"), ("ais", "That their rivals are AIs")],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="participant",
            name="left_from",
            field=models.CharField(
                blank=True,
                choices=[
                    ("consent", "Consent"),
                    ("instructions", "Instructions"),
                    ("before", "Questions before play"),
                    ("practice", "Practice"),
                    ("ready", "About to queue"),
                    ("waiting", "Waiting room"),
                    ("briefing", "Condition's instructions"),
                    ("match", "Match"),
                    ("guesses", "Guesses"),
                    ("after", "Questions after a round"),
                    ("results", "Results of a round"),
                    ("survey", "Survey"),
                    ("debrief", "Debrief"),
                    ("done", "Done"),
                    ("released", "Released"),
                    ("screened", "Screened out"),
                    ("withdrawn", "Withdrawn"),
                ],
                help_text="If they left before the end.",
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="participant",
            name="step",
            field=models.CharField(
                choices=[
                    ("consent", "Consent"),
                    ("instructions", "Instructions"),
                    ("before", "Questions before play"),
                    ("practice", "Practice"),
                    ("ready", "About to queue"),
                    ("waiting", "Waiting room"),
                    ("briefing", "Condition's instructions"),
                    ("match", "Match"),
                    ("guesses", "Guesses"),
                    ("after", "Questions after a round"),
                    ("results", "Results of a round"),
                    ("survey", "Survey"),
                    ("debrief", "Debrief"),
                    ("done", "Done"),
                    ("released", "Released"),
                    ("screened", "Screened out"),
                    ("withdrawn", "Withdrawn"),
                ],
                default="instructions",
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="question",
            name="kind",
            field=models.CharField(
                choices=[
                    ("comprehension", "Comprehension check"),
                    ("attention", "Attention check"),
                    ("scale", "Scale"),
                    ("number", "Number"),
                    ("choice", "One choice"),
                    ("several", "Several choices"),
                    ("text", "Free text (optional)"),
                ],
                max_length=15,
            ),
        ),
        migrations.AlterField(
            model_name="wait",
            name="ending",
            field=models.CharField(
                choices=[
                    ("seated", "Seated"),
                    ("released", "Released"),
                    ("away", "Away"),
                    ("stopped", "The study stopped before their last round"),
                    ("withdrawn", "Withdrawn"),
                ],
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="LiveSession",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(default=games.models.live_sessions.new_session_code, max_length=5, unique=True),
                ),
                ("is_pilot", models.BooleanField(default=False)),
                (
                    "round",
                    models.PositiveSmallIntegerField(default=0, help_text="The latest that the host has started."),
                ),
                ("is_paused", models.BooleanField(default=False)),
                (
                    "shows_results",
                    models.BooleanField(default=False, help_text="On the projector, before the last round is over."),
                ),
                ("shows_names", models.BooleanField(default=False, help_text="On the projector.")),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(blank=True, null=True)),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="sessions", to="games.study"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="participant",
            name="session",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="people",
                to="games.livesession",
            ),
        ),
    ]
