from django.apps import AppConfig
from django.db.models.signals import post_migrate


class GamesConfig(AppConfig):
    name = "games"
    verbose_name = "Matches and models"

    def ready(self) -> None:
        import games.agents.renaming
        import games.members  # noqa: F401
        from games.research.default_data import install

        post_migrate.connect(install, sender=self)
