"""What is exported, searched and shown is what was written."""

import csv
import io
import json
import os
import re
import shutil
import subprocess
from zipfile import ZipFile

import pandas
import pytest
from django.core.management import call_command
from django.db import connection
from django.template import Context, Template

from games.models import Match, Message, Study
from games.research import search, standings
from games.research.archive.csv_text import csv_file
from games.research.stats.intervals import Point, mean
from games.studies.design import design_file
from games.studies.participation import withdrawal
from tests.research.test_archive import export
from tests.studies.authoring.test_design_files import load, saved
from tests.support.matches import BOT, negotiation, play_out, submit
from tests.support.server import ROOT
from tests.support.studies import PAIR, SOLO, crowd, make_study, play_all_rounds, rows_of

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]

TEXTS = ["plain", "🙂 smile", "None", "NA", "N/A", 'a, "b"\nc', "Échange 交換", "back\\slash"]


@pytest.fixture
def unpacked(ann, ben, tmp_path):
    match = negotiation(ann, ben, turns=len(TEXTS))
    for turn, text in enumerate(TEXTS):
        submit(match, (ann, ben)[turn % 2], say_all=text)
    ZipFile(io.BytesIO(export(tmp_path / "all.zip", format="csv"))).extractall(tmp_path)
    return re.findall(r"^    (.*)$", (tmp_path / "README.txt").read_text("utf-8"), re.MULTILINE)


