import csv
import io
import json
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from games.models import Codebook, Match, Message, ModelCall, Move, Player
from games.play import control
from games.play.afterwards import guessing
from games.research.archive import csv_text, csv_zip, records
from games.research.coding import labels
from tests.support.http import Session
from tests.support.matches import BOT, auction, conclave, negotiation, play_out, say, submit

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
AWKWARD = ['=HYPERLINK("x")', 'a, "b"\nc 🙂 \u2028é', "-1+1", "'quoted", "@x", "NA"]


@pytest.fixture
def stored(ann, ben, model):
    talk = negotiation(ann, ben, turns=8)
    for turn, text in enumerate(AWKWARD):
        submit(talk, (ann, ben)[turn % 2], say_all=text)
    play_out(talk)
    sale = auction(model, BOT, ann)
    say(sale, 0, "[Whisper 9: x]")
    say(sale, 0, "<think>plan</think>[Whisper 2: psst] [Bid 0: 1]")
    ModelCall.objects.create(
        model=model, match=sale, player=sale.players.get(seat=0), request={"a": 1}, outcome="ok", cost="0.25"
    )
    play_out(sale)
    blind = play_out(conclave(ann, BOT, BOT, is_blind=True))
    guessing.record_guesses(blind.pk, ann, {blind.players.filter(kind="bot")[0].seat: (True, 70)})
    aborted = negotiation(BOT, BOT)
    say(aborted, 0, "[Offer: 1 Ore -> 1 Wood]")
    control.abort(aborted.pk)
    negotiation(ann, BOT)
    book, message = Codebook.objects.get(), Message.objects.order_by("pk")[1]
    labels.label(message.pk, book, "person-1", book.codes.all()[:2], note="why")
    labels.label(message.pk, book, "Sage", [], by_model=True)


def export(path, **options):
    call_command("export", out=path, **options)
    return path.read_bytes()


def tables(data):
    archive = ZipFile(io.BytesIO(data))
    return {
        name.removesuffix(".csv"): list(csv.DictReader(io.TextIOWrapper(archive.open(name), "utf-8-sig", newline="")))
        for name in archive.namelist()
        if name.endswith(".csv")
    }


def forget_everything():
    Match.objects.all().delete()
    Codebook.objects.all().delete()


def test_a_round_trip_loses_nothing_and_happens_once(stored, tmp_path):
    first, first_tables = export(tmp_path / "a"), tables(export(tmp_path / "a.zip", format="csv"))
    assert len(first.decode().splitlines()) == 4
    forget_everything()
    for _ in range(2):
        call_command("import_matches", tmp_path / "a")
    assert [json.loads(line) for line in export(tmp_path / "b").splitlines()] == [
        json.loads(line) for line in first.splitlines()
    ]
    assert tables(export(tmp_path / "b.zip", format="csv")) == first_tables
    call_command("verify")
    call_command("verify", tmp_path / "b")


def test_exports_are_pseudonymous_and_open_no_page(stored, tmp_path):
    keys = [key for pair in Match.objects.values_list("key", "invite") for key in pair]
    for text in (export(tmp_path / "a").decode(), str(tables(export(tmp_path / "z", format="csv")))):
        assert [secret for secret in ('"ann"', "'ann'", "example.org", *keys) if secret in text] == []
    seats = [player for line in export(tmp_path / "a").splitlines() for player in json.loads(line)["players"]]
    assert len({player["name"] for player in seats if player["kind"] == "person"}) == 2
    assert b'"ann"' in export(tmp_path / "a", real_names=True)


def test_the_tables_keep_text_whole_and_inert(stored, tmp_path):
    found = tables(export(tmp_path / "a.zip", format="csv"))
    texts = [row["text"] for row in found["messages"][: len(AWKWARD)]]
    assert [text.removeprefix("'") for text in texts] == AWKWARD
    assert not any(text.startswith(tuple("=+-@")) for text in texts)
    for row in found.pop("row_counts"):
        assert len(found[row["table"]]) == int(row["rows"])
    described = {(row["table"], row["column"]) for row in found.pop("dictionary") if row["description"]}
    assert {(name, column) for name, rows in found.items() for row in rows for column in row} <= described
    assert [(row["code"], row["message"]) for row in found["labels"]] == [("bluff", "1"), ("true disclosure", "1")]
    assert [row["labelled_by"] for row in found["model_labels"]] == ["model-labelled"]
    assert csv_text.lines([(-5, "\n =1")]) == b"""-5,"'\n =1"\r\n"""
    assert len(csv_text.lines([["🙂" * 20_000]]).decode().encode("utf-16-le")) // 2 < 32_767


