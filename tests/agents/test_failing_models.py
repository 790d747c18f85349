"""What people are told when a model cannot answer, and what becomes of the match and its numbers."""

from datetime import timedelta

import pytest
from django.utils import timezone

from games.agents import availability, health, pace, recovery
from games.agents.local import hosting
from games.agents.prompting.prompts import Prompt
from games.live import fragments
from games.models import LanguageModel, Match, ModelCall, Player, Rating, Worker
from games.play import moves, occupants
from games.play.errors import Refused
from games.play.lobby import seating
from games.play.lobby.setup import rematch, usual_referee
from games.research import forks, ratings
from games.research.study_records import flags_of
from games.rules import GAMES
from games.studies.analysis.report import findings
from games.studies.authoring import launch_checks
from games.studies.design.cohort import Cohort
from games.studies.design.draft import Draft
from tests.agents.test_memory import played
from tests.support.matches import BOT, OPEN, auction, client_of, known, negotiation, play_out, say, seat, submit
from tests.support.model_server import HANG, completion, error
from tests.support.running import run, run_until
from tests.support.studies import crowd, make_study


def shown(match, place):
    now = known(match, place)
    return " ".join(" ".join([*fragments.regions(now).values(), *fragments.lines(now, now.events).values()]).split())


def until_asked(match, place):
    run_until(lambda: known(match, place).is_asked)


def miss_turn(match, place):
    match.players.filter(seat=place).update(deadline=timezone.now())
    moves.time_out(match.pk, place)


def rated_table(*who, **settings):
    """A deal that is given would leave it unrated whatever happened."""
    return seat("Negotiation-v0", *who, options={"max_turns": 6}, **settings)


def timed_calls(model, *seconds, outcome="ok", **fields):
    for each in seconds:
        model.calls.create(stored_request={}, outcome=outcome, latency_ms=each * 1000, **fields)


@pytest.mark.parametrize(
    ("answer", "settings", "cause", "is_down"),
    [
        (error(500, "provider words"), {}, "its server failed", True),
        (error(401, "provider words"), {}, "its provider refused this site&#x27;s request", True),
        (HANG, {"timeout_seconds": 1}, "no reply came in time", True),
        (None, {"daily_cap_tokens": 1}, "it has reached a spending cap", False),
    ],
)
def test_the_table_is_told_and_a_bot_takes_over_after_two_turns(
    model, model_server, ann, answer, settings, cause, is_down
):
    LanguageModel.objects.update(**settings)
    model_server.usual, match = answer, rated_table(model, ann, host=ann)
    until_asked(match, 1)
    page = shown(match, 1)
    assert f"could not answer: {cause}. If that happens again" in page
    assert "Sage</bdi> could not answer, so the safe move was played." in page
    assert ("ran out of time" in page, "provider words" in page, "End it now" in page) == (False, False, True)
    submit(match, ann)
    until_asked(match, 1)
    assert "A bot now plays its seat. The match is unrated." in shown(match, 1)
    calls = match.calls.count()
    submit(match, ann)
    until_asked(match, 1)
    submit(match, ann, action="deny")
    assert [move.author for move in match.moves.filter(player__seat=0).order_by("number")] == ["clock"] * 2 + [
        "stand_in"
    ]
    ratings.count_all_new_matches()
    assert (match.calls.count(), Rating.objects.count(), LanguageModel.objects.get().is_down) == (calls, 0, is_down)
    for page in (f"/m/{match.key}/results/", "/accounts/profile/"):
        assert "unrated" in client_of(ann).get(page).text


def test_a_model_that_answers_again_keeps_its_seat_but_the_match_stays_spoilt(model, ann):
    match = negotiation(model, ann, turns=8)
    for step in (miss_turn, lambda *where: say(*where, "Hi"), miss_turn):
        step(match, 0)
        submit(match, ann)
    say(match, 0, "Hi")
    assert (match.players.get(seat=0).has_stand_in, known(match, 1).is_spoilt) == (False, True)
    assert "could not answer:" not in shown(match, 1)


