"""The scenarios that staff have written. A match, a study or a tournament keeps a copy of its own."""

from django.db import models

from games.rules.scenarios.checking import LONGEST_TITLE


class Scenario(models.Model):
    title = models.CharField(max_length=LONGEST_TITLE, unique=True)
    content = models.JSONField()
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["title"]
        # Whoever may design a study may write a scenario.
        default_permissions = ()

    def __str__(self) -> str:
        return self.title
