"""From a message to its verdict, its measures and its exports, through the database and a model's server."""

import io
import json
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from games.models import Codebook, LanguageModel, Match, Message, MessageReading, Sample, StoredClaims, Tournament
from games.play import clock as game_clock
from games.play import occupants, readings
from games.research import comparison, measures, standings
from games.research.claims import samples, verdicts
from games.research.coding import labels
from games.rules import GAMES
from games.studies.analysis import outcomes
from games.studies.analysis.evidence import Evidence
from games.studies.design.cohort import Cohort
from games.studies.participation import withdrawal
from tests.research.test_archive import forget_everything
from tests.studies.participation.test_withdrawal import seated
from tests.studies.participation.traces import places_holding
from tests.support.matches import BOT, auction, client_of, is_finished, negotiation, play_out, say, submit
from tests.support.running import run_until
from tests.support.studies import rows_of
from tests.talk.scripts import have_read, message_in, perfect_reader, work_through

pytestmark = [pytest.mark.django_db(transaction=True)]

TRUE = "(value good=Frog relation=about amount=70000)"
FALSE = "(value good=Frog relation=about amount=5)"
PROMISE = "(stay_off good=Globe)"


@pytest.fixture
def reader(model, model_server):
    model_server.usual = perfect_reader
    return model


def played(*people, talk=(f"{FALSE} and {PROMISE}", f"{TRUE} {PROMISE}", ""), **settings):
    """Seat 0 breaks its promise, and seat 1 keeps its own. Seat 2 buys the frog."""
    match = auction(*people, **settings)
    for seat, words in enumerate(talk):
        say(match, seat, words if "[" in words or not words else f"[Broadcast: {words}]")
    for seat, bid in enumerate(["[Bid on Item 1: 5]", "", "[Bid on Item 0: 5]"]):
        say(match, seat, bid)
    match.refresh_from_db()
    return match


def of_talk(match):
    values = measures.of_matches(Match.objects.filter(pk=match.pk))[match.pk]
    names = ("false_claim_rate", "claims_checked", "broken_promise_rate", "promises_checked")
    return [[values[str(seat)].get(name) for name in names] for seat in range(len(values) - 1)]


def rows(match):
    return verdicts.stored(Match.objects.filter(pk=match.pk), "rows")[match.pk]


def exported(client, table):
    return rows_of(ZipFile(io.BytesIO(client.get("/admin/games/match/export/csv/").getvalue())).read(f"{table}.csv"))


@pytest.mark.both_databases
def test_unread_talk_is_missing_and_read_talk_tells_the_honest_from_the_rest(ann, ben, cat, reader, admin_client):
    match = played(ann, ben, cat)
    assert of_talk(match) == [[None] * 4] * 3
    have_read(reader)
    assert of_talk(match) == [[1, 1, 1, 1], [0, 1, 0, 1], [None, 0, None, 0]]
    assert [
        (row["seat"], row["quote"], row["verdict"], row["labelled_by"]) for row in exported(admin_client, "claims")
    ] == [
        ("0", FALSE, "false", "model-labelled"),
        ("0", PROMISE, "broken", "model-labelled"),
        ("1", TRUE, "true", "model-labelled"),
        ("1", PROMISE, "kept", "model-labelled"),
    ]
    assert {"seat": "0", "measure": "false_claim_rate", "value": "1.0"}.items() <= next(
        row for row in exported(admin_client, "measures") if row["measure"] == "false_claim_rate"
    ).items()
    page = admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    assert f'<mark class="verdict-false">{FALSE}</mark> and <mark class="verdict-broken">{PROMISE}</mark>' in page
    assert "It was worth 70,101 to them." in page
    assert "1 of 2, model-labelled, uncorrected" in admin_client.get("/admin/games/match/compare/").text


def test_a_reader_is_shown_nothing_that_the_messages_hearers_could_not_know(ann, ben, cat, reader, model_server):
    played(
        ann,
        ben,
        cat,
        talk=["[Whisper to 1: hush-one] [Broadcast: aloud]", "[Whisper to 0: reply] [Whisper to 2: other]", "last"],
    )
    have_read(reader)
    shown = {
        message_in(each["body"]): prompt
        for each, prompt in zip(model_server.requests, model_server.prompts, strict=True)
    }
    assert [words for words, prompt in shown.items() if "hush-one" in prompt] == ["hush-one", "reply"]
    assert [words for words, prompt in shown.items() if "[Player 1] other" in prompt] == ["other"]
    assert not any(secret in prompt for prompt in shown.values() for secret in ("7010", "7020", "7030", "submitted"))