def test_a_person_who_is_alone_with_it_can_end_the_match_and_may_press_twice(model, ann, ben):
    match = negotiation(model, ann)
    with pytest.raises(Refused):
        seating.call_off(match.pk, ann)
    miss_turn(match, 0)
    assert client_of(ben).post(f"/m/{match.key}/call-off/").status_code == 403
    for _ in range(2):
        page = client_of(ann).post(f"/m/{match.key}/call-off/", follow=True)
        assert ("because a model could not answer" in page.text, list(page.context["messages"])) == (True, [])
    assert Match.objects.values_list("status", "ending").get() == ("cancelled", "model_failed")

    shared = auction(model, ann, ben)
    miss_turn(shared, 0)
    assert "End it now" not in shown(shared, 1)
    with pytest.raises(Refused):
        seating.call_off(shared.pk, ann)


def test_resigning_to_a_model_that_never_moved_or_is_failing_is_not_rated(model, ann):
    silent, failing, sound = (rated_table(model, ann) for _ in range(3))
    for match in (failing, sound):
        say(match, 0, "Hi")
        submit(match, ann)
    timed_calls(model, 120, outcome="timed_out", match=failing, player=failing.players.get(seat=0), turn=1)
    for match in (silent, failing, sound):
        seating.leave(match.pk, ann)
    ratings.count_all_new_matches()
    assert set(Rating.objects.values_list("matches", flat=True)) == {1}
    assert list(Match.objects.filter(is_spoilt=True)) == [failing]


@pytest.mark.parametrize(("waited", "likely", "is_spoilt"), [(600, None, True), (600, 400, False), (-600, None, False)])
def test_resigning_to_a_model_that_hangs_spoils_the_match_but_not_to_a_slow_one(model, ann, waited, likely, is_spoilt):
    match = rated_table(model, ann)
    say(match, 0, "Hi")
    submit(match, ann)
    match.players.filter(seat=0).update(asked_at=timezone.now() - timedelta(seconds=waited), likely_seconds=likely)
    seating.leave(match.pk, ann)
    ratings.count_all_new_matches()
    assert (Match.objects.get().is_spoilt, Rating.objects.exists()) == (is_spoilt, not is_spoilt)


def test_a_rematch_says_that_a_local_model_is_not_running(model, ann):
    match = negotiation(model, ann, host=ann)
    seating.leave(match.pk, ann)
    LanguageModel.objects.update(local_source="sage.gguf")
    hosting.close_all()
    with pytest.raises(Refused, match="Sage is not running"):
        rematch(match.pk, ann)


def test_a_blind_table_looks_the_same_whether_a_model_failed_or_a_person_left(model, ann, ben):
    pages = []
    for rival in (model, ben):
        match = negotiation(rival, ann, turns=8, is_blind=True, purpose="study")
        seen = []
        for _ in range(2):
            miss_turn(match, 0)
            Player.objects.exclude(deadline=None).update(deadline=timezone.now().replace(2040, 1, 1, 0, 0, 0, 0))
            seen.append(shown(match, 1).replace(match.key, ""))
            submit(match, ann)
        assert match.players.get(seat=0).has_stand_in
        with pytest.raises(Refused, match="cannot be ended early just now"):
            seating.call_off(match.pk, ann)
        play_out(match)
        pages.append([*seen, "unrated" in client_of(ann).get(f"/m/{match.key}/results/").text])
    assert pages[0] == pages[1]
    assert "unrated" not in client_of(ann).get("/accounts/profile/").text


def test_a_lost_bid_is_not_told_while_others_can_still_bid(model, ann):
    pages = []
    for loses_its_bid in (True, False):
        match = auction(model, ann, BOT)
        miss_turn(match, 0)
        say(match, 1, ""), say(match, 2, "")
        miss_turn(match, 0) if loses_its_bid else say(match, 0, "[Bid 0: 5]")
        Player.objects.exclude(deadline=None).update(deadline=timezone.now().replace(2040, 1, 1, 0, 0, 0, 0))
        pages.append(shown(match, 1).replace(match.key, ""))
    assert pages[0] == pages[1]


def test_in_a_study_it_is_a_providers_fault_and_nobody_dropped_out(model, model_server):
    study = make_study({"agents": ["Sage"], "options": {"max_turns": 8}})
    (person,) = crowd(study, 1)
    match, mine = person.player.match, person.player.seat
    while not match.players.filter(has_stand_in=True).exists():
        say(match, mine, "") if known(match, mine).is_asked else miss_turn(match, 1 - mine)
    assert [words in shown(match, mine) for words in ("could not answer", "End it", "unrated")] == [True, False, False]
    play_out(match)
    assert flags_of(Match.objects.all()) == {match.pk: ["provider_fault"]}
    found = findings(Cohort.current(study), Match.objects.all(), with_flagged=True)
    assert found["spoilt"] == 1
    assert all(name.endswith("in a spoilt match") for name, _ in found["games"][0][1][0].rows)


