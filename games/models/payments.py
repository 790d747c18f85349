"""What has been paid to a study's participants."""

from django.db import models
from django.utils import timezone

from games.models.participants import Participant
from games.models.studies import Study


class BonusFile(models.Model):
    """A file that has been handed out. Its lines are in no other file, whether or not it is marked as paid."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="bonus_files")
    is_pilot = models.BooleanField()
    token = models.CharField(max_length=40, help_text="Names it on the page that first offered it.")
    recruiter = models.CharField(max_length=10, blank=True, help_text="Empty for those who are paid by hand.")
    recruiter_study = models.CharField(max_length=64, blank=True)
    currency = models.CharField(max_length=3, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    paid_at = models.DateTimeField(null=True, blank=True)
    is_discarded = models.BooleanField(
        default=False, help_text="It has no lines, and keeps its name from being reused."
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["study", "token"], name="one_file_per_token")]

    def __str__(self) -> str:
        return f"File {self.pk}"


class Payment(models.Model):
    file = models.ForeignKey(BonusFile, models.CASCADE, related_name="payments")
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="payments")
    amount = models.DecimalField(max_digits=12, decimal_places=4)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.amount} to {self.participant}"
