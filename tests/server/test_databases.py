"""Commands on databases that are read-only, damaged, away, or behind an awkward password."""

import os
import sys
from urllib.parse import quote

import psycopg
import pytest
from redis import Redis

from tests.load.cluster import cluster
from tests.server.installation import DAPHNE, execute, fresh_environment, manage, migrated_environment, refusal, serving
from tests.support.http import Session
from tests.support.server import eventually, free_port

# Root without this capability is bound by a file's mode like anyone else.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
MANAGE = [sys.executable, "manage.py"]
RUN = [*MANAGE, "run", "--port", "0"]
ADD_MODEL = [*MANAGE, "addmodel", "Sage", "--base-url", "http://localhost/v1", "--model", "sage"]
PASSWORD = "hunter2#a/b@c?d%"


@pytest.fixture
def env(tmp_path):
    return migrated_environment(tmp_path)


@pytest.mark.parametrize("command", [RUN, DAPHNE, ADD_MODEL], ids=["run", "daphne", "addmodel"])
@pytest.mark.parametrize("name", ["data", "data/parley.sqlite3"])
def test_what_is_read_only_is_named(env, tmp_path, name, command):
    (tmp_path / name).chmod(0o500)
    assert f"{tmp_path / name} is read-only" in refusal(execute(env, *AS_A_USER, *command))


def test_a_read_only_file_can_still_be_exported(env, tmp_path):
    (tmp_path / "data/parley.sqlite3").chmod(0o400)
    assert "Wrote 0 matches" in execute(env, *AS_A_USER, *MANAGE, "export", "--out", tmp_path / "all.jsonl").stderr


def test_an_empty_read_only_folder_is_named(tmp_path):
    (tmp_path / "data").mkdir(0o500)
    assert "PARLEY_DATA_DIR: cannot use" in refusal(execute(fresh_environment(tmp_path), *AS_A_USER, *RUN))


@pytest.mark.parametrize("command", [RUN, ADD_MODEL], ids=["run", "addmodel"])
def test_a_damaged_file_is_named(env, tmp_path, command):
    (tmp_path / "data/parley.sqlite3").write_text("not a database " * 100)
    assert "parley.sqlite3: file is not a database" in refusal(execute(env, *command))


@pytest.mark.parametrize(
    "command", [RUN, DAPHNE, ADD_MODEL, [*MANAGE, "migrate"]], ids=["run", "daphne", "addmodel", "migrate"]
)
def test_an_unreachable_database_is_named(env, command):
    port = free_port()
    line = refusal(execute(env | {"DATABASE_URL": f"postgres://u:{PASSWORD}@127.0.0.1:{port}/x"}, *command))
    assert (f"port {port} failed" in line, "hunter2" in line) == (True, False)


def test_help_needs_no_database(env):
    away = env | {"DATABASE_URL": f"postgres://u@127.0.0.1:{free_port()}/x"}
    assert "--port" in manage(away, "run", "--help").stdout


@pytest.mark.services
def test_an_awkward_password_reaches_postgres_and_redis(tmp_path):
    with cluster() as services:
        with psycopg.connect(services.postgres.new_database("parley"), autocommit=True) as session:
            session.execute(f"ALTER USER postgres PASSWORD '{PASSWORD}'")
            (services.postgres.data / "pg_hba.conf").write_text("host all all 127.0.0.1/32 scram-sha-256\n")
            session.execute("SELECT pg_reload_conf()")
        with Redis("127.0.0.1", services.redis.port) as redis:
            redis.config_set("requirepass", PASSWORD)

        def using(credentials):
            url = f"postgres://{credentials}@127.0.0.1:{services.postgres.port}/parley"
            return fresh_environment(tmp_path) | {"DATABASE_URL": url}

        with_redis = {"REDIS_URL": f"redis://:{PASSWORD}@127.0.0.1:{services.redis.port}"}
        for env in (
            using(f"postgres:{PASSWORD}"),
            using(f"postgres:{quote(PASSWORD, safe='')}") | with_redis,
            using("postgres") | {"PGPASSWORD": PASSWORD},
        ):
            with serving(tmp_path, env) as server:
                assert eventually(lambda: Session(server).get("/health/").status_code == 200)
        line = refusal(execute(using(f"postgres:{PASSWORD}x"), *RUN))
        assert ("password authentication failed" in line, "hunter2" in line) == (True, False)
