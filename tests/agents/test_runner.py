import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from threading import Event

import pytest
from django.db.models import Sum
from django.utils import timezone

from games.agents import stopping
from games.agents.ledger import spending
from games.agents.runner import Runner
from games.agents.turns import human_pace
from games.models import LanguageModel, Match, ModelCall, Worker
from games.play import clock as game_clock
from games.rules import bots
from tests.support import clock
from tests.support.matches import BOT, auction, conclave, is_finished, negotiation, say
from tests.support.model_server import HANG, completion, error
from tests.support.running import run, run_until
from tests.support.server import eventually

pytestmark = pytest.mark.both_databases


def all_finished():
    return not Match.objects.exclude(status="finished").exists()


def test_an_invalid_reply_is_sent_back_until_the_retries_are_spent(model, model_server, ann):
    model_server.usual = "[Offer: 99 Ore -> 1 Wood]"
    match = negotiation(model, ann)
    run_until(match.moves.filter(result="passed").exists)
    assert [prompt.count("You offer 99 Ore but hold 12.") for prompt in model_server.prompts] == [0, 1, 2]


def test_an_overflowing_prompt_loses_its_oldest_lines_only(model, model_server, ann):
    match = negotiation(model, ann, turns=9)
    for turn in range(8):
        say(match, turn % 2, f"line-{turn}")
    model_server.script = [error(400, "context_length_exceeded")] * 2
    run_until(lambda: is_finished(match))
    assert [prompt.count("line-") for prompt in model_server.prompts] == [8, 4, 2]
    assert all(part in model_server.prompts[2] for part in ("worth 47 each", "first 6 entries", "line-7", "Turn 9"))


def test_a_hanging_model_and_an_absent_person_never_freeze_a_table(model, model_server, ann):
    model_server.usual = HANG
    match = auction(ann, model, BOT)

    def run_clocks_out():
        asked = {player.kind: player for player in match.players.exclude(asked_at=None)}
        is_called = "model" not in asked or model_server.requests
        if asked and "bot" not in asked and is_called:
            clock.advance_to(max(player.deadline for player in asked.values()))
        return is_finished(match)

    run_until(run_clocks_out)
    assert list(match.moves.exclude(author="bot").values_list("author", flat=True)) == ["clock"] * 4


def test_an_answer_that_was_paid_for_is_not_asked_for_again(model, model_server, ann):
    match = negotiation(model, ann)
    ModelCall.objects.create(model=model, player=match.players.get(seat=0), turn=0, request={}, outcome="ok", text="Hi")
    run_until(match.moves.exists)
    assert (match.moves.get().raw_text, model_server.requests) == ("Hi", [])


def test_several_runners_keep_to_the_concurrency_limit_and_ask_once(model, model_server):
    LanguageModel.objects.update(concurrency=3)
    model_server.delay = 0.1
    model_server.usual = lambda body: eventually(lambda: model_server.most_in_flight >= 3) and "Hello"
    for _ in range(8):
        negotiation(model, model, turns=2)
    run_until(all_finished, runners=3)
    assert (len(model_server.requests), model_server.most_in_flight) == (16, 3)


@pytest.mark.parametrize(
    "cap", [{"daily_cap_tokens": 9_500}, {"daily_cap_dollars": Decimal("0.0095"), "input_price": 1, "output_price": 1}]
)
def test_the_daily_cap_holds_under_concurrency(model, model_server, cap):
    LanguageModel.objects.update(token_limit=500, concurrency=50, **cap)
    model_server.usual, model_server.delay = completion("Hello", usage=(500, 500)), 0.1
    for _ in range(20):
        negotiation(model, BOT, turns=1)
    run_until(all_finished, runners=2)
    # A call reserves about 2,000 tokens and uses 1,000, so the ninth no longer fits.
    assert spending(model.calls.all())[1] == 1000 * len(model_server.requests) == 8000
    assert model.calls.filter(outcome="capped").count() == 12
    assert "daily cap" in LanguageModel.objects.get().problem


