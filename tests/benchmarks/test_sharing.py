"""A result's folder, and what another lab can do with it."""

import io
import json
import re
import shutil
import zipfile

import pytest
from django.core.management import CommandError, call_command

from games.models import Benchmark, Codebook, LanguageModel, Match, Message, Tournament
from games.research.benchmarks import folders, results, site
from games.research.coding import labels
from tests.benchmarks.orders import BOAST, SHORT, TRADING, boasting, command, ordered, play, result_in
from tests.server.installation import migrated_environment
from tests.support.matches import client_of
from tests.support.model_server import error
from tests.support.server import ROOT
from tests.test_released import is_within

pytestmark = pytest.mark.django_db(transaction=True)


def written(benchmark, folder):
    folders.check_room(folder)
    folders.write(folder, site.files(benchmark, results.of_benchmark(benchmark)))
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in folder.rglob("*.*")}


@pytest.mark.slow
def test_another_lab_verifies_rebuilds_and_adds_its_own_model(model, model_server, tmp_path):
    model_server.usual, ours, theirs = boasting, tmp_path / "ours", tmp_path / "theirs"
    (tmp_path / "suite.toml").write_text(SHORT)
    agents = ["--agents", "Sage", "bot:random", "--prompt", "Sage", "tough", "Be tough.", "--reader", "Sage"]
    command("benchmark", "--suite", str(tmp_path / "suite.toml"), *agents, "--out", str(ours))
    first, calls = result_in(ours), len(model_server.requests)
    assert first["ranking"][0]["overall"]["mean"] >= first["ranking"][-1]["overall"]["mean"]

    (tmp_path / "lab").mkdir()
    lab = migrated_environment(tmp_path / "lab")
    said = command("benchmark", "--from", str(ours), "--out", str(theirs), env=lab)
    assert (f"Verified {first['matches']} matches" in said, "Matches to play: 0 of" in said) == (True, True)
    assert (result_in(theirs), len(model_server.requests)) == (first, calls)
    names = ["--agents", "sage (tough)", "bot:random", "Sage", "--suite", str(ours / "suite.toml")]
    command("benchmark", *names, "--out", str(theirs), env=lab)
    assert result_in(theirs) == first

    # Their own model has the same name as ours.
    own = f"LanguageModel.objects.create(name='Sage', base_url='{model_server.url}', model_id='their-own')"
    command("shell", "-c", f"from games.models import LanguageModel; {own}", env=lab)
    command("benchmark", "--from", str(ours), "--agents", "Sage", "--out", str(theirs), env=lab)
    assert {each["body"]["model"] for each in model_server.requests[calls:]} == {"their-own"}
    wider = result_in(theirs)
    rows, before = ({row["agent"]: row["games"] for row in each["ranking"]} for each in (wider, first))
    assert rows.pop("Sage")[1]["strength"] is None
    assert {name.removesuffix(" (imported)"): games for name, games in rows.items()} == before
    assert [game["is_pooled"] for game in wider["suite"]["games"]] == [True, False]
    assert "It leaves out what not every agent has played: Character Conclave." in (theirs / "index.html").read_text()

    # Back here, it costs nothing and says the same, with the other Sage marked.
    calls = len(model_server.requests)
    command("benchmark", "--from", str(theirs), "--out", str(ours))
    swapped = {"Sage": "Sage (imported)", "Sage (imported)": "Sage"}
    back = {swapped.get(row["agent"], row["agent"]): row["games"] for row in result_in(ours)["ranking"]}
    assert (back, len(model_server.requests)) == ({row["agent"]: row["games"] for row in wider["ranking"]}, calls)


def test_the_folder_stands_alone_and_holds_no_address_key_or_coders_note(model, model_server, tmp_path, monkeypatch):
    monkeypatch.setenv("SAGE_API_KEY", "sk-very-secret")
    LanguageModel.objects.update(key_env="SAGE_API_KEY", system_prompt="<script>alert(1)</script>")
    model_server.script, model_server.usual = [error(500, f"Down at {model_server.url}")], boasting
    benchmark = play(ordered("Sage", "bot:random"))
    labels.label(Message.objects.first().pk, Codebook.objects.get(), "coder", [], by_model=False, note="My own note")
    files = written(benchmark, tmp_path)
    everything = "".join(files.values())
    secrets = (
        "127.0.0.1",
        "sk-very-secret",
        "SAGE_API_KEY",
        "My own note",
        *Match.objects.values_list("key", flat=True),
    )
    assert [secret for secret in secrets if secret in everything] == []
    pages = {name: text for name, text in files.items() if name.endswith(".html")}
    for name, text in pages.items():
        assert "<script" not in text
        assert "<i>" not in text
        for link in set(re.findall(r'(?:href|src)="([^"]*)"', text)) - {"data:,"}:
            assert ((tmp_path / name).parent / link).is_file(), link
    assert sum(name.startswith("matches/") for name in pages) == 6
    assert any(BOAST.replace("<", "&lt;").replace(">", "&gt;") in text for text in pages.values())
    assert [each["settings"].get("model_id") for each in json.loads(files["agents.json"])].count("sage-1") == 1
    call_command("verify", tmp_path / "matches.jsonl")

    (tmp_path / "notes.txt").write_text("Mine")
    fewer = written(play(ordered("bot:random")), tmp_path)
    assert (sum(name.startswith(("matches/", "agents/")) for name in fewer), fewer["notes.txt"]) == (3, "Mine")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("matches.jsonl", '"score":', '"score":1,"was":', "scores recorded as"),
        ("matches.jsonl", '"author":"bot"', '"author":"person"', "not played by one bot or model for each seat"),
        ("results.json", '"version": 1', '"version": 2', "results.json, at version"),
        ("results.json", '"deals"', "deals", "results.json is not JSON"),
        ("agents.json", '"key"', '"clef"', "agents.json, at 0.key"),
        ("suite.toml", "players", "seats", "no such key"),
    ],
)
@pytest.mark.slow
def test_a_damaged_folder_is_refused_with_its_cause(tmp_path, name, old, new, cause):
    (tmp_path / name).write_text(written(play(ordered("bot:random")), tmp_path)[name].replace(old, new), "utf-8")
    Match.objects.all().delete()
    with pytest.raises(CommandError, match=cause):
        call_command("benchmark", "--from", tmp_path, "--estimate")
    assert not Match.objects.exists()


