"""Environment variables, as people type them."""

import json
import subprocess
import sys
from urllib.parse import quote

import pytest
from redis.connection import parse_url

from config import environment
from tests.server.installation import DAPHNE, execute, fresh_environment, manage, refusal
from tests.support.server import ROOT

PRINT_SETTINGS = (
    "import json; from config import settings; "
    "print(json.dumps({name: value for name, value in vars(settings).items() if name.isupper()}, default=str))"
)
PASSWORDS = [
    "a#b",
    "a/b",
    "a@b",
    "a?b",
    "100%",
    "p%abc",
    "12/ab",
    "12#ab",
    "12?a=b",
    "a@b/c",
    "a@b?c=d",
    "[x]:%41#@/?é",
]


@pytest.fixture
def env(tmp_path):
    return fresh_environment(tmp_path)


def settings_with(env):
    result = execute(env, sys.executable, "-c", PRINT_SETTINGS)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout) | {"warnings": result.stderr}


@pytest.mark.parametrize("blank", ["", "  ", '""'])
def test_blank_is_unset(env, blank):
    names = "PARLEY_URL DATABASE_URL REDIS_URL EMAIL_URL PARLEY_AGENTS PARLEY_BOT_PAUSE PARLEY_LOG_LEVEL PARLEY_DEBUG"
    blanked, unset = settings_with(env | dict.fromkeys(names.split(), blank)), settings_with(env)
    assert blanked.pop("LOGGING")["loggers"]["games"] == unset.pop("LOGGING")["loggers"]["games"]
    assert blanked == unset


@pytest.mark.parametrize("wrapping", [" {} \r", '"{}"', " '{}' "])
def test_padding_and_quotes_are_dropped(env, wrapping):
    typed = {
        "PARLEY_DATA_DIR": env["PARLEY_DATA_DIR"],
        "PARLEY_URL": "HTTPS://Parley.Example.org:443/",
        "DATABASE_URL": "Postgres://u@localhost/parley",
        "REDIS_URL": "REDIS://localhost",
        "EMAIL_URL": "SMTP://localhost:25",
        "PARLEY_AGENTS": "Workers",
        "PARLEY_BOT_PAUSE": "2",
        "PARLEY_LOG_LEVEL": "warn",
        "PARLEY_DEBUG": "True",
        "PARLEY_SECRET_KEY": "key",
    }
    found = settings_with(env | {name: wrapping.format(value) for name, value in typed.items()})
    expected = {
        "DATA_DIR": env["PARLEY_DATA_DIR"],
        "PUBLIC_ORIGIN": "https://parley.example.org",
        "REDIS_URL": "redis://localhost",
        "EMAIL_PORT": 25,
        "WEB_PLAYS_AGENTS": False,
        "BOT_PAUSE_SECONDS": 2,
        "DEBUG": True,
        "SECRET_KEY": wrapping.format("key"),
        "warnings": "",
    }
    assert {name: found[name] for name in expected} == expected
    assert (found["DATABASES"]["default"]["NAME"], found["ALLOWED_HOSTS"][-1]) == ("parley", "parley.example.org")


def test_an_unknown_word_warns_and_keeps_the_default(env):
    found = settings_with(env | {"PARLEY_DEBUG": "maybe", "PARLEY_AGENTS": "worker"})
    assert (found["DEBUG"], found["WEB_PLAYS_AGENTS"]) == (False, True)
    assert [line.split()[0] for line in found["warnings"].splitlines()] == ["PARLEY_DEBUG", "PARLEY_AGENTS"]


