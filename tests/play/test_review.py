"""The review's page, and its loss as a measure."""

import csv
import io
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from copy import deepcopy
from threading import Barrier
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from django.db import connection

from games.models import Match, StoredReview
from games.play import clock
from games.play.afterwards import guessing, reviews
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from games.play.lobby import seating
from games.play.occupants import Occupant
from games.play.storage.pacing import Pace
from games.research import measures
from games.rules import GAMES
from tests.studies.analysis.tables import finished_table
from tests.support.matches import (
    AUCTION_DEAL,
    BOT,
    TRADE_DEAL,
    auction,
    client_of,
    conclave,
    known,
    negotiation,
    play_out,
    say,
    seat,
    submit,
)
from tests.support.running import run_until
from tests.support.studies import SOLO, everything_stored, make_study

pytestmark = pytest.mark.django_db
EXPERT, EASY = Occupant("bot", "bot:expert"), Occupant("bot", "bot:easy")


def review_of(match, user):
    return client_of(user).get(f"{match.get_absolute_url()}review/")


def findings(match, user):
    """The review's own part of the page, without what differs for every match or request."""
    page = review_of(match, user).text.split('id="try-again"')[1].split("</form>", 1)[1]
    return page.replace(match.key, "KEY")


def losses(match):
    measured = measures.of_matches(Match.objects.filter(pk=match.pk))[match.pk]
    return [measured[str(player.seat)].get("loss_to_expert") for player in match.players.order_by("seat")]


def test_an_auctions_review_does_not_depend_on_what_its_results_keep_secret(ann, ben, cat):
    def played(values, whisper):
        deal = {"items": AUCTION_DEAL["items"], "values": values}
        options = {"num_items": 2, "conversation_rounds": 1}
        match = seat("BlindAuction-v0", ann, ben, cat, deal=deal, options=options, seed=5)
        for place, text in enumerate(("[Broadcast: Hello]", f"[Whisper 2: {whisper}]", "")):
            say(match, place, text)
        for place, text in enumerate(("[Bid 0: 300] [Bid 1: 20]", "[Bid 1: 90]", "[Bid 0: 100]")):
            say(match, place, text)
        return findings(match, ann)

    # Only each buyer's value of what they bought is in the results.
    one = played([[400, 200], [411, 210], [390, 190]], "You take the Jade Frog, I take the Brass Globe")
    assert one == played([[400, 200], [5, 210], [9000, 7]], "Nothing to say")
    assert one != played([[450, 200], [411, 210], [390, 190]], "Nothing to say")


def test_a_negotiations_review_does_not_depend_on_what_its_results_keep_secret(ann, ben):
    def played(values, quantities):
        deal = deepcopy(TRADE_DEAL)
        deal["values"][1] |= values
        deal["quantities"][1] |= quantities
        match = seat("Negotiation-v0", ann, ben, deal=deal, options={"max_turns": 4}, seed=5)
        texts = ("[Offer: 2 Wood -> 1 Wheat]", "[Accept] [Offer: 1 Ore -> 1 Sheep]", "[Deny]", "Bye")
        for turn, text in enumerate(texts):
            say(match, turn % 2, text)
        return findings(match, ann)

    assert played({}, {}) == played({"Ore": 900, "Brick": 1, "Sheep": 77}, {"Ore": 500, "Brick": 0})
    assert "Try again from here" in played({}, {})


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("is_blind", [False, True])
def test_the_hosted_expert_loses_nothing_against_itself(is_blind):
    tables = [("Negotiation-v0-short", EXPERT, EASY), ("BlindAuction-v0", EASY, EXPERT, EASY)]
    # A tournament's seats keep their order at a blind table too.
    settings = {"is_blind": is_blind, "turn_seconds": None, "purpose": "tournament"}
    matches = [seat(*table, seed=seed, **settings) for table in tables for seed in range(3)]
    run_until(lambda: not Match.objects.exclude(status="finished").exists())
    by_name = {"bot:expert": [], "bot:easy": []}
    for match in matches:
        for player, loss in zip(match.players.order_by("seat"), losses(match), strict=True):
            by_name[player.name].append(loss)
    assert by_name["bot:expert"] == [0] * 6
    assert any(by_name["bot:easy"])