def test_an_import_leaves_the_rows_that_play_did(stored, tmp_path):
    # Long enough to be stored in steps, with offers that are answered in the next.
    for turns in (10, 41):
        play_out(negotiation(BOT, BOT, turns=turns), "random")
        play_out(negotiation(BOT, BOT, turns=turns))
    control.abort(negotiation(BOT, BOT).pk)
    played = tables(export(tmp_path / "a.zip", format="csv"))
    assert {row["status"] for row in played["offers"]} == {"accepted", "denied", "lapsed"}
    export(tmp_path / "a")
    forget_everything()
    call_command("import_matches", tmp_path / "a")
    imported = tables(export(tmp_path / "b.zip", format="csv"))
    for name in ("matches", "moves", "messages", "offers", "resources", "items", "bids", "votes", "measures"):
        assert imported[name] == played[name]


def test_the_tables_do_not_depend_on_how_matches_are_batched(stored, tmp_path, monkeypatch):
    together = tables(export(tmp_path / "a", format="csv"))
    monkeypatch.setattr(records, "_MOVES_PER_BATCH", 1)
    monkeypatch.setattr(csv_zip, "_MOST_BATCHES", 3)
    monkeypatch.setattr(csv_zip, "_ROWS_AT_ONCE", 2)
    assert tables(export(tmp_path / "b", format="csv")) == together
    times = [f"{time:%Y-%m-%dT%H:%M:%S.%fZ}" for time in Move.objects.order_by("pk").values_list("asked_at", flat=True)]
    assert [row["asked_at"] for row in together["moves"]] == times


@pytest.mark.parametrize(
    "resave",
    [
        lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n\r\n"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\n  \n" + data.rstrip() + b"\n\xef\xbb\xbf" + data,
    ],
)
def test_a_resaved_file_is_read_the_same(stored, tmp_path, resave):
    (tmp_path / "b").write_bytes(resave(export(tmp_path / "a")))
    forget_everything()
    call_command("import_matches", tmp_path / "b")
    assert Match.objects.count() == 4
    assert Message.objects.order_by("pk")[1].text == AWKWARD[1]


def changed(path, value):
    def change(line):
        record = place = json.loads(line)
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        for key in parents:
            place = place[key]
        place[last] = value
        return json.dumps(record).encode()

    return change


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda line: line[:-30], "not JSON"),
        (lambda line: b"[]", "not a Parley match"),
        (lambda line: line.replace(b"psst", b"ps\xe9t"), "not UTF-8"),
        (changed("version", 2), "format version 2"),
        (changed("moves.0.raw_text", "\x00"), "NUL"),
        (changed("moves.0.raw_text", "\ud83d"), "lone surrogate"),
        (changed("moves.0.author", "ghost"), "moves.0.author"),
        (changed("variant", "Go"), "Unknown variant"),
        (changed("players.0.score", 1), "scores recorded as"),
        (changed("moves.1.action", {"messages": [{"text": "other", "to": 2}]}), "move 2 does not lead to"),
        (changed("moves.1.action", 7), "move 2 cannot be played"),
        (changed("moves.2.seat", 9), "move 3 is missing or out of order"),
        (changed("moves", []), "do not end it"),
        (changed("calls.0.seat", 9), "names a seat"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_stored(stored, tmp_path, damage, cause):
    lines = export(tmp_path / "a").splitlines()
    (tmp_path / "a").write_bytes(b"\n".join([lines[0], b"", damage(lines[1]), *lines[2:]]))
    forget_everything()
    with pytest.raises(CommandError, match=f"Line 3: .*{cause}.* Nothing was stored"):
        call_command("import_matches", tmp_path / "a")
    assert not Match.objects.exists()


def test_verify_names_a_match_whose_result_differs(stored, tmp_path, capsys):
    match = Match.objects.get(game="auction")
    Player.objects.filter(match=match, seat=1).update(reward=5)
    export(tmp_path / "a")
    for arguments in ([], [tmp_path / "a"]):
        with pytest.raises(CommandError, match=r"1 of \d matches differ"):
            call_command("verify", *arguments)
        assert f"Match {match.uid}: rewards recorded as" in capsys.readouterr().out
    with pytest.raises(CommandError, match="Cannot read"):
        call_command("verify", tmp_path / "absent")
    (tmp_path / "a").write_text("\n")
    with pytest.raises(CommandError, match="holds no match"):
        call_command("verify", tmp_path / "a")


@pytest.mark.django_db(transaction=True)
def test_the_admin_streams_a_filter_or_a_selection(stored, server, researcher):
    browser = Session(server, researcher)
    response = browser.get("/admin/games/match/export/jsonl/?game=negotiation")
    assert (len(response.content.splitlines()), response.headers["Transfer-Encoding"]) == (2, "chunked")
    selection = {"action": "export_csv", "_selected_action": Match.objects.get(game="auction").pk}
    assert [row["game"] for row in tables(browser.post("/admin/games/match/", selection).content)["matches"]] == [
        "auction"
    ]


def test_demo_fills_an_empty_installation_once(client):
    for _ in range(2):
        call_command("demo")
    assert Match.objects.filter(status="finished").count() == 24
    assert "I agree" in client.get("/s/demo/").text
