"""What messages were read to say, how that turned out, and the samples that people check."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from games.models.desk import CLAIMS, Codebook
from games.models.log import Message
from games.models.matches import Match


class MessageReading(models.Model):
    """All that one reader took a message to say. It holds places in the message, and none of its words."""

    message = models.ForeignKey(Message, models.CASCADE, related_name="readings", db_index=False)
    reader = models.CharField(max_length=100, help_text="A person's pseudonym, or a model's name.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    is_model_labelled = models.BooleanField()
    meanings = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["message", "reader", "is_model_labelled"], name="one_reading_each")
        ]

    def __str__(self) -> str:
        return f"Reading by {self.reader}"


class StoredClaims(models.Model):
    """A finished match's checked claims. It quotes what was said. Deleting it loses nothing but time."""

    match = models.OneToOneField(Match, models.CASCADE, primary_key=True, related_name="+")
    # Before the rows, so that it is read without them.
    counts = models.JSONField()
    rows = models.JSONField()

    def __str__(self) -> str:
        return f"Claims of {self.match}"


class Sample(models.Model):
    """Messages drawn by lot from some matches. People's labels on them correct a model's rates in those matches."""

    codebook = models.ForeignKey(
        Codebook, models.CASCADE, null=True, blank=True, related_name="+", help_text="Empty for claims and promises."
    )
    matches = models.ManyToManyField(Match, related_name="samples")
    population = models.PositiveIntegerField(help_text="The messages that could have been drawn.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Sample {self.pk}: {self.codebook or CLAIMS}"


class SampledMessage(models.Model):
    """They are checked in the order of their ids, which is random."""

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="drawn", db_index=False)
    message = models.ForeignKey(Message, models.CASCADE, related_name="draws")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sample", "message"], name="drawn_once")]

    def __str__(self) -> str:
        return f"Message {self.message_id} in sample {self.sample_id}"
