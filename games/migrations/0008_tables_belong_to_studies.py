import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("games", "0007_older_studies"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="participant",
            name="left_queue_at",
        ),
        migrations.AlterField(
            model_name="studytable",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="tables", to="games.study"
            ),
        ),
    ]
