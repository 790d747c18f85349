"""Rows for training, and the environment of one seat."""

import json
import pickle
import re
from statistics import fmean

import pytest
from django.core.management import call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from games.env import make, one_seat
from games.models import LanguageModel, Match, Move, Player
from games.play import moves, occupants
from games.play.occupants import Occupant
from games.research import forks
from games.rules import GAMES, writing
from games.rules.core import InvalidMove
from games.rules.referee import Referee
from tests.support.copies import multiply
from tests.support.matches import BOT, auction, conclave, is_finished, negotiation, play_out, say, submit
from tests.support.running import run_until
from tests.support.server import ROOT

_PIECES = '[ ] [Accept] [Deny] [Bid [Broadcast: [Whisper to 1: </move> <move> <think> </think> [/move] { } " \\ ** ` :'
awkward = st.lists(
    st.sampled_from(
        [*_PIECES.split(), "[Offer: 1 Ore -> 1 Wood]", "I accept", "message", "…", "\n", " ", '{"vote": 1}']
    )
    | st.text(max_size=4),
    max_size=6,
).map("".join)


def exported(tmp_path, *flags):
    call_command("export", "--out", tmp_path / "rows.jsonl", "--format", *flags)
    return [json.loads(line) for line in (tmp_path / "rows.jsonl").read_bytes().splitlines()]


@settings(max_examples=250)
@given(awkward, awkward)
def test_whatever_a_person_types_can_be_written_as_a_reply_with_the_same_effect(words, more):
    offer = {"give-Ore": "1", "get-Wood": "2"}
    scripts = {
        ("BlindAuction-v0-fast", 3): [{"say-all": words, "say-1": more}, {"say-0": words}, {}, {"bid-1": "7"}, {}],
        ("CharacterConclave-v0", 3): [{"say-all": words}, {"action": "done"}],
        ("Negotiation-v0", 2): [
            {"say-all": words},
            {"say-all": more, **offer},
            {"say-all": words, "action": "counter", **offer},
            {"say-all": more, "action": "counter", "accept-first": "on", **offer},
            {"say-all": words, "action": "deny"},
        ],
    }
    for (variant, seats), forms in scripts.items():
        referee = Referee.of(variant, {}, forgiving=True)
        position = referee.start(seats, referee.deal(seats, 1))
        for form in forms:
            seat = referee.waiting(position)[0]
            try:
                move = referee.game.read_form(referee.game.view(position.state, seat), form)
            except InvalidMove:
                break
            reply = writing.as_reply(referee, position, seat, move)
            after = referee.play(position, seat, move).position
            assert reply is not None, (variant, form)
            assert referee.play_text(position, seat, reply).position == after or words != words.strip()
            position = after


@pytest.mark.django_db
def test_peoples_rows_are_what_the_offline_loop_shows_and_replay_to_the_same_end(ann, ben, cat, tmp_path):
    sale, meeting, trade = auction(ann, ben, cat), conclave(ann, ben, cat, budget=9), negotiation(ann, ben)
    submit(sale, ann, say_all="Hello ] all", say_2="Psst")
    submit(sale, ben, say_0="Just you")
    submit(sale, cat)
    for user, bid in ((ann, "30"), (ben, "20"), (cat, "")):
        submit(sale, user, bid_1=bid)
        submit(meeting, user, say_all="<think>so be it")
    for user, vote in ((ann, "1"), (ben, "2"), (cat, "1")):
        submit(meeting, user, vote=vote)
    submit(trade, ann, say_all="Fair?", give_Wheat="3", get_Ore="1")
    submit(trade, ben, action="accept")
    submit(trade, ann, say_all="[Accept] this", give_Ore="1", get_Wood="1")
    submit(trade, ben, action="deny")
    rows = exported(tmp_path, "chat")
    assert (len(rows), {row["name"][:7] for row in rows}) == (Move.objects.count(), {"person-"})
    assert rows[-4]["messages"][-1] == {"role": "assistant", "content": "<move>Fair? [Offer: 3 Wheat -> 1 Ore]</move>"}
    for match in Match.objects.all():
        env, own = make(match.variant, **match.options), [row for row in rows if row["match"] == str(match.uid)]
        env.reset(match.players.count(), deal=match.deal)
        for row in own:
            seat, text = env.get_observation()
            # A text player's message in a Negotiation also shows its commands.
            assert (seat, text) == (row["seat"], row["messages"][0]["content"]) or match == trade
            assert env.step(row["messages"][-1]["content"])[1] == {"invalid": None}
        rewards, results = env.close()
        assert all(
            (row["reward"], row["score"]) == (rewards[row["seat"]], results[row["seat"]]["score"]) for row in own
        )
    assert [row["loss_to_expert"] is None for row in (rows[0], rows[6], rows[-1])] == [False, True, False]
    assert "Psst" not in str([row for row in rows if row["seat"] == 1])


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("provider", ["openai", "anthropic"])
def test_a_models_row_is_what_it_was_sent_and_what_it_wrote(model, model_server, tmp_path, provider):
    url = model_server.url.removesuffix("/v1") if provider == "anthropic" else model_server.url
    LanguageModel.objects.update(system_prompt="Be bold.", provider=provider, base_url=url)
    model_server.script = ["[Offer: 999 Ore -> 1 Wood]", "Hm. <move>Hello</move>"]
    match = negotiation(model, BOT, turns=2, turn_seconds=None)
    run_until(lambda: is_finished(match))
    refused, played, bots = exported(tmp_path, "chat")
    assert [(each["role"], each["content"]) for each in played["messages"]] == [
        ("system", "Be bold."),
        ("user", model_server.prompts[1]),
        ("assistant", "Hm. <move>Hello</move>"),
    ]
    assert [(row["author"], row["is_valid"]) for row in (refused, played, bots)] == [
        ("model", False),
        ("model", True),
        ("bot", True),
    ]


