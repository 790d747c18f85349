from django.contrib.auth.models import AbstractUser
from django.db import models


class User(AbstractUser):
    is_guest = models.BooleanField(default=False, help_text="Plays without having signed up.")

    def __str__(self) -> str:
        return self.display_name

    @property
    def display_name(self) -> str:
        return f"Guest {self.pk}" if self.is_guest else self.username