def test_the_cap_per_match_holds_when_seats_move_at_once(model, model_server):
    LanguageModel.objects.update(token_limit=500, match_cap_tokens=3_500)
    model_server.usual, model_server.delay = completion("", usage=(500, 500)), 0.1
    for _ in range(2):
        auction(model, model, model, model, rounds=0)
    run_until(all_finished, runners=2)
    assert [row["used"] for row in model.calls.values("player__match").annotate(used=Sum("output_tokens"))] == [
        1000
    ] * 2


def test_a_failing_model_at_a_blind_table_runs_out_its_clock_like_a_person(model, model_server):
    model_server.usual = error(401, "No")
    match = conclave(model, model, model, is_blind=True, turn_seconds=60)

    def run_out_once_it_has_failed():
        if LanguageModel.objects.get().turns_lost and not match.moves.exists():
            clock.advance_to(deadline)
        return match.moves.exists()

    deadline = match.players.get(seat=0).deadline
    run_until(run_out_once_it_has_failed)
    move = match.moves.get(number=1)
    assert (move.created_at - move.asked_at).total_seconds() >= 60
    assert move.player.calls.count() == 1


def test_blind_pace_grows_with_what_is_said_and_fits_the_clock(settings):
    settings.BLIND_THINKING_SECONDS, settings.BLIND_CHARACTERS_PER_SECOND = (4, 12), (4, 7)
    assert 4 <= human_pace(f"<think>{'x' * 999}</think>", 180) <= 12 < 30 < human_pace("x" * 200, 180)
    assert human_pace("x" * 5000, 30) <= 27


def test_a_call_that_was_never_settled_gives_up_its_place(model):
    LanguageModel.objects.update(concurrency=1)
    ago = timezone.now() - timedelta(seconds=model.timeout_seconds + 61)
    stuck = ModelCall.objects.create(
        model=model,
        request={},
        worker=Worker.objects.create(seen_at=timezone.now() + timedelta(hours=1)),
        created_at=ago,
    )
    match = negotiation(model, BOT, turns=1)
    run_until(lambda: is_finished(match))
    assert ModelCall.objects.get(pk=stuck.pk).outcome == "lost"


def test_a_task_that_swallows_one_cancellation_is_still_stopped(monkeypatch):
    monkeypatch.setattr(stopping, "_CLEAN_UP_SECONDS", 0.01)

    async def stubborn():
        with suppress(asyncio.CancelledError):
            await asyncio.Event().wait()
        await asyncio.Event().wait()

    async def start_and_stop():
        task = asyncio.create_task(stubborn())
        await asyncio.sleep(0)
        await stopping.stop_other_tasks()
        return task.cancelled()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, start_and_stop()).result()


def test_a_bot_that_thinks_for_long_in_a_batch_holds_up_no_live_table(monkeypatch):
    is_thinking, may_answer, reply = Event(), Event(), bots.move

    def slow_in_auctions(game, *arguments, **keywords):
        if game.slug == "auction":
            is_thinking.set()
            assert may_answer.wait(60)
        return reply(game, *arguments, **keywords)

    def is_done():
        if is_thinking.is_set() and not live:
            live.append(negotiation(BOT, BOT))
        if live and is_finished(live[0]) and not slow.moves.exists():
            may_answer.set()
        return is_finished(slow)

    monkeypatch.setattr(bots, "move", slow_in_auctions)
    slow, live = auction(BOT, BOT, BOT, turn_seconds=None), []
    run_until(is_done)
    assert may_answer.is_set()


@pytest.mark.django_db(transaction=True)
def test_an_outage_straight_after_a_heartbeat_costs_no_turn(ann, ben, monkeypatch):
    match, heartbeat = negotiation(ann, ben, turn_seconds=60), game_clock.heartbeat

    def beat_and_stall(*arguments, **options):
        worker_id = heartbeat(*arguments, **options)
        clock.stall(61)
        return worker_id

    with monkeypatch.context() as patch:
        patch.setattr(game_clock, "heartbeat", beat_and_stall)
        run(Runner().step())
    run(Runner().step())
    assert not match.moves.exists()
    assert match.players.get(seat=0).deadline > timezone.now() + timedelta(seconds=60)
