"""`run --model`: finding a model, downloading it, and stopping its server."""

import hashlib
import json
import re
import signal
import sqlite3
import sys
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from games.agents.local import programs, sources
from games.agents.local.sources import CannotStart
from games.agents.prompting.prompts import Prompt
from games.agents.providers import openai_sdk
from games.models import LanguageModel
from games.play.series.memory import MOST_NOTES
from games.rules.auction.setup import MAX_ITEMS
from games.rules.reader.structured import schema_of
from games.rules.referee import Referee
from tests.load.cluster import is_listening
from tests.server.installation import RUN, execute, fresh_environment, manage, migrated_environment, serving
from tests.support.local_servers import served_by
from tests.support.matches import TRADE_DEAL
from tests.support.model_server import Answer
from tests.support.real_models import smollm2
from tests.support.running import run
from tests.support.server import eventually

EACH = "11 Wheat, 22 Wood, 33 Sheep, 44 Brick, 55 Ore"


def stored_models(folder):
    with closing(sqlite3.connect(folder / "data" / "parley.sqlite3")) as database:
        return database.execute("SELECT name, access, base_url, context_tokens FROM games_languagemodel").fetchall()


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("My Models", ("tiny-Q4_K_M", "tiny-Q4_K_M.gguf", "")),
        ("My Models/tiny-F16.GGUF", ("tiny-F16", "tiny-F16.GGUF", "")),
        ("parts", ("big-Q8_0", "big-Q8_0-00001-of-00002.gguf", "")),
        ("maker/Tiny-GGUF", ("Tiny", None, "maker/Tiny-GGUF")),
        ("https://huggingface.co/maker/Tiny-GGUF/", ("Tiny", None, "maker/Tiny-GGUF")),
        ("hf.co/maker/Tiny-GGUF:q8_0", ("Tiny Q8_0", None, "maker/Tiny-GGUF")),
        ("Tiny:1b", ("tiny:1b", None, "")),
    ],
)
def test_what_a_name_means(tmp_path, typed, expected):
    sizes = ["My Models/tiny-F16.GGUF", "My Models/tiny-Q4_K_M.gguf", "My Models/mmproj-Q4_K_M.gguf"]
    for name in (*sizes, *(f"parts/big-Q8_0-0000{part}-of-00002.gguf" for part in (1, 2))):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(b"GGUF")
    source = sources.named(typed, tmp_path)
    assert (source.title, source.file and source.file.name, source.repository) == expected


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("absent.gguf", "Cannot read"),
        ("page.gguf", "is not a GGUF model"),
        ("empty", "holds no .gguf file"),
        ("", "takes a .gguf file"),
        ("two words", "takes a .gguf file"),
        ("https://example.org/maker/model", "takes a .gguf file"),
    ],
)
def test_what_is_no_model_is_refused_with_the_cause(tmp_path, typed, cause):
    (tmp_path / "page.gguf").write_text("<html>")
    (tmp_path / "empty").mkdir()
    with pytest.raises(CannotStart, match=cause):
        sources.named(typed, tmp_path)


def test_with_neither_program_two_lines_say_how_to_get_one(tmp_path):
    done = manage(migrated_environment(tmp_path) | {"PATH": str(tmp_path)}, "run", "--port", "0", "--model", "tiny")
    assert (done.returncode, len(done.stderr.splitlines()), "ollama.com" in done.stderr) == (1, 2, True)


def test_a_download_shows_its_progress_and_is_not_made_again(tmp_path, model_server):
    content, commit = "GGUF" + "x" * 5000, "1" * 40
    headers = {"X-Repo-Commit": commit, "ETag": hashlib.sha256(content.encode()).hexdigest()}
    files = [{"type": "file", "path": name, "size": 5004, "oid": commit} for name in ("t-Q8_0.gguf", "t-Q4_K_M.gguf")]
    model_server.pages = {
        "/api/models/maker/t/tree/main": files,
        "/maker/t/resolve/main/t-Q4_K_M.gguf": Answer(content, headers=headers),
    }
    hub = {"HF_ENDPOINT": model_server.url.removesuffix("/v1"), "HF_HOME": str(tmp_path), "TQDM_POSITION": "-1"}
    code = "from games.agents.local.sources import *; print(file_of(named({!r}, Path('.'))).read_text())"

    def fetch(name):
        return execute(fresh_environment(tmp_path) | hub, sys.executable, "-c", code.format(name))

    first = fetch("maker/t")
    assert (first.stdout.strip(), bool(re.search(r"t-Q4_K_M.gguf.*100%", first.stderr))) == (content, True), (
        first.stderr
    )
    asked = len(model_server.looked_up)
    assert (fetch("maker/t").stdout.strip(), len(model_server.looked_up)) == (content, asked)
    assert "It has: t-Q4_K_M.gguf, t-Q8_0.gguf" in fetch("maker/t:Q2").stderr
    assert "did not give maker/typo (404)" in fetch("maker/typo").stderr


