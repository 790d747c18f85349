"""Many rows from a few real ones."""

from copy import copy
from uuid import uuid4

from django.db import connection

from games.models import Match, Participant
from games.models.matches import unguessable


def multiply(models, times, **changes):
    """Copies every row of these models, which are given parents first. A copy's keys lead to the same copy's rows.

    `changes` are by model name, and take a row and the copy's number from 1.
    """
    new_ids = {}
    for model in models:
        keys = [field for field in model._meta.concrete_fields if field.related_model in models]
        made = []
        for original in list(model._base_manager.all()):
            for number in range(1, times + 1):
                row = copy(original)
                row.pk = None
                for key in keys:
                    setattr(row, key.attname, new_ids.get((key.related_model, getattr(original, key.attname), number)))
                _tell_apart(row, number)
                changes.get(model.__name__, lambda row, number: None)(row, number)
                made.append(((model, original.pk, number), row))
        model._base_manager.bulk_create(row for _, row in made)
        new_ids |= {origin: row.pk for origin, row in made}
    if connection.vendor == "postgresql":
        # Autovacuum would do this within a minute, but it cannot see a test's rows.
        connection.cursor().execute("ANALYZE")


def _tell_apart(row, number):
    if isinstance(row, Match):
        row.uid, row.key, row.invite, row.seed = uuid4(), unguessable(), unguessable(), row.seed // 2 + number
    elif isinstance(row, Participant):
        row.recruiter_id = row.recruiter_id and f"{row.recruiter_id}-{number}"
        row.group = row.group and row.group + 10 * number
    elif hasattr(row, "username"):
        row.username += f"-{number}"