def test_a_padded_folder_that_is_in_use_is_kept(env, tmp_path):
    (folder := tmp_path / "data ").mkdir()
    (folder / "secret_key").write_text("old")
    assert settings_with(env | {"PARLEY_DATA_DIR": str(folder)})["SECRET_KEY"] == "old"


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("DATABASE_URL", "mysql://u:hunter2@localhost/x", "must start with postgres://"),
        ("DATABASE_URL", "postgres://u:hunter2@localhost:port/x", "bad host or port"),
        ("DATABASE_URL", "postgres://u:hunter2#@localhost:port/x", "bad host or port"),
        ("DATABASE_URL", "postgres://u:hunter2/x", "bad host or port"),
        ("DATABASE_URL", "postgres://u:hunter2@localhost", "database's name"),
        ("REDIS_URL", "localhost:6379", "must start with redis://"),
        ("REDIS_URL", "redis://:hunter2@localhost:99999", "bad host or port"),
        ("REDIS_URL", "redis://:hunter2@localhost?colour=red", "unknown option"),
        ("EMAIL_URL", "smtp://u:hunter2@localhost", "needs PARLEY_URL"),
        ("PARLEY_URL", "parley.example.org", "must start with http://"),
        ("PARLEY_URL", "https://", "needs one host name"),
        ("PARLEY_URL", "https://https://example.org", "needs one host name"),
        ("PARLEY_URL", "https://a.example.org, b.example.org", "needs one host name"),
        ("PARLEY_URL", "http://[::1", "bad host or port"),
        ("PARLEY_BOT_PAUSE", "2s", "number of seconds"),
        ("PARLEY_BOT_PAUSE", "nan", "number of seconds"),
        ("PARLEY_LOG_LEVEL", "loud", "must be DEBUG"),
        ("PARLEY_DATA_DIR", str(ROOT / "manage.py"), "is a file"),
        ("PARLEY_DATA_DIR", "~nobody-of-this-name/data", "home directory"),
    ],
)
def test_a_bad_variable_is_named(env, name, value, cause):
    line = refusal(manage(env | {name: value}, "run"))
    assert (line.startswith(name), cause in line, "hunter2" in line) == (True, True, False), line


def test_plain_daphne_names_it_too(env):
    assert "PARLEY_BOT_PAUSE" in refusal(execute(env | {"PARLEY_BOT_PAUSE": "slow"}, *DAPHNE))


@pytest.mark.parametrize(("content", "cause"), [(b"\n", "is empty"), ("key".encode("utf-16"), "is not UTF-8")])
def test_an_unusable_key_is_named_and_left(env, tmp_path, content, cause):
    (tmp_path / "data").mkdir()
    (key := tmp_path / "data" / "secret_key").write_bytes(content)
    assert f"{key} {cause}" in refusal(manage(env, "run"))
    assert key.read_bytes() == content


def test_processes_that_start_together_share_one_private_key(env, tmp_path):
    command = [sys.executable, "-c", PRINT_SETTINGS]
    processes = [subprocess.Popen(command, cwd=ROOT, env=env, stdout=subprocess.PIPE) for _ in range(4)]
    key = tmp_path / "data" / "secret_key"
    assert {json.loads(process.communicate()[0])["SECRET_KEY"] for process in processes} == {key.read_text()}
    assert key.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("is_encoded", [False, True])
@pytest.mark.parametrize("password", PASSWORDS)
def test_any_password_leaves_the_rest_of_its_url_alone(monkeypatch, tmp_path, password, is_encoded):
    typed = quote(password, safe="") if is_encoded else password
    monkeypatch.setenv("DATABASE_URL", f"postgres://u:{typed}@db:5433/parley?application_name=a@b")
    monkeypatch.setenv("REDIS_URL", f"redis://:{typed}@cache:6380/2")
    monkeypatch.setenv("EMAIL_URL", f"smtp://me@example.org:{typed}@mail:25?from=you@example.org")
    monkeypatch.setenv("PARLEY_URL", "https://example.org")
    database, mail = environment.database(tmp_path), environment.email()
    assert [database[key] for key in ("PASSWORD", "HOST", "PORT", "NAME")] == [password, "db", 5433, "parley"]
    assert parse_url(environment.redis_url()) == {"password": password, "host": "cache", "port": 6380, "db": 2}
    names = ("EMAIL_HOST_USER", "EMAIL_HOST_PASSWORD", "EMAIL_HOST", "DEFAULT_FROM_EMAIL")
    assert [mail[name] for name in names] == ["me@example.org", password, "mail", "you@example.org"]


@pytest.mark.parametrize(
    ("url", "host", "name"),
    [
        ("postgres:///parley?host=/run/postgresql", "", "parley"),
        ("postgres://%2Frun%2Fpostgresql/parley", "/run/postgresql", "parley"),
        ("postgres://db:5432/parley?user=me@cloud", "db", "parley"),
        ("postgres://u:p@db/our@data", "db", "our@data"),
        ("postgres://u:p@[::1]:5432/parley", "::1", "parley"),
        ("postgres://?service=parley", "", ""),
    ],
)
def test_unusual_database_urls_keep_their_meaning(monkeypatch, tmp_path, url, host, name):
    monkeypatch.setenv("DATABASE_URL", url)
    database = environment.database(tmp_path)
    assert (database["HOST"], database["NAME"]) == (host, name)


@pytest.mark.parametrize("url", ["unix:///run/redis@1/socket?db=1", "unix://:pw@/run/redis@1/socket", "rediss://cache"])
def test_unusual_redis_urls_keep_their_meaning(monkeypatch, url):
    monkeypatch.setenv("REDIS_URL", url)
    assert environment.redis_url() == url