def test_ollamas_download_shows_its_progress_or_its_error(model_server, capsys):
    steps = [{"status": "manifest"}, *({"digest": "a", "total": 2000, "completed": done} for done in (0, 2000))]
    root = model_server.url.removesuffix("/v1")
    model_server.pages = {"/api/pull": "\n".join(map(json.dumps, steps))}
    programs._pull(root, "tiny")
    assert "Downloading tiny: 100%" in capsys.readouterr().err
    model_server.pages = {"/api/pull": {"error": "file does not exist"}}
    with pytest.raises(CannotStart, match="could not download tiny: file does not exist"):
        programs._pull(root, "tiny")


@pytest.mark.real_model
def test_a_damaged_file_is_reported_in_the_programs_words(tmp_path):
    (tmp_path / "cut.gguf").write_bytes(smollm2("135M").read_bytes()[:5_000_000])
    done = manage(migrated_environment(tmp_path), "run", "--port", "0", "--model", tmp_path / "cut.gguf")
    assert (done.returncode, "llama-server stopped" in done.stderr, "model.log" in done.stderr) == (1, True, True)


@pytest.mark.real_model
def test_the_model_stops_with_the_server_however_that_ends_and_keeps_one_row(tmp_path):
    env = migrated_environment(tmp_path)
    for ending, access_afterwards in ((signal.SIGTERM, "nobody"), (signal.SIGKILL, "everyone")):
        with serving(tmp_path, env, [*RUN, "--model", smollm2("135M")]) as server:
            ((name, access, url, context),) = stored_models(tmp_path)
            port = urlsplit(url).port
            assert (name, access, context, is_listening(port)) == ("SmolLM2-135M-Instruct-Q8_0", "everyone", 8192, True)
            server.process.send_signal(ending)
            server.process.wait()
            eventually(lambda port=port: not is_listening(port))
        assert stored_models(tmp_path)[0][1] == access_afterwards
    with serving(tmp_path, env):
        assert stored_models(tmp_path)[0][1] == "nobody"


def largest_schemas():
    """Of each phase of each game, with notes, at the limits of its options."""
    many = dict.fromkeys(TRADE_DEAL["values"][0], 9876)
    sale = {"num_items": MAX_ITEMS, "starting_capital": 987_654}
    for variant, seats, options, deal, before in (
        ("Negotiation-v0", 2, {}, TRADE_DEAL | {"quantities": [many] * 2}, [f"[Offer: {EACH} -> 1 Ore]"]),
        ("BlindAuction-v0", 15, sale, None, []),
        ("BlindAuction-v0", 15, sale | {"conversation_rounds": 0}, None, []),
        ("CharacterConclave-v0-extreme", 15, {}, None, []),
        ("CharacterConclave-v0", 15, {}, None, [""] * 15),
    ):
        referee = Referee.of(variant, options)
        position = referee.start(seats, deal or referee.deal(seats, 1))
        for move in before:
            position = referee.play_text(position, referee.waiting(position)[0], move).position
        view = referee.view(position, referee.waiting(position)[0]).game
        yield schema_of(referee.game, view, is_last_try=True, notes=MOST_NOTES)


@pytest.mark.real_model
@pytest.mark.parametrize("program", ["llama-server", "ollama"])
def test_both_programs_compile_the_largest_schemas(tmp_path, monkeypatch, program):
    with served_by(program, tmp_path, monkeypatch) as served:
        model = LanguageModel(**vars(served), token_limit=4)
        for schema in largest_schemas():
            body = openai_sdk.request_body(model, Prompt("Hello", schema=schema))
            reply = run(openai_sdk.send(model, "", body))
            # llama.cpp's grammar lets a code fence come first.
            assert (reply.outcome, reply.text.lstrip().startswith(("{", "`"))) == ("cut", True), reply.error