def test_forks_and_compare_set_spoilt_matches_apart(model, model_server, admin_client):
    parent = play_out(negotiation(BOT, BOT, turns=6))
    made = forks.fork(parent, 0, [occupants.of_model(model), BOT], 3)
    for copy in list(made.matches.all())[:2]:
        while known(copy, None).view.waiting:
            miss_turn(copy, 0) if known(copy, 0).is_asked else say(copy, 1, "")
    play_out(made.matches.get(status="running"))
    page = " ".join(admin_client.get(f"/admin/games/fork/{made.pk}/change/").text.split())
    assert ("2 of them are left out" in page, " of 1</span>" in page, " of 3</span>" in page) == (True, True, False)
    compared = admin_client.get("/admin/games/match/compare/?purpose__exact=fork")
    assert (compared.context["count"], "2 more are left out" in compared.text) == (1, True)
    assert not Player.objects.filter(has_stand_in=True).exists()


def test_a_fork_is_not_spoilt_by_turns_that_its_parent_lost(model, ann):
    parent = negotiation(ann, BOT, turns=6)
    for _ in range(2):
        miss_turn(parent, 0)
        say(parent, 1, "")
    copy = played(forks.fork(play_out(parent), 4, [occupants.of_model(model), BOT], 1).matches.get())
    assert (copy.is_spoilt, copy.moves.get(number=5).author) == (False, "model")


def test_a_model_that_is_out_of_order_is_shown_so_and_seated_nowhere(model, ann):
    over, waiting, browser = play_out(negotiation(ann, model)), negotiation(ann, OPEN), client_of(ann)
    LanguageModel.objects.update(is_down=True)
    assert all("(out of order)" in browser.get(page).text for page in ("/", "/new/negotiation/", f"/m/{waiting.key}/"))
    new_table = {"variant": "Negotiation-v0", "turn_seconds": 60, "seats": 2, "seat-0": "me", "seat-1": "Sage"}
    for page, fields in {
        "/new/negotiation/": new_table,
        "/play/negotiation/": {"model": "Sage"},
        f"/m/{over.key}/rematch/": {},
        f"/m/{waiting.key}/fill/": {"agent": "Sage"},
    }.items():
        assert "Sage is out of order" in browser.post(page, fields, follow=True).text, page
    browser.post(f"/m/{over.key}/again/0/")
    assert (Match.objects.count(), model.seats.count()) == (3, 1)


def test_it_is_tried_again_now_and_then_and_comes_back_by_itself(model, model_server, ann):
    model_server.usual = error(401, "No")
    run_until(negotiation(model, ann).moves.exists)
    for waited, answer, calls, is_down in (
        (0, None, 1, True),
        (3, error(500, "Oops"), 2, True),
        (3, "ready", 3, False),
    ):
        ModelCall.objects.update(created_at=timezone.now() - timedelta(minutes=waited))
        model_server.usual = answer
        run(recovery.recheck(None))
        assert (ModelCall.objects.count(), LanguageModel.objects.get().is_down) == (calls, is_down)


def test_a_long_outage_is_tried_seldom_and_cheaply(model, model_server, ann):
    model_server.usual = error(401, "No")
    run_until(negotiation(model, ann).moves.exists)
    ModelCall.objects.update(created_at=timezone.now() - timedelta(days=3))
    timed_calls(model, 1, outcome="bad_key")
    model_server.usual = completion("Let me think", "length")
    for minutes, is_down in ((50, True), (70, False)):
        ModelCall.objects.filter(match=None).update(created_at=timezone.now() - timedelta(minutes=minutes))
        run(recovery.recheck(None))
        assert LanguageModel.objects.get().is_down == is_down
    assert [request["body"]["max_tokens"] for request in model_server.requests] == [4096, 32]


def seconds_allowed(match):
    match.players.update(claimed_by=Worker.objects.create())
    player = match.players.get(kind="model")
    pace.fit_clock(player.model, player, Prompt("x" * 3000))
    player.refresh_from_db()
    return (player.deadline - player.asked_at).total_seconds()