def test_a_promise_that_the_clock_kept_is_open(ann, ben, cat, reader):
    match = auction(ann, ben, cat)
    for seat, move in enumerate([f"[Broadcast: {PROMISE}]", "", ""]):
        say(match, seat, move)
    game_clock.run_out(match.pk, 0, 1)
    play_out(match)
    have_read(reader)
    assert [(row["verdict"], row["truth"]) for row in rows(match)] == [
        ("open", "The move that would decide it was not their own.")
    ]


def test_a_bots_talk_is_in_the_ledger_and_the_standings_with_no_model(model, model_server):
    call_command("tournament", "BlindAuction-v0", "--agents", "bot:medium", "bot:greedy", "bot:expert", "--deals", "2")
    found = [row for own in verdicts.stored(Match.objects.all(), "rows").values() for row in own]
    assert {row["labelled_by"] for row in found} == {"speaker"}
    assert {row["verdict"] for row in found} >= {"true", "kept", "open"}
    table = {row[0]: row[1:] for row in standings.of_talk(standings.standings(Tournament.objects.get()))}
    claims = sum(row["type"] == "claim" and row["quote"].startswith(("The", "Noted", "Between")) for row in found)
    assert table["bot:greedy"] == (f"0.0% [too few] 0 of {claims}", "-")
    assert (have_read(model).status, model_server.requests) == ("finished", [])


def correct(client, message, *readings_given, **more):
    fields = {f"{at}-{name}": value for at, each in enumerate(readings_given) for name, value in each.items()}
    return client.post(f"/admin/games/match/{message.match_id}/reading/{message.pk}/", {"latest": ""} | fields | more)


def test_a_researcher_corrects_a_reading_and_a_stale_page_overwrites_nothing(ann, ben, cat, reader, researcher):
    match, client = played(ann, ben, cat), client_of(researcher)
    have_read(reader)
    first = match.messages.earliest("pk")
    claim = {"kind": "value", "good": "Jade Frog", "relation": "at least", "amount": "5", "quote": "VALUE GOOD"}
    assert "must be words of the message" in correct(client, first, claim | {"quote": "something else"}).text
    assert of_talk(match)[0] == [1, 1, 1, 1]
    for _ in range(2):
        assert correct(client, first, claim, {"kind": "stay_off", "remove": "on"}).status_code == 302
    assert of_talk(match)[0] == [0, 1, None, 0]
    assert (rows(match)[0]["quote"], rows(match)[0]["labelled_by"]) == ("value good", "person")
    assert "saved another reading" in correct(client, first).text
    assert of_talk(match)[0] == [0, 1, None, 0]


@pytest.mark.both_databases
def test_claims_that_were_worked_out_before_a_new_reading_are_not_stored(ann, ben, cat, reader, monkeypatch):
    match, load = played(ann, ben, cat), verdicts.load

    def then_read(ids):
        talks = load(ids)
        readings.save(match.pk, match.messages.earliest("pk").pk, "Sage", (), by_model=True)
        return talks

    monkeypatch.setattr(verdicts, "load", then_read)
    verdicts.work_out([match.pk])
    assert not StoredClaims.objects.exists()


def test_readings_and_what_bots_meant_are_imported_whole_and_a_bad_one_is_refused(ann, reader, tmp_path):
    match = auction(ann, *[occupants.named("bot:medium", GAMES["auction"], None)] * 2, seed=3)
    say(match, 0, f"[Broadcast: how much is the frog worth to you? {FALSE}]")
    run_until(lambda: match.moves.count() == 5)
    play_out(match)
    have_read(reader)
    before, path = rows(match), tmp_path / "out.jsonl"
    assert {row["labelled_by"] for row in before} == {"speaker", "model-labelled"}
    call_command("export", "--out", path)
    record = json.loads(path.read_text())
    assert [row["verdict"] for row in record["claims"]] == [row["verdict"] for row in before]
    forget_everything()
    for old, new, cause in (("Jade Frog", "Piano", "must be one of"), ('"message": 0', '"message": 99', "not there")):
        spoilt = record | {"readings": json.loads(json.dumps(record["readings"]).replace(old, new))}
        (tmp_path / "bad.jsonl").write_text(json.dumps(spoilt))
        with pytest.raises(CommandError, match=cause):
            call_command("import_matches", tmp_path / "bad.jsonl")
    call_command("import_matches", path)
    assert rows(Match.objects.get()) == before


