"""The real settings, away from the real data. The test servers use them too."""

import atexit
import os
import shutil
import tempfile

from tests.support import clock

if "PARLEY_TEST_DATABASE" not in os.environ:
    os.environ["PARLEY_DATA_DIR"] = tempfile.mkdtemp(prefix="parley-tests-")
    atexit.register(shutil.rmtree, os.environ["PARLEY_DATA_DIR"], ignore_errors=True)
    # Parallel workers inherit the first process's.
    os.environ.setdefault("PYTEST_SHARED_FOLDER", os.environ["PARLEY_DATA_DIR"])

from config.settings import *  # noqa: F403
from config.settings import DATA_DIR, DATABASES, MIDDLEWARE

_database = DATABASES["default"]
if name := os.environ.get("PARLEY_TEST_DATABASE"):
    _database["NAME"] = name
elif "sqlite" in _database["ENGINE"]:
    # A file, so that a server in another process can open it.
    _database["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
if "sqlite" in _database["ENGINE"]:
    # Tests kill processes, but never the machine.
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

clock.install(DATA_DIR / "clock")

if not name:
    # Only the servers need it, and each test client would begin by scanning the static files.
    MIDDLEWARE.remove("servestatic.middleware.ServeStaticMiddleware")
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
BOT_PAUSE_SECONDS = 0
FIRST_RETRY_SECONDS = 0.001
BLIND_THINKING_SECONDS = (0.4, 0.5)
BLIND_CHARACTERS_PER_SECOND = (500, 600)
