"""What was stored before: models that replied as text, and matches that a model spoilt outside a tournament."""

from typing import Any
from urllib.parse import urlsplit

from django.db import migrations
from django.db.models import Exists, OuterRef, Q

_SERVER_OF_HOST = {
    "api.openai.com": "openai",
    "api.anthropic.com": "anthropic",
    "generativelanguage.googleapis.com": "gemini",
    "azure.com": "azure",
    "azure-api.net": "azure",
    "api.aws": "bedrock",
    "openrouter.ai": "openrouter",
}
_OLLAMA_PORT, _USUAL_CONCURRENCY = 11434, 8


def keep_replying_as_text(apps: Any, editor: Any) -> None:
    apps.get_model("games", "LanguageModel").objects.update(replies="text")
    apps.get_model("games", "Player").objects.filter(kind="model").update(replies="text")
    for name in ("Study", "StudyTable"):
        rows = apps.get_model("games", name).objects
        for pk, kept in list(rows.values_list("pk", "model_settings")):
            if kept:
                rows.filter(pk=pk).update(model_settings={each: kept[each] | {"replies": "text"} for each in kept})


def recognise_servers(apps: Any, editor: Any) -> None:
    for model in list(apps.get_model("games", "LanguageModel").objects.all()):
        parts = urlsplit(model.base_url)
        named = (server for end, server in _SERVER_OF_HOST.items() if f".{parts.hostname}".endswith(f".{end}"))
        model.server = next(named, "ollama" if parts.port == _OLLAMA_PORT else "other")
        if model.server == "ollama" and model.concurrency == _USUAL_CONCURRENCY:
            model.concurrency = 1
        model.save(update_fields=["server", "concurrency"])


def set_spoilt_matches_apart(apps: Any, editor: Any) -> None:
    matches, moves = (apps.get_model("games", name)._base_manager for name in ("Match", "Move"))
    seats, calls = (apps.get_model("games", name)._base_manager for name in ("Player", "ModelCall"))
    lost = moves.filter(author="clock", player__kind="model", is_inherited=False)
    answered = moves.filter(player=OuterRef("player"), turn=OuterRef("turn"))
    in_vain = calls.filter(~Exists(answered), player__isnull=False).exclude(outcome__in=("ok", "pending", "lost"))
    given_up_on = Q(ending="resignation", pk__in=in_vain.values("match"))
    spoilt = matches.filter(Q(pk__in=lost.values("match")) | given_up_on, is_spoilt=False)
    silent = matches.filter(pk__in=seats.filter(kind="model", moves=None).values("match"))

    # A rating depends on every match before it, so a game's are all counted again, by the server as it starts.
    games = set((spoilt | silent).exclude(counted_at=None).values_list("game", flat=True))
    apps.get_model("games", "Rating").objects.filter(game__in=games).delete()
    matches.filter(game__in=games).update(counted_at=None)
    spoilt.update(is_spoilt=True)


class Migration(migrations.Migration):
    dependencies = [("games", "0015_replies_servers_and_faults")]
    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (keep_replying_as_text, recognise_servers, set_spoilt_matches_apart)
    ]