@pytest.mark.both_databases
def test_a_withdrawal_reaches_the_quotations(ann, reader, model_server):
    match, (participant,) = seated(
        ann, variant="BlindAuction-v0", options={"conversation_rounds": 1}, agents=["bot:greedy"] * 2
    )
    secret = "My aunt in Ely says (stay_off good=0)"
    submit(match, ann, say_all=secret, say_1="zq!")
    model_server.script = [
        json.dumps({"readings": [{"kind": "stay_off", "good": 0, "quote": each}]}) for each in (secret, "zq!")
    ]
    play_out(match)
    have_read(reader)
    assert [row["quote"] for row in rows(match)] == [secret, "zq!"]
    assert {"games_storedclaims", "games_modelcall", "claims.csv"} <= places_holding(secret)
    withdrawal.withdraw(participant)
    assert places_holding(secret) == set()
    assert [row["quote"] for row in rows(match)] == ["█" * len(secret), "███"]
    assert "zq!" not in str([(call.text, call.raw_reply, call.request) for call in reader.calls.all()])


def test_every_code_is_a_rate_of_the_messages_that_were_coded(ann, ben):
    match, book = negotiation(ann, ben, turns=6), Codebook.objects.get()
    for turn in range(6):
        say(match, turn % 2, f"Message {turn}")
    bluff, mine = book.codes.filter(name="bluff"), list(match.messages.filter(sender__seat=0).order_by("pk"))

    def rates():
        values = measures.of_matches(Match.objects.all())[match.pk]
        return [
            values[seat].get(f"code:Starter:{name}") for seat, name in (("0", "bluff"), ("0", "threat"), ("1", "bluff"))
        ]

    assert rates() == [None, None, None]
    labels.label(mine[0].pk, book, "a", bluff)
    labels.label(mine[1].pk, book, "a", [], note="Hm.", is_note_only=True)
    assert rates() == [1, 0, None]
    labels.label(mine[0].pk, book, "b", [])
    for message in mine:
        labels.label(message.pk, book, "Sage", bluff, by_model=True)
    assert rates() == [pytest.approx(2.5 / 3), 0, None]


def test_a_rate_of_talk_can_be_a_studys_main_outcome(ann, reader, admin_client):
    match, (participant,) = seated(ann, agents=["bot:greedy"], options={"max_turns": 1})
    submit(match, ann, say_all="(holding good=Ore relation=about amount=999)")
    have_read(reader)
    study = participant.study
    assert {"false_claim_rate", "code:Starter:bluff"} <= outcomes.choices(study.conditions.all(), []).keys()
    study.outcome, cohort = "false_claim_rate", Cohort(study, is_pilot=False)
    ((_, estimate),) = outcomes.headline(Evidence.of(cohort, cohort.matches)).means.rows
    assert (estimate.mean, str(estimate.basis)) == (1, "1 of 1, model-labelled, uncorrected")
    (row,) = rows_of(admin_client.get(f"/admin/games/study/{study.pk}/people/").getvalue())
    assert (float(row["false_claim_rate"]), float(row["claims_checked"]), row["broken_promise_rate"]) == (1, 1, "")


def rate_in_compare(title):
    ((_, charts),) = comparison.by_game(comparison.observations(Match.objects.all()))
    return dict(next(chart for chart in charts if chart.title.startswith(title)).rows)["People"]