def test_a_folder_that_lacks_matches_is_refused(tmp_path):
    lines = written(play(ordered("bot:random")), tmp_path)["matches.jsonl"].splitlines()
    (tmp_path / "matches.jsonl").write_text(lines[0], "utf-8")
    with pytest.raises(CommandError, match="is incomplete: its result rests on 2 matches"):
        call_command("benchmark", "--from", tmp_path, "--estimate")


def test_an_imported_match_on_another_deal_does_not_stand_in_for_the_suites(tmp_path):
    benchmark = play(ordered("bot:random"))
    lines = written(benchmark, tmp_path)["matches.jsonl"]
    (tmp_path / "matches.jsonl").write_text(re.sub(r'"seed":\d+', '"seed":1', lines, count=1), "utf-8")
    Match.objects.all().delete()
    call_command("import_matches", tmp_path / "matches.jsonl")
    assert results.of_benchmark(benchmark)["matches_missing"] == 1


def test_export_takes_a_tournament_or_a_benchmark(tmp_path):
    first, second = play(ordered("bot:random")), play(ordered("bot:random", deals=2))
    design = {"variant": "Negotiation-v0", "options": {"max_turns": 1}, "players": 2, "deals": 1}
    tournament = Tournament.objects.create(**design, agents=["bot:greedy"])
    play(ordered("bot:random", deals=3))
    for flag, chosen, count in (("--benchmark", first, 2), ("--benchmark", second, 4), ("--tournament", tournament, 1)):
        call_command("export", flag, chosen.pk, "--out", tmp_path / "out.jsonl")
        assert len((tmp_path / "out.jsonl").read_bytes().splitlines()) == count
    call_command("export", "--benchmark", second.pk, "--format", "csv", "--out", tmp_path / "out.zip")
    assert len(zipfile.ZipFile(tmp_path / "out.zip").read("matches.csv").splitlines()) == 5
    with pytest.raises(CommandError, match=f"There is no tournament {first.pk}. Tournaments: {tournament.pk}."):
        call_command("export", "--tournament", first.pk, "--out", tmp_path)


def test_staff_order_publish_and_download_it_and_nobody_sees_it_before(model, model_server, researcher):
    staff, visitor = client_of(researcher), client_of(None)
    order = {"agents": ["Sage", "bot:random"], "suite": TRADING, "concurrency": 8}
    assert "no such key" in staff.post("/admin/games/benchmark/add/", order | {"suite": f"{TRADING}x = 1"}).text
    for _ in range(2):
        page = staff.post("/admin/games/benchmark/add/", order, follow=True)
    assert ("Matches to play: 6 of 6." in page.text, Match.objects.count()) == (True, 0)
    benchmark = Benchmark.objects.latest("pk")

    def press(action):
        return staff.post(
            f"/admin/games/benchmark/{benchmark.pk}/change/", {"concurrency": 8, "_then": action}, follow=True
        )

    assert "is not finished" in press("publish").text
    for each in Benchmark.objects.all():
        play(each)
    assert (len(model_server.requests), visitor.get(f"/benchmarks/{benchmark.pk}/").status_code) == (4, 404)
    assert "Overall is the plain mean" in press("publish").text
    assert f"/benchmarks/{benchmark.pk}/" in visitor.get("/ratings/").text
    assert "Sage" in visitor.get(f"/benchmarks/{benchmark.pk}/").text
    table = Match.objects.get(key=visitor.post(f"/benchmarks/{benchmark.pk}/play/0/").url.split("/")[2])
    assert (sorted(table.players.values_list("kind", flat=True)), table.seed_was_chosen) == (["bot", "person"], False)
    assert visitor.post(f"/benchmarks/{benchmark.pk}/play/1/").status_code == 404
    download = staff.get(f"/admin/games/benchmark/{benchmark.pk}/site/")
    assert "index.html" in zipfile.ZipFile(io.BytesIO(b"".join(download.streaming_content))).namelist()
    press("unpublish")
    assert "/benchmarks/" not in visitor.get("/ratings/").text
    assert "Benchmark 1" not in staff.get("/admin/games/tournament/").text


def test_staff_cannot_resume_one_whose_reader_they_may_not_use(model, researcher):
    benchmark = ordered("bot:random", reader=model, status="paused")
    LanguageModel.objects.update(access="nobody")
    client_of(researcher).post("/admin/games/benchmark/", {"action": "resume", "_selected_action": benchmark.pk})
    assert Benchmark.objects.get().status == "paused"


@pytest.mark.slow
def test_a_released_result_of_real_models_is_rebuilt_with_no_match_played(tmp_path):
    shutil.unpack_archive(ROOT / "tests/released/v5/benchmark.zip", tmp_path / "then")
    assert "Matches to play: 0 of" in command(
        "benchmark", "--from", str(tmp_path / "then"), "--out", str(tmp_path / "now")
    )
    assert is_within(result_in(tmp_path / "then"), result_in(tmp_path / "now"))