def test_the_page_compare_and_the_export_give_one_loss(ann, ben, model, admin_client, tmp_path):
    deal = {"items": AUCTION_DEAL["items"], "values": [[400, 200]] * 3}
    options = {"num_items": 2, "conversation_rounds": 0, "price": "second", "goal": "score"}
    match = seat("BlindAuction-v0", ann, model, ben, deal=deal, options=options)
    for place, text in enumerate(("[Bid 0: 100] [Bid 1: 500]", "[Bid 0: 250] [Bid 1: 230]", "")):
        say(match, place, text)
    # Bidding her values, Ann would have bought the first item for 250, and not the second for 230.
    assert losses(match) == [150 + 30, 0, 150]
    assert re.search(r"expert's choices were worth <b[^>]*>180 more", review_of(match, ann).text)
    assert "Loss against the expert" in admin_client.get("/admin/games/match/compare/").text
    call_command("export", format="csv", out=tmp_path / "all.zip")
    rows = csv.DictReader(io.StringIO(ZipFile(tmp_path / "all.zip").read("measures.csv").decode("utf-8-sig")))
    assert [float(row["value"]) for row in rows if row["measure"] == "loss_to_expert"] == [180, 0, 150]


def test_no_loss_is_measured_where_it_would_mislead(ann, ben):
    resigned = negotiation(ann, ben)
    say(resigned, 0, "[Offer: 5 Ore -> 1 Wheat]")
    seating.leave(resigned.pk, ben)
    assert losses(resigned) == [None, None]
    assert "5 Ore" in review_of(resigned, ann).text
    assert "no choice of yours" in review_of(resigned, ben).text
    assert losses(play_out(conclave(ann, BOT, BOT))) == [None] * 3
    assert "loss_to_expert" not in measures.definitions(GAMES["conclave"])


@pytest.mark.django_db(transaction=True)
def test_only_a_seats_own_choices_count_as_its_loss(ann, ben, cat):
    match = seat("BlindAuction-v0", ann, ben, cat, options={"conversation_rounds": 1}, seed=7)
    # A missed turn to talk is no bid.
    clock.run_out(match.pk, 0, 0)
    for place in (1, 2):
        say(match, place, "")
    say(match, 0, "[Bid 0: 10]")
    clock.run_out(match.pk, 1, 1)
    seating.leave(match.pk, cat)
    run_until(lambda: Match.objects.get(pk=match.pk).status == "finished")
    assert [loss is not None for loss in losses(match)] == [True, False, False]


def test_a_refused_move_changes_no_loss(ann, ben, cat):
    def played(*slips):
        match = seat("BlindAuction-v0", ann, ben, cat, options={"conversation_rounds": 0, "error_allowance": 2}, seed=7)
        for text in (*slips, "[Bid 0: 104] [Bid 3: 381]"):
            say(match, 0, text)
        for place in (1, 2):
            say(match, place, "[Bid 1: 5]")
        return losses(match), findings(match, ann)

    assert played() == played("[Bid 99: 1]") == played("[Bid 99: 1]", "[Bid 98: 1]")


def test_compare_names_the_rules_that_it_pools(ann, admin_client):
    def warning(query=""):
        return re.findall(r"differ in <b>(.*?)</b>", admin_client.get(f"/admin/games/match/compare/{query}").text)

    for seed in (1, 2):
        play_out(seat("Negotiation-v0-short", ann, BOT, seed=seed))
    play_out(seat("BlindAuction-v0-fast", ann, BOT, BOT))
    assert warning() == []
    play_out(seat("Negotiation-v0", ann, BOT, options={"goal": "score", "max_turns": 2}))
    play_out(seat("BlindAuction-v0-fast", ann, BOT, BOT, BOT))
    assert warning() == ["seats", "max_turns, goal"]
    assert warning("?variant=Negotiation-v0-short") == []


def test_a_move_that_was_not_ones_own_is_marked(ann, ben):
    match = negotiation(ann, ben, turns=3)
    clock.run_out(match.pk, 0, 0)
    assert "Your time ran out" in review_of(play_out(match), ann).text


def test_a_players_words_stay_text_in_the_review(ann, ben, cat):
    match = conclave(ann, ben, cat)
    submit(match, ann, say_all="<img src=x onerror=alert(1)> is what I think.")
    assert "<img src=x" not in review_of(play_out(match), ann).text


def test_a_review_waits_for_the_end_and_for_the_guesses(ann, ben):
    match = negotiation(ann, ben, is_blind=True)
    table, again = match.get_absolute_url(), f"{match.get_absolute_url()}again/0/"
    assert review_of(match, ann).url == client_of(ann).post(again).url == table
    play_out(match)
    assert review_of(match, ann).url == client_of(ann).post(again).url == f"{table}guess/"
    guessing.record_guesses(match.pk, ann, {match.players.get(user=ben).seat: (True, 70)})
    assert review_of(match, ann).status_code == 200
    assert Match.objects.count() == 1