@pytest.mark.django_db
def test_a_studys_matches_and_their_forks_are_left_out_unless_asked_for(ann, tmp_path):
    study = play_out(negotiation(ann, BOT, turns=2, purpose="study"))
    fork = play_out(forks.fork(study, 1, [BOT, BOT], 1).matches.get())
    play_out(forks.fork(fork, 1, [BOT, BOT], 1).matches.get())
    play_out(negotiation(ann, BOT, turns=2, purpose="practice"))
    assert exported(tmp_path, "chat", "--all") == []
    assert len(exported(tmp_path, "chat", "--all", "--participants")) == 6
    call_command("export", "--all", "--out", tmp_path / "all.jsonl")
    Match.objects.update(fork=None)
    study.forks.all().delete()
    fork.forks.all().delete()
    Match.objects.all().delete()
    only_forks = [line for line in (tmp_path / "all.jsonl").read_bytes().splitlines() if b'"purpose":"fork"' in line]
    (tmp_path / "all.jsonl").write_bytes(b"\n".join(only_forks))
    call_command("import_matches", tmp_path / "all.jsonl")
    assert (Match.objects.count(), exported(tmp_path, "chat", "--all")) == (2, [])


@pytest.mark.django_db
def test_forks_give_the_best_and_the_worst_answer_to_one_prompt(tmp_path):
    parent = negotiation(BOT, BOT, turns=2)
    say(parent, 0, "[Offer: 1 Ore -> 1 Wheat]")
    say(parent, 1, "[Deny]")
    parent.refresh_from_db()
    for copy, answer in zip(forks.fork(parent, 1, [BOT, BOT], 2).matches.all(), ("[Accept]", "[Deny]"), strict=True):
        say(copy, 1, answer)
    # Against another rival, a score says nothing about these.
    other = forks.fork(parent, 1, [occupants.bot_of_level(GAMES["negotiation"], "easy"), BOT], 1).matches.get()
    say(other, 1, "No. [Deny]")
    (pair,) = exported(tmp_path, "pairs")
    assert [pair[side][0]["content"] for side in ("chosen", "rejected")] == [
        "<move>[Accept]</move>",
        "<move>[Deny]</move>",
    ]
    assert [pair[name] for name in ("chosen_score", "rejected_score", "rejected_matches", "seat")] == [31, 0, 2, 1]
    assert "Open offer" in pair["prompt"][0]["content"]


@pytest.mark.slow
@pytest.mark.django_db
def test_a_thousand_matches_give_a_row_for_each_move_but_the_clocks(tmp_path):
    match = negotiation(Occupant("agent", "ann/own"), BOT, turns=2)
    Player.objects.update(deadline=match.created_at)
    moves.time_out(match.pk, 0)
    say(match, 1, "Hello")
    exported(tmp_path, "chat")
    multiply([Match, Player, Move], 1000)
    assert len(exported(tmp_path, "chat")) == 1001


@pytest.mark.parametrize("variant", ["BlindAuction-v0-fast", "Negotiation-v0-short", "CharacterConclave-v0"])
def test_an_environment_is_pickled_at_any_point_and_plays_on_the_same(variant):
    env = pickle.loads(pickle.dumps(one_seat(variant, rivals="greedy")))
    text, info = env.reset(seed=4)
    assert f"Player {info['seat']}" in text
    is_over = False
    while not is_over:
        copy, action = pickle.loads(pickle.dumps(env)), env.bot_move("random")
        _, reward, is_over, _, info = step = env.step(action)
        assert copy.step(action) == step
        assert reward == (info["score"] if is_over else 0)
    assert env.close()[1][env.reset(4)[1]["seat"]]["score"] == reward
    assert (copy.reset(4, options={}), copy.reset(), copy.close()) == (env.reset(4), env.reset(), None)


def test_by_score_good_play_earns_more_than_always_denying():
    def earned(choose):
        env, rewards = one_seat("Negotiation-v0", max_turns=4), []
        for seed in range(8):
            env.reset(seed)
            while not (step := env.step(choose(env)))[2]:
                pass
            rewards.append(step[1])
        return fmean(rewards)

    assert earned(lambda env: env.bot_move("expert")) > 20
    assert earned(lambda env: "[Deny]") == 0


def test_the_seat_is_drawn_or_chosen_and_a_slip_forfeits_only_for_a_win():
    env = one_seat("BlindAuction-v0", rivals=["greedy", "bot:random", "greedy"])
    assert {env.reset(seed)[1]["seat"] for seed in range(20)} == {0, 1, 2, 3}
    for reward, expected in (("win", (-1, True)), ("score", (0, False))):
        env = one_seat("Negotiation-v0", rivals="greedy", seat=1, reward=reward)
        assert env.reset(1)[1]["seat"] == 1
        assert env.step("[Offer: 999 Ore -> 1 Wood]")[1:3] == expected
    for bad, cause in (({"rivals": "gpt"}, "no bot"), ({"seat": 2}, "no seat 2"), ({"reward": "gain"}, "reward is")):
        with pytest.raises(ValueError, match=cause):
            one_seat("Negotiation-v0", **bad)


def test_the_example_in_the_docs_runs(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/training.md").read_text("utf-8"), re.DOTALL)
    exec(example, {})
    assert int(capsys.readouterr().out) > 0