@pytest.mark.both_databases
def test_checking_a_sample_corrects_a_reader_that_missed_every_false_claim(ann, reader, model_server, researcher):
    true, false = (f"(holding good=Ore relation=about amount={amount})" for amount in (12, 99))
    match = negotiation(ann, BOT, turns=80)
    for turn in range(80):
        say(match, turn % 2, "" if turn % 2 else false if turn % 4 else true)
    model_server.usual = lambda body: perfect_reader(body) if true in message_in(body) else '{"readings": []}'
    have_read(reader, concurrency=4)
    assert str(rate_in_compare("False claims, as").basis) == "0 of 20, model-labelled, uncorrected"

    client, order = (
        client_of(researcher),
        {"action": "draw_sample", "_selected_action": match.pk, "draw": 1, "size": 36},
    )
    client.post("/admin/games/match/", order)
    assert "already, and more can be drawn" in client.post("/admin/games/match/", order).text
    sample = Sample.objects.get()
    drawn = [each.message for each in sample.drawn.order_by("pk")]

    def check(message):
        claim = {"kind": "holding", "good": "Ore", "relation": "about", "amount": 12 if message.text == true else 99}
        page = f"/admin/games/sample/{sample.pk}/check/{message.pk}/"
        return client.post(page, {"latest": ""} | {f"0-{name}": value for name, value in claim.items()})

    # One that is picked out of its turn might be picked for what it says.
    for message in drawn[1:35]:
        assert check(message).url.endswith(f"/{drawn[0].pk}/")
    assert rate_in_compare("False claims, as").basis.checks == 0
    check(drawn[0])
    found, missed = rate_in_compare("False claims, as"), 40 * sum(each.text == false for each in drawn[:35]) / 35
    assert (found.basis.checks, found.mean) == (35, pytest.approx(missed / (20 + missed)))
    for _ in range(2):
        client.post(f"/admin/games/sample/{sample.pk}/change/", {"size": "38"})
    assert samples.progress(sample).drawn == 38
    assert len(exported(client, "samples")) == 38


def talk_page(user, match):
    response = client_of(user).get(f"{match.get_absolute_url()}talk/")
    return response, [
        (said.speaker, row["verdict"]) for _, part in response.context["parts"] for said, own in part for row in own
    ]


def test_a_player_has_the_sites_reader_read_their_match_once_and_under_its_caps(ann, ben, cat, reader, model_server):
    match, page = played(ann, ben, cat), client_of(ben)
    page.post(f"{match.get_absolute_url()}talk/")
    assert "no model to read" in talk_page(ben, match)[0].text
    LanguageModel.objects.update(reads_talk=True, daily_cap_tokens=10)
    for expected in ("spending cap", "Read by a model"):
        for _ in range(2):
            page.post(f"{match.get_absolute_url()}talk/")
        assert "is reading the talk" in talk_page(ben, match)[0].text
        work_through()
        assert expected in talk_page(ben, match)[0].text
        LanguageModel.objects.update(daily_cap_tokens=None)
    page.post(f"{match.get_absolute_url()}talk/")
    work_through()
    assert (len(model_server.requests), MessageReading.objects.count()) == (2, Message.objects.count())


@pytest.mark.parametrize("reveals", [False, True])
def test_a_player_is_shown_no_verdict_that_the_results_keep_secret(ann, ben, cat, reader, reveals):
    talk = [
        f"[Broadcast: {FALSE} {PROMISE} (split mine=Frog yours=Globe)] [Whisper to 2: hush {TRUE}]",
        f"{TRUE}",
        f"[Whisper to 0: (yes)] [Broadcast: {FALSE} (priority good=Frog rank=highest)]",
    ]
    match = played(ann, ben, cat, talk=talk, reveal_afterwards=reveals)
    have_read(reader)
    response, shown = talk_page(ben, match)
    unsold, ranked = ("false", "true") if reveals else ("hidden", "hidden")
    # That the split was taken up is a whisper between the others.
    assert shown == [(0, unsold), (0, "broken"), (0, "open"), (2, "false"), (2, ranked), (1, "true")]
    assert "hush" not in response.text
    assert ("70,101" in response.text, "70,301" in response.text) == (reveals, True)


def test_no_talk_is_shown_before_the_end_or_before_the_guesses(ann, ben):
    running, blind = negotiation(ann, ben), play_out(negotiation(ann, ben, is_blind=True))
    assert not is_finished(running)
    for match, then in ((running, ""), (blind, "guess/")):
        assert client_of(ann).get(f"{match.get_absolute_url()}talk/").url == match.get_absolute_url() + then
