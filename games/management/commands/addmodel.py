import os
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError

from games.management.base import DatabaseCommand
from games.models import LanguageModel

_FLAGS = {"name": "NAME", "base_url": "--base-url", "model_id": "--model", "key_env": "--key-env"}


class Command(DatabaseCommand):
    help = "Add a language model that can be seated. Its other settings are in the admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="What players see.")
        parser.add_argument("--base-url", required=True, help="Such as http://localhost:11434/v1")
        parser.add_argument("--model", dest="model_id", required=True, help="The provider's name for it.")
        parser.add_argument("--key-env", default="", help="The variable that holds the key; it ends in _API_KEY.")
        parser.add_argument("--provider", choices=LanguageModel.Provider.values, default=LanguageModel.Provider.OPENAI)
        parser.add_argument(
            "--access", choices=LanguageModel.Access.values, default=LanguageModel.Access.MEMBERS,
            help="Who may seat it. The default is anyone with an account; everyone includes guests.",
        )  # fmt: skip

    def handle(self, *args: Any, **options: Any) -> None:
        model = LanguageModel(**{field: options[field] for field in (*_FLAGS, "provider", "access")})
        try:
            model.full_clean()
        except ValidationError as error:
            problems = (f"{_FLAGS.get(field, field)}: {' '.join(why)}" for field, why in error.message_dict.items())
            raise CommandError("\n".join(problems)) from error
        model.save()
        self.stdout.write(f"Added {model.name}. Who may seat it: {model.get_access_display().lower()}.")
        if model.access == LanguageModel.Access.MEMBERS:
            self.stdout.write("Guests cannot, until you open it to everyone in the admin.")
        if model.key_env and not os.environ.get(model.key_env):
            self.stdout.write(f"{model.key_env} is not set here. Set it where the server runs.")
