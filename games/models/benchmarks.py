"""Benchmarks, and what lets one match serve all that need it."""

from django.db import models

from games.models.agents import LanguageModel
from games.models.contests import Tournament
from games.models.matches import Match


class Benchmark(Tournament):
    """A tournament of several games, which plays only the matches that this site does not have yet."""

    suite = models.TextField(help_text="The games, their options and their panels, as TOML.")
    roster = models.JSONField(editable=False, help_text="For each of the agents: its key, settings and prompt.")
    circle = models.JSONField(editable=False, help_text="The keys of the agents who meet each other.")
    reader = models.ForeignKey(
        LanguageModel,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="It reads the models' messages afterwards, to find false claims and broken promises.",
    )
    published = models.JSONField(null=True, editable=False, help_text="Its result, as the leaderboard shows it.")
    published_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        # Those of tournaments apply.
        default_permissions = ()


class BenchmarkMatch(models.Model):
    """Made with a benchmark's match, here or by an import."""

    match = models.OneToOneField(Match, models.CASCADE, primary_key=True, related_name="in_benchmark")
    signature = models.CharField(max_length=32, db_index=True, help_text="A digest of the rules, deal and agents.")
    context = models.JSONField(help_text="Its suite and deal, and each seat's key and settings, as they are exported.")

    def __str__(self) -> str:
        return self.signature
