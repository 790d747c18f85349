"""The admin's match pages, over Django's test client."""

from datetime import timedelta

import pytest
from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django.utils.html import escape

from games.admin.shared.base import RecordAdmin
from games.models import Fork, Match, Move, Rating
from games.play import clock, knowledge
from games.play.errors import Refused
from games.play.storage import snapshot
from games.research import forks, ratings
from tests.support.matches import BOT, auction, client_of, conclave, known, negotiation, play_out, say, seat, submit
from tests.support.running import run_until

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
MATCHES = "/admin/games/match/"
RECORDS = [model for model, page in admin.site._registry.items() if isinstance(page, RecordAdmin)]


def test_filters_and_search(researcher, ann, ben, model):
    people, mixed, models = negotiation(ann, ben), conclave(ann, model, BOT), negotiation(model, model)
    say(people, 0, "a 100% Rare phrase")
    say(mixed, 0, "a phrase, rare, café 🙂")
    play_out(models)
    client = client_of(researcher)
    for query, expected in {
        "who=people": [people],
        "who=mixed": [mixed],
        "who=models": [models],
        f"model={model.pk}": [mixed, models],
        "game=conclave": [mixed],
        "variant=Negotiation-v0&status__exact=running": [people],
        "ending__exact=completed": [models],
        "created_at__year=2001": [],
        "q=rare phrase": [people, mixed],
        'q="rare phrase"': [people],
        "q=%25": [people],
        "q=Café": [mixed],
        "q=🙂": [mixed],
        f"q={mixed.uid}": [mixed],
    }.items():
        assert set(client.get(f"{MATCHES}?{query}").context["cl"].result_list) == set(expected), query
    assert client.get(f"{MATCHES}compare/?who=models").context["count"] == 1
    assert client.get(f"{MATCHES}compare/?who=people").context["count"] == 0
    assert client.get(f"{MATCHES}compare/?who=ghosts").status_code == 400


def test_every_record_can_be_read_and_none_changed(admin_client, researcher):
    for match in (auction(BOT, BOT, BOT), conclave(BOT, BOT, BOT), negotiation(BOT, BOT)):
        play_out(match)
    for model in RECORDS:
        url = f"/admin/games/{model._meta.model_name}/"
        assert client_of(researcher).get(url).status_code == 200
        assert admin_client.get(f"{url}add/").status_code == 403
        if row := model.objects.first():
            assert admin_client.get(f"{url}{row.pk}/change/").status_code == 200
            assert admin_client.post(f"{url}{row.pk}/delete/", {"post": "yes"}).status_code == 403
    assert (
        admin_client.post(f"/admin/games/move/{Move.objects.first().pk}/change/", {"raw_text": "x"}).status_code == 403
    )


def test_staff_cannot_open_a_running_match_that_they_play_in(admin_client, admin_user, ben, cat):
    match = auction(admin_user, ben, cat, rounds=0)
    say(match, 1, "[Bid 0: 777]")
    for page in ("change/", "seen/1/", "fork/", "prompt/1/"):
        assert admin_client.get(f"{MATCHES}{match.pk}/{page}").status_code == 403
    assert admin_client.post(f"{MATCHES}{match.pk}/control/", {"act": "abort"}).status_code == 403
    assert {admin_client.get(f"/admin/games/{m._meta.model_name}/").context["cl"].result_count for m in RECORDS} == {0}
    play_out(match)
    assert (
        'Bids <b>777</b> on Jade Frog <span class="truth">true value 70201'
        in admin_client.get(f"{MATCHES}{match.pk}/change/").text
    )


def test_as_seen_is_exactly_what_the_seat_knew(researcher):
    match, knew = auction(BOT, BOT, BOT), []
    for speaker, text in (
        (0, "[Whisper 2: for two]"),
        (1, "[Whisper 7: x]"),
        (1, "[Broadcast: <b>]"),
        (2, ""),
        (2, "[Bid 0: 5]"),
    ):
        say(match, speaker, text)
        knew.append(knowledge.as_text(snapshot.load(pk=match.pk), 1))
    for number, text in enumerate(knew, start=1):
        assert f">{escape(text)}</pre>" in client_of(researcher).get(f"{MATCHES}{match.pk}/seen/1/?move={number}").text


