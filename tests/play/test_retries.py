"""“Try again from here”."""

from dataclasses import replace

import pytest
from django.core.management import call_command

from games.models import Fork, LanguageModel, Match, Message, Move, Rating, Staging
from games.play import knowledge
from games.play.afterwards import reviews, second_tries
from games.play.afterwards.replay import snapshot_at
from games.play.occupants import Occupant
from games.research import ratings
from games.rules import reviewing
from tests.support.matches import BOT, auction, client_of, is_finished, known, negotiation, play_out, say, seat
from tests.support.running import run_until

pytestmark = pytest.mark.django_db
MEDIUM = Occupant("bot", "bot:medium")
TABLES = {
    "Negotiation-v0": (2, {"max_turns": 8}),
    "BlindAuction-v0": (3, {"conversation_rounds": 2}),
    "CharacterConclave-v0": (3, {"character_budget": 250}),
}


def try_again(match, user, decision):
    response = client_of(user).post(f"{match.get_absolute_url()}again/{decision}/", follow=True)
    return Match.objects.filter(fork__parent=match).order_by("pk").last(), response.text


@pytest.mark.parametrize("variant", TABLES)
@pytest.mark.parametrize("rival", ["a person", "a bot"])
def test_every_second_try_starts_with_what_the_seat_knew_and_plays_to_its_end(variant, rival, ann, ben, tmp_path):
    seats, options = TABLES[variant]
    others = [ben if rival == "a person" else BOT, BOT][: seats - 1]
    parent = play_out(seat(variant, *others, ann, options=options, seed=3), "random" if seats == 2 else "greedy")
    mine, steps = seats - 1, reviews.stored_steps(parent)
    for decision, place in enumerate(reviewing.places_of_decisions(steps, mine)):
        again = second_tries.try_again(parent, ann, mine, decision)
        then, now = knowledge.of_seat(snapshot_at(parent, place), mine), known(again, mine)
        assert now.is_asked
        assert now.events == then.events
        # In a sealed phase, the others choose again too.
        assert replace(now.view, waiting=()) == replace(then.view, waiting=())
        assert len(now.view.waiting) == (seats if now.phase in now.game.sealed_phases else 1)
        play_out(again)
    assert Fork.objects.count() >= 3
    call_command("export", "--all", "--out", tmp_path / "all.jsonl")
    call_command("verify", tmp_path / "all.jsonl")


def test_a_second_try_is_unrated_and_outside_the_data(ann, tmp_path):
    parent = play_out(seat("Negotiation-v0-short", ann, BOT))
    again, page = try_again(parent, ann, 2)
    assert "This is a second try, and it is unrated." in page
    play_out(again)
    ratings.count_all_new_matches()
    assert set(Rating.objects.values_list("matches", flat=True)) == {1}
    call_command("export", "--out", tmp_path / "data.jsonl")
    assert len((tmp_path / "data.jsonl").read_text().splitlines()) == 1
    client = client_of(ann)
    assert "rematch" not in client.get(f"{again.get_absolute_url()}results/").text.lower()
    assert client.get("/accounts/profile/").text.count("second try") == 1
    assert try_again(again, ann, 0)[0].players.get(user=ann).seat == 0


@pytest.mark.django_db(transaction=True)
def test_the_same_play_against_bots_gives_the_same_match(ann):
    def play(match):
        while not is_finished(match):
            run_until(lambda: is_finished(match) or known(match, 1).is_asked)
            if not is_finished(match):
                say(
                    match, 1, "[Broadcast: I want item 0.]" if known(match, 1).phase == "conversation" else "[Bid 0: 9]"
                )
        return list(match.moves.order_by("player__seat", "turn").values_list("action", flat=True))

    parent = seat("BlindAuction-v0", MEDIUM, ann, MEDIUM, options={"conversation_rounds": 2})
    first = play(parent)
    assert play(try_again(parent, ann, 1)[0]) == first


def test_a_second_try_holds_none_of_another_persons_secrets(ann, ben, cat):
    def played(**settings):
        match = auction(ann, ben, cat, options={"starting_capital": 200_000}, **settings)
        say(match, 0, "[Whisper 1: from ann]")
        say(match, 1, "<think>zq-thought</think>[Whisper 2: zq-whisper] [Whisper 0: for ann] [Broadcast: for all]")
        again = try_again(play_out(match), ann, 1)[0]
        texts = Message.objects.filter(match=again).values_list("text", flat=True)
        return match, again, f"{list(Move.objects.filter(match=again).values())} {list(texts)}"

    parent, again, stored = played()
    assert "zq-" not in stored
    assert all(text in stored for text in ("from ann", "for ann", "for all"))
    assert again.deal["values"][0] == parent.deal["values"][0]
    assert all(new != old for new, old in zip(again.deal["values"][1:], parent.deal["values"][1:], strict=True))
    assert [player.name for player in again.players.order_by("seat")] == ["ann", "bot:medium", "bot:medium"]

    parent, again, stored = played(reveal_afterwards=True)
    assert "zq-whisper" in stored
    assert again.deal == parent.deal


def test_a_model_plays_again_only_within_its_access_and_allowance(ann, model):
    parent = play_out(negotiation(ann, model))
    assert try_again(parent, ann, 1)[0].players.get(seat=1).model == model
    LanguageModel.objects.update(allowance_tokens=10)
    assert "your daily allowance is 10" in try_again(parent, ann, 1)[1]
    assert (Match.everything.count(), Fork.objects.count(), Staging.objects.count()) == (2, 1, 0)
    LanguageModel.objects.update(access="staff")
    assert try_again(parent, ann, 1)[0].players.get(seat=1).name == "bot:medium"


def test_a_move_that_was_never_made_cannot_be_tried_again(ann):
    again, page = try_again(play_out(negotiation(ann, BOT)), ann, 2)
    assert again is None
    assert "That is not one of your moves in this match." in page


def test_a_second_try_keeps_no_name_of_a_deleted_account_and_opens_at_the_desk(ann, admin_client):
    again = play_out(try_again(play_out(negotiation(ann, BOT)), ann, 1)[0])
    client_of(ann).post("/accounts/delete/", {"password": "a fine password", "confirm": "on"})
    assert [player.name for player in again.players.order_by("seat")] == ["Former player", "bot:greedy"]
    assert Fork.objects.get().agents == ["person", "bot:greedy"]
    assert admin_client.get(f"/admin/games/fork/{again.fork_id}/change/").status_code == 200