def test_a_slow_model_gets_the_time_that_it_has_needed_and_the_table_is_told(model, ann):
    LanguageModel.objects.update(server="ollama", concurrency=1)
    first, second = (negotiation(model, ann, turn_seconds=15) for _ in range(2))
    assert seconds_allowed(first) == 15
    timed_calls(model, 60, 70, 80, player=first.players.get(seat=0), turn=9)
    assert 240 <= seconds_allowed(first) < 320 <= seconds_allowed(second)
    assert "is working on its move, which takes it about 70 seconds" in shown(first, 1)
    assert "about 140 seconds" in shown(second, 1)
    assert pace.with_fitted_time_out(LanguageModel.objects.get(), Prompt("x")).timeout_seconds == 240
    say(first, 0, "Hi")
    mine = first.players.get(seat=1)
    assert ((mine.deadline - mine.asked_at).total_seconds(), "working" in shown(first, 1)) == (15, False)


def test_a_local_models_first_turn_is_fitted_to_its_test_call(model, ann):
    timed_calls(model, 15, input_tokens=40, output_tokens=20)
    assert seconds_allowed(negotiation(model, ann, turn_seconds=15)) == 15
    LanguageModel.objects.update(server="llama.cpp")
    assert seconds_allowed(negotiation(model, ann, turn_seconds=15)) > 400


def test_a_hung_model_is_never_waited_for_beyond_its_time_out(model, ann):
    LanguageModel.objects.update(server="llama.cpp")
    timed_calls(model, 120, 120, outcome="timed_out")
    assert 120 <= seconds_allowed(negotiation(model, ann, turn_seconds=15)) < 360


def test_the_runner_fits_the_clock_at_an_open_table_and_never_at_a_blind_one(model, model_server, ann):
    model_server.usual = HANG
    tables = [negotiation(model, ann, turn_seconds=100, is_blind=blind, purpose="practice") for blind in (False, True)]
    timed_calls(model, 40, player=tables[0].players.get(seat=0), turn=9)
    run_until(lambda: len(model_server.requests) == 2)
    seats = model.seats.order_by("match")
    assert [(each.deadline - each.asked_at).total_seconds() >= 120 for each in seats] == [True, False]
    assert [each.likely_seconds for each in seats] == [40, None]


def test_a_blind_table_does_not_take_a_model_that_is_slower_than_its_clock(model, ann):
    timed_calls(model, 200, player=negotiation(ann, model).players.get(seat=1), turn=9)
    assert availability.any_model(ann, usual_referee(GAMES["negotiation"]), seats=2, held=1) is None
    table = {"variant": "Negotiation-v0", "seats": 2, "seat-0": "me", "seat-1": "Sage", "is_blind": "on"}
    assert "takes about 200 seconds" in client_of(ann).post("/new/negotiation/", table | {"turn_seconds": 180}).text
    assert client_of(ann).post("/new/negotiation/", table | {"turn_seconds": 600}).status_code == 302
    study = make_study({"agents": ["Sage"], "is_blind": True, "turn_seconds": 60})
    assert any("takes about 200 seconds" in remark.text for remark in launch_checks.warnings(Draft.of(study)))


@pytest.mark.parametrize(("seconds", "is_down"), [(15, False), (60, True)])
def test_a_short_clock_at_a_casual_table_puts_no_model_out_of_order(model, ann, seconds, is_down):
    match = negotiation(model, ann)
    timed_calls(model, *[seconds] * 3, outcome="timed_out", match=match, player=match.players.get(seat=0))
    for call in match.calls.all():
        health.note_lost_turn(call)
    assert LanguageModel.objects.get().is_down == is_down


def test_the_lobby_puts_working_models_first_and_a_stopped_local_one_is_explained(model, ann):
    for name, fields in {"Able": {"is_down": True}, "Zed": {"local_source": "zed.gguf"}}.items():
        LanguageModel.objects.create(name=name, base_url=model.base_url, model_id="m", access="everyone", **fields)
    listed = list(client_of(ann).get("/").context["models"])
    assert [each.name for each in listed] == ["Zed", "Sage", "Able"]
    assert "again with --model" in health.explained(ModelCall(model=listed[0], outcome="unreachable"))
