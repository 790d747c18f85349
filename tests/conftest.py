import gc
import os
import shutil
import signal

import pytest
from django.core.cache import cache
from django.db import connection
from hypothesis import settings as hypothesis_settings

from config.cli import OBJECTS_BETWEEN_COLLECTIONS
from tests.server.installation import migrated_once
from tests.support import clock
from tests.support.model_server import ModelServer
from tests.support.server import Server

# Playwright's synchronous API keeps an event loop open in the tests' thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
# A shell starts a background job with Ctrl+C ignored, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The same examples on every run, and no limit that depends on the machine's speed.
hypothesis_settings.register_profile("steady", derandomize=True, database=None, deadline=None)
hypothesis_settings.load_profile("steady")


def pytest_addoption(parser):
    parser.addoption("--forbid-skips", action="store_true", help="Fail a test that would be skipped.")
    parser.addoption("--screenshots", metavar="FOLDER", help="Save a picture of each page that the tests inspect.")


def pytest_collection_finish():
    # All that is imported by now stays, so the collector need not walk it again and again.
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


def pytest_runtest_setup(item):
    if item.get_closest_marker("services") and not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        pytest.skip("needs PostgreSQL and Redis: set DATABASE_URL and REDIS_URL")
    if item.get_closest_marker("real_model") and not (shutil.which("llama-server") and shutil.which("ollama")):
        pytest.skip("needs llama.cpp and Ollama: put llama-server and ollama on PATH")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--forbid-skips"):
        report.outcome, report.longrepr = "failed", f"Skips are forbidden. {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_modify_db_settings):
    """On SQLite, the test database begins as a copy of one that is already migrated."""
    if connection.vendor != "sqlite":
        return False
    shutil.copy(migrated_once() / "parley.sqlite3", connection.settings_dict["TEST"]["NAME"])
    return True


@pytest.fixture(autouse=True)
def _fresh_rate_limits_and_time():
    cache.clear()
    clock.reset()


@pytest.fixture
def start_server(transactional_db, tmp_path):
    """Starts real daphne processes on the test database. A traceback in a log fails the test."""
    servers = []

    def start(**arguments):
        servers.append(Server(tmp_path / f"server-{len(servers)}.log", **arguments))
        return servers[-1].start()

    yield start
    for server in servers:
        server.stop()
    for server in servers:
        assert "Traceback" not in server.log, server.log


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture
def model_server():
    with ModelServer() as running:
        yield running


@pytest.fixture
def model(db, model_server):
    from games.models import LanguageModel

    return LanguageModel.objects.create(name="Sage", base_url=model_server.url, model_id="sage-1", access="everyone")


@pytest.fixture
def ann(django_user_model):
    return django_user_model.objects.create_user("ann", "ann@example.org", "a fine password")


@pytest.fixture
def ben(django_user_model):
    return django_user_model.objects.create_user("ben", password="a fine password")


@pytest.fixture
def cat(django_user_model):
    return django_user_model.objects.create_user("cat", password="a fine password")


@pytest.fixture
def researcher(django_user_model):
    from django.contrib.auth.models import Group

    user = django_user_model.objects.create_user("rae", is_staff=True)
    user.groups.add(Group.objects.get(name="Researchers"))
    return user


@pytest.fixture
def trial_game(settings):
    from tests.trial.game import GAME
    from tests.trial.registering import registered, with_its_files

    settings.TEMPLATES, settings.STATICFILES_DIRS = with_its_files(settings.TEMPLATES, settings.STATICFILES_DIRS)
    with registered(GAME):
        yield
