"""Ordinary sizes on the default database: other writers go on, and what is stored grows with the match alone."""

import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from accounts.models import User
from games.agents import ledger
from games.agents.caps import spending
from games.agents.prompting.prompts import Prompt
from games.agents.providers.replies import Reply
from games.models import Codebook, CodingRun, LanguageModel, Match, ModelCall, Move, Player, Staging, Tally, Worker
from games.models.agents import Usage
from games.play.storage import staging
from games.research import forks, measures, ratings
from games.research.archive import importing
from games.research.coding.runs import code_next
from tests.research.test_archive import export, forget_everything
from tests.support.matches import BOT, conclave, is_finished, negotiation, play_out, say
from tests.support.running import run, run_until

pytestmark = [pytest.mark.slow, pytest.mark.both_databases, pytest.mark.django_db(transaction=True)]


def elsewhere(work):
    """On another connection, as the server would."""

    def then_disconnect():
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(then_disconnect).result()


def after_each(monkeypatch, module, name, work):
    original = getattr(module, name)

    def followed(*arguments):
        result = original(*arguments)
        work()
        return result

    monkeypatch.setattr(module, name, followed)


def somebody_writes():
    elsewhere(lambda: User.objects.create_user(f"u{User.objects.count()}"))


def test_compare_measures_many_matches_while_others_write(admin_client, monkeypatch):
    for _ in range(105):
        play_out(negotiation(BOT, BOT, turns=1))
    after_each(monkeypatch, measures, "_measure", somebody_writes)
    assert admin_client.get("/admin/games/match/compare/").context["count"] == 105
    assert not Match.objects.filter(measures__isnull=True).exists()


def test_the_chore_leaves_matches_to_a_page_that_is_measuring_them(monkeypatch):
    play_out(negotiation(BOT, BOT, turns=1))
    counts = []
    with monkeypatch.context() as patch:
        after_each(patch, measures, "_measure", lambda: counts.append(elsewhere(measures.measure_new_matches)))
        measures.of_matches(Match.objects.all())
    assert counts == [0]
    play_out(negotiation(BOT, BOT, turns=1))
    assert measures.measure_new_matches() == 1


def test_rebuilding_the_ratings_holds_no_lock_while_it_counts(ann, monkeypatch):
    play_out(negotiation(ann, BOT))
    ratings.count_all_new_matches()
    after_each(monkeypatch, ratings, "_count", somebody_writes)
    ratings.rebuild()
    assert User.objects.count() == 2


@pytest.fixture
def exported(tmp_path):
    for turns in (3, 50, 3):
        play_out(negotiation(BOT, BOT, turns=turns))
    data = export(tmp_path / "a.jsonl")
    forget_everything()
    return tmp_path / "a.jsonl", data


def test_an_import_lets_others_write_and_shows_nothing_until_it_is_whole(exported, monkeypatch, admin_client):
    def look():
        somebody_writes()
        assert not Match.objects.exists()
        assert not Player.objects.exclude(asked_at=None).exists()
        for name in ("match", "move", "message", "offer", "resource"):
            assert admin_client.get(f"/admin/games/{name}/").context["cl"].result_count == 0

    after_each(monkeypatch, importing, "_store", look)
    call_command("import_matches", exported[0])
    assert (Match.objects.count(), User.objects.count(), Staging.objects.count()) == (3, 4, 0)


def press_control_c():
    raise KeyboardInterrupt


def interrupt_after(monkeypatch, matches, interruption=press_control_c):
    def interrupt():
        if Match.everything.count() == matches:
            monkeypatch.undo()
            interruption()

    after_each(monkeypatch, importing, "_store_log", interrupt)


def test_an_interrupted_import_is_finished_by_running_it_again(exported, monkeypatch, tmp_path):
    path, data = exported
    interrupt_after(monkeypatch, 2)
    with pytest.raises(CommandError, match="Run the same command again"):
        call_command("import_matches", path)
    assert export(tmp_path / "b.jsonl") == b""
    call_command("import_matches", path)
    assert export(tmp_path / "b.jsonl") == data
    assert Match.everything.count() == 3


def test_an_import_that_is_overtaken_says_so_and_leaves_no_twin(exported, monkeypatch):
    interrupt_after(monkeypatch, 2, lambda: call_command("import_matches", exported[0]))
    with pytest.raises(CommandError, match="Another import"):
        call_command("import_matches", exported[0])
    assert (Match.objects.count(), Match.everything.count()) == (3, 3)


def test_what_an_interrupted_import_left_is_cleared_a_day_later(exported, monkeypatch):
    interrupt_after(monkeypatch, 2)
    with pytest.raises(CommandError):
        call_command("import_matches", exported[0])
    staging.discard_abandoned()
    assert Match.everything.count() == 2
    Staging.objects.update(created_at=timezone.now() - timedelta(hours=25))
    staging.discard_abandoned()
    assert (Match.everything.count(), Move.objects.count(), Staging.objects.count()) == (0, 0, 0)