def test_the_exports_pandas_line_reads_every_message(unpacked, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(eval(unpacked[0], {"pandas": pandas})["text"]) == TEXTS


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: put Rscript on PATH")
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_the_exports_r_line_reads_every_message(unpacked, tmp_path, locale):
    script = f'd <- {unpacked[1]}; stopifnot(names(d)[1] == "match"); for (t in d$text) cat(utf8ToInt(t), "\\n")'
    (tmp_path / "read.R").write_text(script, "ascii")
    done = subprocess.run(["Rscript", "read.R"], cwd=tmp_path, env=os.environ | {"LC_ALL": locale}, capture_output=True)
    assert (done.stderr, ["".join(chr(int(each)) for each in line.split()) for line in done.stdout.splitlines()]) == (
        b"",
        TEXTS,
    )


def test_the_docs_pandas_lines_keep_a_condition_called_none(admin_client, tmp_path, monkeypatch):
    study = make_study(SOLO | {"name": "None"}, SOLO | {"name": "N/A"}, slug="auctions")
    play_all_rounds(crowd(study, 2))
    (tmp_path / "auctions-people.csv").write_bytes(admin_client.get(f"/admin/games/study/{study.pk}/people/").content)
    monkeypatch.chdir(tmp_path)
    example = re.search(
        r"```python\n(.*?)^ratios", (ROOT / "docs/studies.md").read_text("utf-8"), re.DOTALL | re.MULTILINE
    )
    exec(example[1], names := {})
    assert sorted(names["people"].index) == ["N/A", "None"]


def test_signed_choices_stay_numbers_and_formulas_stay_text():
    numbers, formulas = ["-2", "+1", "0", "-0.5"], ["-1+1", "+1 (agree)", "-2\n=1", " -2", "-２", "-"]
    assert list(pandas.read_csv(io.BytesIO(csv_file(["x"], zip(numbers))))["x"]) == [-2, 1, 0, -0.5]
    written = csv.reader(io.StringIO(csv_file(["x"], zip(formulas)).decode()))
    assert list(written)[1:] == [[f"'{each}"] for each in formulas]


def test_json_lines_has_the_measures_of_the_csv(ann, tmp_path):
    play_out(negotiation(ann, BOT))
    (record,) = map(json.loads, export(tmp_path / "a.jsonl").splitlines())
    rows = rows_of(ZipFile(io.BytesIO(export(tmp_path / "a.zip", format="csv"))).read("measures.csv"))
    flat = {(seat, name): value for seat, own in record["measures"].items() for name, value in own.items()}
    assert ("0", "loss_to_expert") in flat
    assert flat == {(row["seat"] or "match", row["measure"]): float(row["value"]) for row in rows}
    call_command("verify", tmp_path / "a.jsonl")


def test_every_field_of_a_study_is_in_its_file_or_named_as_left_out(admin_client):
    study = make_study(PAIR, id_parameter="workerId")
    text = saved(admin_client, study)
    load(admin_client, text)
    assert list(Study.objects.values_list("id_parameter", flat=True)) == ["workerId"] * 2
    section = (ROOT / "docs/designing.md").read_text("utf-8").partition("| left out |")[2].partition("\n\n")[0]
    left_out = set(re.findall(r"`(\w+)`", section))
    assert {field.name for field in Study._meta.fields} - set(json.loads(text)) == left_out
    assert left_out.isdisjoint(design_file.STUDY_FIELDS)


@pytest.mark.parametrize(
    ("said", "found", "not_found"),
    [
        (
            "I don’t want it",
            ["don't", "DON’T", "“don't want”", "'don't want'", "«\u00a0want it\u00a0»"],
            ["“want don't”"],
        ),
        ("Échange équitable", ["échange", "ECHANGE", "e\u0301change", "„echange equitable“"], ["échanger"]),
        ("ПРИВЕТ, Ёж", ["привет", "еж"], ["пока"]),
        ("Οδός ΚΑΛΉΣ", ["οδος", "ΟΔΟΣ", "καλης"], ["οδοι"]),
        ("Straße, İstanbul, Łódź", ["STRASSE", "istanbul", "lodz"], ["lodge"]),
        ("مَرْحَبًا שָׁלוֹם", ["مرحبا", "שלום"], ["سلام"]),
        ("ｶｷを交換 한국", ["カキ", "交換", "「を交換」", "한국"], ["ガキ", "하"]),
        ("two\nlines — 100% a_b", ['"two lines"', "-", "100%", "a_b", '"two'], ["1%0", "t_o", '\u200b"""']),
    ],
)
def test_search_folds_case_accents_and_quotes(ann, admin_client, said, found, not_found):
    submit(negotiation(ann, BOT), ann, say_all=said)
    for typed in (*found, *not_found):
        counts = {
            admin_client.get(f"/admin/games/{name}/", {"q": typed}).context["cl"].result_count
            for name in ("match", "message")
        }
        assert counts == {int(typed in found)}, typed


def test_search_does_not_find_withdrawn_words():
    people = crowd(make_study(PAIR), 2)
    speaker = next(each for each in people if each.player.seat == 0)
    submit(speaker.player.match, speaker.user, say_all="Ma Stratégie SECRÈTE")
    assert search.having_said(Match.objects.all(), "strategie").exists()
    withdrawal.withdraw(speaker)
    assert not search.having_said(Match.objects.all(), "strategie").exists()


@pytest.mark.services
@pytest.mark.parametrize("typed", ["ÉCHANGE", "Привет"])
def test_postgresql_searches_by_its_index(typed):
    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    assert "message_search" in search.holding(Message.objects.all(), typed).explain()


def test_the_admins_times_name_their_zone(ann, admin_client):
    match = play_out(negotiation(ann, BOT))
    for path in ("match/", "move/", f"move/{match.moves.first().pk}/change/", f"match/{match.pk}/change/"):
        times = re.findall(r"\b\d\d?:\d\d(?![\d:])(.{4})", admin_client.get(f"/admin/games/{path}").text)
        assert set(times) == {" UTC"}, path


@pytest.mark.parametrize("scores", [(786, 786.3), (0.2, 0.3), (-1, 0.9), (-0.04, 0)])
def test_standings_round_a_mean_as_the_charts_do(scores):
    estimate = mean([Point(score, frozenset()) for score in scores], (-1000, 1000))
    table = standings.as_table(standings.Standings([standings.Standing("a", None, estimate, 0, 0, 0)], 1, 0, 0, ()))
    assert table[0][2].split()[0] == Template("{{ mean|floatformat:1 }}").render(Context({"mean": estimate.mean}))
