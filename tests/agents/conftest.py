import pytest

from games.models import LanguageModel
from tests.support.matches import negotiation
from tests.support.running import run_until


@pytest.fixture(autouse=True)
def _real_transactions(transactional_db):
    """The runner has connections of its own."""


@pytest.fixture
def first_move(model, model_server, ann):
    """The model's first move under the written rules, where one invalid move would forfeit."""

    def play(*script, usual=None, **settings):
        LanguageModel.objects.update(**settings)
        model_server.script, model_server.usual = list(script), usual
        match = negotiation(model, ann, options={"error_allowance": 0, "on_invalid": "forfeit"})
        run_until(match.moves.exists)
        return match.moves.get()

    return play