def test_a_fork_is_copied_in_steps_and_played_only_when_whole(monkeypatch):
    parent, asked = play_out(negotiation(BOT, BOT, turns=50)), []
    after_each(
        monkeypatch, forks, "copy_log_in_steps", lambda: asked.append(Player.objects.exclude(asked_at=None).count())
    )
    made = forks.fork(parent, 45, [BOT, BOT], 2)
    assert asked == [0, 1]
    run_until(lambda: made.matches.filter(status="finished").count() == 2)
    call_command("verify")


def stored_bytes(calls):
    return sum(len(json.dumps(row)) for row in calls.values_list("stored_request", "prompt_link"))


@pytest.mark.parametrize("provider", ["openai", "anthropic"])
def test_prompts_take_linear_room_and_come_back_exactly(model, model_server, tmp_path, provider):
    LanguageModel.objects.update(provider=provider)
    model_server.usual = "<move>" + "A fine day for trade.\u2028🙂 " * 8 + "</move>"
    sizes = []
    for turns in (10, 100):
        match = negotiation(model, model, turns=turns)
        run_until(lambda match=match: is_finished(match))
        sizes.append(stored_bytes(match.calls))
    assert sizes[1] < 10 * sizes[0]
    sent = [request["body"] for request in model_server.requests]
    assert [call.request for call in ModelCall.objects.order_by("pk")] == sent

    data = export(tmp_path / "a.jsonl")
    assert [call["request"] for line in data.splitlines() for call in json.loads(line)["calls"]] == sent
    forget_everything()
    call_command("import_matches", tmp_path / "a.jsonl")
    assert stored_bytes(ModelCall.objects) < 1.1 * sum(sizes)
    assert export(tmp_path / "b.jsonl") == data


def test_a_coders_prompts_take_linear_room_too(model, model_server, ann, ben, cat):
    worker = Worker.objects.create(seen_at=timezone.now() + timedelta(hours=1))

    async def code_all():
        while await code_next(worker.pk):
            pass

    def room_for(messages):
        match = conclave(ann, ben, cat, budget=10_000)
        for turn in range(messages):
            say(match, turn % 3, f"Message {turn}. " * 25)
        model_server.requests.clear()
        CodingRun.objects.create(model=model, codebook=Codebook.objects.get(), concurrency=1).matches.add(match)
        run(code_all())
        assert [call.prompt_texts[0] for call in match.calls.order_by("pk")] == model_server.prompts
        # The codebook and the speaker's briefing are stored once.
        assert stored_bytes(match.calls) < 0.75 * sum(map(len, model_server.prompts))
        return stored_bytes(match.calls)

    # Prompts that each held the whole match would take four times the room.
    assert room_for(60) < 2.3 * room_for(30)


def test_an_export_holds_one_prompt_at_a_time(model, tmp_path):
    match = play_out(negotiation(BOT, BOT, turns=1))
    link = {"base": None, "shared": 0, "pieces": ["x" * 500_000], "marks": None}
    request = {"messages": [{"role": "user", "content": None}]}
    for _ in range(100):
        call = ModelCall.objects.create(model=model, match=match, stored_request=request, prompt_link=link)
        link = {"base": call.pk, "shared": 1, "pieces": [], "marks": None}
    tracemalloc.start()
    call_command("export", out=tmp_path / "a.jsonl")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000 < 50_000_000 < (tmp_path / "a.jsonl").stat().st_size


def test_a_daily_cap_is_checked_without_summing_the_days_calls(model, django_assert_max_num_queries):
    LanguageModel.objects.update(daily_cap_tokens=10**6, input_price=1, output_price=3, extra_output_tokens=0)
    ModelCall.objects.create(model=model, request={}, outcome="ok", input_tokens=700, cost="0.0007")

    def call_once(usage):
        body = {"messages": [{"role": "user", "content": "Hi"}]}
        call = ledger.book(model, Prompt("Hi"), body, ledger.Purpose())
        # Twice, as after a commit whose answer was lost.
        for _ in range(2):
            ledger.settle(call, Reply("ok", usage=usage))

    call_once(Usage(10, 20))
    with django_assert_max_num_queries(30) as queries:
        call_once(Usage(1, 2))
    assert not [query for query in queries if "SUM(" in query["sql"]]
    # The tally goes on while there is no cap, and keeps a call that got no count at its booking.
    LanguageModel.objects.update(daily_cap_tokens=None)
    call_once(None)
    tally, (dollars, tokens) = Tally.objects.get(), spending(model.calls.all())
    assert (tally.cost_units, tally.tokens) == (round(dollars * 10**10), tokens)
    assert tokens > 4096
