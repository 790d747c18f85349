import pytest

from games.agents import asking


@pytest.fixture(autouse=True)
def _real_transactions_and_short_pauses(transactional_db, monkeypatch):
    monkeypatch.setattr(asking, "FIRST_PAUSE_SECONDS", 0.01)
