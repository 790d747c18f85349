import pytest
from django.core.management import call_command

from games.management.commands import demo
from games.models import Match
from tests.support.matches import BOT, negotiation


@pytest.mark.django_db
def test_the_demo_is_added_once_also_after_a_first_match_from_the_lobby(ann, monkeypatch):
    monkeypatch.setattr(demo, "_MATCHES_PER_GAME", 1)
    negotiation(ann, BOT)
    for _ in range(2):
        call_command("demo")
        assert Match.objects.filter(status="finished").count() == 3