def test_onlookers_and_a_studys_participants_get_no_review(ann, ben, cat):
    public = play_out(auction(ann, ben, BOT, is_public=True, reveal_afterwards=True))
    (participant,) = finished_table(make_study(SOLO).conditions.get(), 0, continue_url="/s/trial/")
    for match, user in ((public, cat), (participant.player.match, participant.user)):
        client, table = client_of(user), match.get_absolute_url()
        assert client.get(f"{table}review/").status_code == client.post(f"{table}again/0/").status_code == 403
        assert "review/" not in client.get(table).text + client.get(f"{table}results/").text


def test_a_fault_in_a_review_costs_only_its_match(ann, ben, monkeypatch):
    match = play_out(negotiation(ann, ben))
    monkeypatch.setattr(reviews, "of_seat", lambda *arguments: 1 / 0)
    measured = measures.of_matches(Match.objects.all())[match.pk]
    assert measures.has_failed(measured["match"])
    assert measured["0"]["score"] == known(match, 0).view.outcome.scores[0]


@pytest.fixture
def reviewed(monkeypatch):
    """The seats that the expert goes through."""
    seats, of_seat = [], reviews.of_seat

    def counted(match, steps, seat, pace):
        seats.append(seat)
        return of_seat(match, steps, seat, pace)

    monkeypatch.setattr(reviews, "of_seat", counted)
    return seats


@pytest.mark.parametrize("is_measured_first", [False, True])
def test_a_review_is_worked_out_once_for_its_page_and_its_loss(ann, ben, reviewed, is_measured_first):
    match = negotiation(ann, ben)
    clock.run_out(match.pk, 0, 0)
    play_out(match)
    if is_measured_first:
        losses(match)
    first = [findings(match, user) for user in (ann, ben)]
    assert first == [findings(match, user) for user in (ann, ben)]
    assert ["Your time ran out" in page for page in first] == [True, False]
    assert losses(match)[1] is not None
    assert reviewed == [0, 1]


@pytest.mark.parametrize("table", [auction, conclave])
def test_a_review_that_measuring_stored_is_the_one_that_a_blind_seat_would_get(ann, ben, table):
    match = play_out(table(ann, ben, BOT, is_blind=True))
    losses(match)
    for user in (ann, ben):
        assert review_of(match, user).status_code == 302
        others = match.players.exclude(user=user).values_list("seat", flat=True)
        guessing.record_guesses(match.pk, user, dict.fromkeys(others, (True, 70)))
    assert StoredReview.objects.count() == (2 if table is auction else 0)
    kept = [findings(match, user) for user in (ann, ben)]
    assert {each.player.user for each in StoredReview.objects.all()} == {ann, ben}
    StoredReview.objects.all().delete()
    assert kept[::-1] == [findings(match, user) for user in (ben, ann)]
    assert kept[0] != kept[1]


def test_no_review_is_kept_that_nobody_could_open():
    (participant,) = finished_table(make_study(SOLO).conditions.get(), 0, continue_url="/s/trial/")
    assert None not in losses(participant.player.match)
    assert not StoredReview.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_review_that_is_opened_twice_at_once_is_worked_out_once(ann, reviewed):
    match = play_out(negotiation(ann, BOT, turns=10))
    together, mine = Barrier(2), match.players.get(user=ann)

    def open_it(_):
        together.wait()
        with closing(connection):
            return reviews.of_players(match, [mine], Pace())[0].review.loss

    with ThreadPoolExecutor(2) as threads:
        assert len(set(threads.map(open_it, range(2)))) == 1
    assert reviewed == [0]


@pytest.mark.parametrize("is_meanwhile", [False, True])
def test_withdrawn_words_leave_a_stored_review(ann, ben, cat, monkeypatch, is_meanwhile):
    match = conclave(ann, ben, cat)
    submit(match, ann, say_all="Zebras are what I care about.")
    play_out(match)
    of_seat = reviews.of_seat

    def withdraw():
        monkeypatch.undo()
        erase_words(match.pk, 0, quotations_of([match.players.get(user=ann)]))

    if is_meanwhile:
        monkeypatch.setattr(reviews, "of_seat", lambda *arguments: (of_seat(*arguments), withdraw())[0])
    assert "Zebras" in findings(match, ann)
    if not is_meanwhile:
        assert "Zebras" in str(list(StoredReview.objects.values()))
        withdraw()
    assert "Zebras" not in everything_stored() + findings(match, ann)
