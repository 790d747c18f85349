"""A real SmolLM2 on Ollama reads, speaks, judges and codes. It is too small to be right, so only the form is held."""

import re

import pytest
from django.core.management import call_command

from games.models import Coding, LanguageModel, ModelCall
from games.play import occupants
from games.rules import GAMES
from tests.support.local_servers import served_by
from tests.support.matches import conclave, known, play_out, say
from tests.support.running import run_until

pytestmark = [pytest.mark.slow, pytest.mark.real_model, pytest.mark.django_db(transaction=True)]
# Only keeps a failing test from hanging.
PATIENCE_SECONDS = 600


@pytest.fixture
def smol(tmp_path, monkeypatch):
    with served_by("ollama", tmp_path, monkeypatch) as served:
        settings = {"temperature": 0, "timeout_seconds": PATIENCE_SECONDS, "concurrency": 1, "replies": "schema"}
        yield LanguageModel.objects.create(name="Smol", access="everyone", **vars(served), **settings)


def test_it_hears_speaks_and_judges_for_a_bot_and_then_codes_the_talk(smol, ann, ben):
    bot = occupants.named("bot:easy+Smol", GAMES["conclave"], None)
    match = conclave(ann, ben, bot, budget=150, seed=1, turn_seconds=None)
    say(match, 0, "Rivers carve valleys slowly, and patient teachers shape minds in the same way. " * 2)
    say(match, 1, "Player 2, you have my vote. Brevity is the soul of wit, so I shall say no more than this. " * 2)
    run_until(lambda: known(match, 2).view.phase != "discussion" and not known(match, 2).is_asked, 1, PATIENCE_SECONDS)
    assert re.search("Its model judged Player [01] best", match.moves.filter(player__seat=2).latest("pk").reasoning)
    assert (play_out(match).ending, match.is_spoilt) == ("completed", False)

    call_command("read_talk", "Smol", "--codebook", "Starter")
    assert Coding.objects.count() == match.messages.count() >= 3
    calls = ModelCall.objects.all()
    assert {call.outcome for call in calls} == {"ok"}
    assert {call.prompt_texts[0].split()[1] for call in calls} == {"read", "are", "judge", "label"}
