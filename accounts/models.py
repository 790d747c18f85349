from typing import ClassVar

from django.contrib.auth.models import AbstractUser, UserManager
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone


class AnyCaseManager(UserManager["User"]):
    use_in_migrations = False

    def get_by_natural_key(self, username: str | None) -> "User":
        """An exact match comes first, since older databases may hold names that differ only in case."""
        alike = list(self.filter(username__iexact=username or ""))
        found = alike if len(alike) == 1 else [user for user in alike if user.username == username]
        if not found:
            raise self.model.DoesNotExist
        return found[0]


class User(AbstractUser):
    is_guest = models.BooleanField(default=False, help_text="Plays without having signed up.")

    objects: ClassVar[AnyCaseManager] = AnyCaseManager()

    def __str__(self) -> str:
        return self.display_name

    def clean(self) -> None:
        super().clean()
        is_new_name = not User.objects.filter(pk=self.pk or 0, username=self.username).exists()
        twins = User.objects.filter(username__iexact=self.username).exclude(pk=self.pk or 0)
        if is_new_name and twins.exclude(username=self.username).exists():
            raise ValidationError({"username": "A user with that name, in other capitals, already exists."})

    @property
    def display_name(self) -> str:
        """A guest's chosen name follows a word that no account's can start with, and that clipping leaves."""
        return f"Guest {self.first_name or self.pk}" if self.is_guest else self.username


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
