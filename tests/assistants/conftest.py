import json

import pytest

from games.models import Advice
from games.play.help_terms import HelpTerms
from tests.support.matches import client_of, known
from tests.support.running import run_until


@pytest.fixture(autouse=True)
def _with_a_runner(transactional_db):
    """The runner has connections of its own."""


def terms(*kinds, model=None, **more):
    helper = {"assistant": model.name, "model_id": model.pk} if model else {}
    return HelpTerms(kinds, **helper, **more).stored()


def press(user, match, act, **given):
    url = f"{match.get_absolute_url()}assistant/"
    return client_of(user).post(url, {"act": act, **given}, headers={"HX-Request": "true"}).text


def ask(user, match, **draft):
    """And waits for the answer."""
    turn = known(match, match.players.get(user=user).seat).view.turn
    page = press(user, match, "ask", turn=turn, draft=json.dumps(draft))
    answer_all()
    return page


def answer_all():
    run_until(lambda: not Advice.objects.filter(answered_at=None).exists())
