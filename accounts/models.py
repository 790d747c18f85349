from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone


class User(AbstractUser):
    is_guest = models.BooleanField(default=False, help_text="Plays without having signed up.")

    def __str__(self) -> str:
        return self.display_name

    @property
    def display_name(self) -> str:
        return f"Guest {self.pk}" if self.is_guest else self.username


class ApiToken(models.Model):
    """Lets one outside agent play. Only a hash is kept: the token is random, so a fast hash is enough."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.SlugField(
        "agent's name", max_length=40, help_text="Tokens with the same name share their seats and their rating."
    )
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.user.username}/{self.name}"
