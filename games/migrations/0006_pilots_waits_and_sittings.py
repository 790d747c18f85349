import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("games", "0005_linear_storage"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Simulation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("participants", models.PositiveIntegerField()),
                ("gap_seconds", models.PositiveIntegerField(help_text="The mean time between arrivals.")),
                ("seen_at", models.DateTimeField(help_text="When the process that runs it last reported.", null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("report", models.TextField(blank=True, help_text="As HTML.")),
                ("export", models.BinaryField(default=b"")),
                ("error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Sitting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("round", models.PositiveSmallIntegerField(default=1)),
            ],
            options={
                "ordering": ["round"],
            },
        ),
        migrations.CreateModel(
            name="Wait",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("round", models.PositiveSmallIntegerField(default=1)),
                ("began_at", models.DateTimeField()),
                ("ended_at", models.DateTimeField()),
                (
                    "ending",
                    models.CharField(
                        choices=[
                            ("seated", "Seated"),
                            ("released", "Released"),
                            ("away", "Away"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="answer",
            name="one_answer_each",
        ),
        migrations.RemoveConstraint(
            model_name="participant",
            name="one_enrolment_per_recruit",
        ),
        migrations.AddField(
            model_name="answer",
            name="round",
            field=models.PositiveSmallIntegerField(default=0, help_text="0 for a question that is asked once."),
        ),
        migrations.AddField(
            model_name="guess",
            name="is_late",
            field=models.BooleanField(default=False, help_text="Made after others could see who was who."),
        ),
        migrations.AddField(
            model_name="participant",
            name="bonus_rule",
            field=models.JSONField(default=dict, help_text="What they were promised, since a pilot's rule can change."),
        ),
        migrations.AddField(
            model_name="participant",
            name="condition",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="participants",
                to="games.condition",
            ),
        ),
        migrations.AddField(
            model_name="participant",
            name="draft",
            field=models.JSONField(default=dict, help_text="A form that was sent back to them, by field."),
        ),
        migrations.AddField(
            model_name="participant",
            name="drawn_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="ended_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="held_until",
            field=models.DateTimeField(blank=True, help_text="For someone with nobody to wait for.", null=True),
        ),
        migrations.AddField(
            model_name="participant",
            name="is_pilot",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="participant",
            name="left_from",
            field=models.CharField(
                blank=True,
                choices=[
                    ("consent", "Consent"),
                    ("instructions", "Instructions"),
                    ("practice", "Practice"),
                    ("ready", "About to queue"),
                    ("waiting", "Waiting room"),
                    ("match", "Match"),
                    ("guesses", "Guesses"),
                    ("survey", "Survey"),
                    ("debrief", "Debrief"),
                    ("done", "Done"),
                    ("released", "Released"),
                    ("withdrawn", "Withdrawn"),
                ],
                help_text="If released or withdrawn.",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="participant",
            name="recruiter",
            field=models.CharField(blank=True, max_length=10),
        ),
        migrations.AddField(
            model_name="participant",
            name="release_reason",
            field=models.CharField(
                blank=True,
                choices=[
                    ("no_table", "No table in time"),
                    ("full", "The study was full"),
                    ("stopped", "The study had stopped"),
                    ("no_socket", "Their network blocks sockets"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="name",
            field=models.CharField(
                blank=True,
                help_text="Its column in the export, such as trust. If empty: q1, q2 and so on.",
                max_length=30,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Za-z][A-Za-z0-9_]*\\Z", "Use letters, digits and _, starting with a letter."
                    )
                ],
                verbose_name="short name",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="assignment",
            field=models.CharField(
                choices=[("arrival", "On arrival"), ("group", "Once a group has formed")],
                default="arrival",
                help_text="Waiting for a group makes waits and losses equal between conditions, but needs faster arrivals.",
                max_length=10,
                verbose_name="draw the condition",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="draws",
            field=models.PositiveIntegerField(default=0, editable=False, help_text="Conditions drawn at this stage."),
        ),
        migrations.AddField(
            model_name="study",
            name="id_parameter",
            field=models.CharField(
                blank=True,
                help_text="Its name in the link, such as workerId. Prolific's, Connect's and SONA's are read anyway.",
                max_length=40,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Za-z0-9_.-]+\\Z", "Give only its name, with no ?, = or spaces."
                    )
                ],
                verbose_name="another id parameter",
            ),
        ),
        migrations.AddField(
            model_name="study",
            name="launched_at",
            field=models.DateTimeField(default=django.utils.timezone.now, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="study",
            name="model_settings",
            field=models.JSONField(default=dict, editable=False, help_text="As they were at the launch, by name."),
        ),
        migrations.AddField(
            model_name="study",
            name="outcome",
            field=models.CharField(
                blank=True,
                help_text="What the conditions are compared on: a measure, such as score or win, or a question's short name.",
                max_length=40,
                verbose_name="main outcome",
            ),
        ),
        migrations.AddField(
            model_name="studytable",
            name="model_settings",
            field=models.JSONField(default=dict, help_text="What its models play with, by name."),
        ),
        migrations.AddField(
            model_name="studytable",
            name="round",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="studytable",
            name="study",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="tables", to="games.study"
            ),
        ),
        migrations.AlterField(
            model_name="match",
            name="purpose",
            field=models.CharField(
                choices=[
                    ("play", "Play"),
                    ("tournament", "Tournament"),
                    ("study", "Study"),
                    ("fork", "Fork"),
                    ("practice", "Practice for a study"),
                    ("preview", "Preview of a study"),
                    ("pilot", "Pilot of a study"),
                ],
                default="play",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="study",
            name="completion_url",
            field=models.URLField(
                blank=True,
                help_text="Where to send those who finish. {id} in it becomes their recruiter id.",
                max_length=500,
                validators=[django.core.validators.URLValidator(["http", "https"])],
            ),
        ),
        migrations.AlterField(
            model_name="study",
            name="target_size",
            field=models.PositiveIntegerField(help_text="Seating stops at this many people. Dropouts do not count."),
        ),
        migrations.AlterField(
            model_name="studytable",
            name="condition",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="tables", to="games.condition"
            ),
        ),
        migrations.AddConstraint(
            model_name="answer",
            constraint=models.UniqueConstraint(fields=("participant", "question", "round"), name="one_answer_each"),
        ),
        migrations.AddConstraint(
            model_name="participant",
            constraint=models.UniqueConstraint(
                condition=models.Q(("recruiter_id", ""), _negated=True),
                fields=("study", "recruiter", "recruiter_id"),
                name="one_enrolment_per_recruit",
            ),
        ),
        migrations.AddField(
            model_name="simulation",
            name="study",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="simulation", to="games.study"
            ),
        ),
        migrations.AddField(
            model_name="sitting",
            name="participant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="sittings", to="games.participant"
            ),
        ),
        migrations.AddField(
            model_name="sitting",
            name="player",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="sitting", to="games.player"
            ),
        ),
        migrations.AddField(
            model_name="wait",
            name="condition",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="games.condition"
            ),
        ),
        migrations.AddField(
            model_name="wait",
            name="participant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="waits", to="games.participant"
            ),
        ),
        migrations.AddConstraint(
            model_name="sitting",
            constraint=models.UniqueConstraint(fields=("participant", "round"), name="one_seat_a_round"),
        ),
    ]