def test_queries_do_not_grow_with_the_rows(researcher):
    def queries(match):
        client, counts = client_of(researcher), []
        for url in (MATCHES, f"{MATCHES}?q=the", f"{MATCHES}{match.pk}/change/"):
            client.get(url)
            with CaptureQueriesContext(connection) as made:
                client.get(url)
            counts.append(len(made))
        return counts

    few = queries(play_out(auction(BOT, BOT, BOT)))
    for _ in range(5):
        large = play_out(seat("BlindAuction-v0", *[BOT] * 5))
    assert queries(large) == few


def test_the_monitor_acts_and_logs(admin_client, admin_user, researcher, ann, ben):
    match = negotiation(ann, ben, turn_seconds=60)

    def act(**what):
        admin_client.post(f"{MATCHES}{match.pk}/control/", what)
        return match.players.get(seat=0)

    assert "ann" in client_of(researcher).get(f"{MATCHES}monitor/").text
    assert client_of(researcher).post(f"{MATCHES}{match.pk}/control/", {"act": "pause"}).status_code == 403
    act(act="pause")
    ago = timezone.now() - timedelta(minutes=10)
    Match.objects.update(paused_at=ago)
    match.players.filter(seat=0).update(deadline=ago + timedelta(seconds=30))
    clock.expire_turns()
    with pytest.raises(Refused, match="paused"):
        submit(match, ann)
    assert "Paused by staff" in client_of(ann).get(match.get_absolute_url()).text
    act(act="resume")
    player = act(act="add_time")
    assert (player.deadline - Match.objects.get().changed_at).total_seconds() == pytest.approx(150, abs=10)
    assert act(seat=0).has_stand_in
    act(act="abort")
    act(act="resume")
    assert (known(match, 0).ending, Move.objects.count()) == ("aborted", 0)
    assert [entry.change_message for entry in LogEntry.objects.filter(user=admin_user).order_by("pk")] == [
        "Paused.",
        "Resumed.",
        "Added two minutes.",
        "Put a stand-in in seat 0.",
        "Aborted.",
    ]


@pytest.mark.django_db(transaction=True)
def test_a_fork_shares_the_past_and_stays_out_of_ratings_and_exports(
    researcher, ann, ben, model, model_server, tmp_path
):
    parent = negotiation(ann, ben, turns=6)
    submit(parent, ann, say_all="opening words", give_Wheat="1", get_Ore="1")
    submit(parent, ben, action="deny")
    submit(parent, ann, say_all="later words")
    play_out(parent)
    client, form = client_of(researcher), {"seat-0": "Sage", "seat-1": "bot:random", "copies": 5}
    assert "from 0 (the deal) to 5" in client.post(f"{MATCHES}{parent.pk}/fork/", form | {"after_move": 6}).text
    page = client.post(f"{MATCHES}{parent.pk}/fork/", form | {"after_move": 2}).url
    assert "5 of 5 forks are still playing" in client.get(page).text
    run_until(lambda: not Match.objects.filter(status="running").exists())

    assert "opening words" in model_server.prompts[0]
    assert "later words" not in "".join(model_server.prompts)
    copy = Fork.objects.get().matches.first()
    assert copy.deal == parent.deal
    assert list(copy.moves.order_by("number").values_list("author", "is_inherited")[1:3]) == [
        ("person", True),
        ("model", False),
    ]
    assert len(set(Move.objects.filter(match__purpose="fork", author="bot").values_list("raw_text"))) > 2
    assert [len(row.scores) for row in forks.spread(Fork.objects.get())] == [5, 5]
    assert "Sage in place of ann" in client.get(page).text
    ratings.count_all_new_matches()
    assert not Rating.objects.filter(name="Sage").exists()
    call_command("verify")
    call_command("export", out=tmp_path / "x")
    assert len((tmp_path / "x").read_bytes().splitlines()) == 1
