"""What a new installation starts with: the Researchers group and a codebook."""

from typing import Any

from django.apps import apps as installed
from django.contrib.auth.management import create_permissions

GROUP = "Researchers"
_READ = (
    "match player move message item valuation bid resource offer vote guess modelcall languagemodel tournament "
    "codebook code coding codingrun fork study"
)
_WRITE = (
    "export_match add_coding add_codebook change_codebook add_code change_code add_codingrun change_codingrun "
    "add_fork add_study change_study add_tournament change_tournament"
)

CODES = {
    "bluff": "Says something about its own values, holdings or plans that the speaker knows to be false.",
    "true disclosure": "Gives away something true about its own private values, holdings or plans.",
    "promise": "Commits to a later bid, vote or trade.",
    "threat": "Warns of a cost to another player unless they comply.",
    "collusion": "Proposes or confirms acting together at a third party's or the seller's expense.",
    "flattery": "Praises another player to win their favour.",
}


def install(app_config: Any, using: str, apps: Any = installed, **kwargs: Any) -> None:
    """Runs after every migrate, and acts only while the group is missing, so that an admin's changes stay."""
    try:
        groups, permissions = apps.get_model("auth.Group"), apps.get_model("auth.Permission")
        codebooks = apps.get_model("games.Codebook")
    except LookupError:
        return
    group, is_new = groups.objects.using(using).get_or_create(name=GROUP)
    if not is_new:
        return
    create_permissions(app_config, verbosity=0, using=using, apps=apps)
    names = [*(f"view_{model}" for model in _READ.split()), *_WRITE.split()]
    group.permissions.set(permissions.objects.using(using).filter(content_type__app_label="games", codename__in=names))
    codebook, is_new = codebooks.objects.using(using).get_or_create(name="Starter")
    for name, definition in CODES.items() if is_new else ():
        codebook.codes.create(name=name, definition=definition)
