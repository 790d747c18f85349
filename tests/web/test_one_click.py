"""Play now, the bots' names, and playing a model."""

import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils.html import escape

from games.live import fragments
from games.live.feed import Feed
from games.models import LanguageModel, Match, ModelCall, Player
from games.play import knowledge
from games.play.afterwards import guessing
from games.play.lobby import seating, setup
from games.play.occupants import Occupant
from games.play.storage import snapshot
from games.rules import GAMES, VARIANTS
from games.rules.cast import CHARACTERS, cast
from games.rules.conclave.expert.talk.topics import TOPICS
from tests.support.matches import BOT, OPEN, auction, client_of, play_out, say

pytestmark = pytest.mark.django_db

EASY, MEDIUM, EXPERT = (Occupant(Player.Kind.BOT, f"bot:{level}") for level in ("easy", "medium", "expert"))


def names_at(match):
    return list(match.players.order_by("seat").values_list("name", flat=True))


def finished(user, *rivals, wins=True, **settings):
    """An auction in which only one seat bids."""
    match = auction(user, *rivals, rounds=0, **settings)
    mine = match.players.get(user=user).seat
    bidder = mine if wins else (mine + 1) % 3
    for seat in range(3):
        say(match, seat, "[Bid on Item 0: 1]" if seat == bidder else "")
    return match


def pages(match, user):
    client = client_of(user)
    return [client.get(match.get_absolute_url() + page).text for page in ("", "results/", "replay/")]


@pytest.mark.parametrize("game", GAMES.values(), ids=list(GAMES))
@pytest.mark.parametrize(("form", "bot"), [({}, "bot:medium"), ({"level": "expert"}, "bot:expert")])
def test_one_click_seats_bots_of_a_level(ann, game, form, bot):
    response, match = client_of(ann).post(f"/play/{game.slug}/", form), Match.objects.get()
    assert (response.url, match.status, match.seed_was_chosen) == (match.get_absolute_url(), "running", False)
    assert names_at(match) == ["ann", *[bot] * (game.usual_seats - 1)]


def test_a_game_with_no_engine_has_its_usual_bot_and_no_levels(trial_game, ann):
    client = client_of(ann)
    assert "have no levels" in client.post("/play/commons/", {"level": "easy"}, follow=True).text
    client.post("/play/commons/")
    assert set(names_at(Match.objects.get())) == {"ann", "bot:greedy"}
    assert 'name="level"' not in client.get("/rules/commons/").text


@pytest.mark.parametrize("level", ["greedy", "Sage", "<b>", "\0"])
def test_an_unknown_level_is_refused(client, model, level):
    assert "Choose from: easy, medium, expert." in client.post("/play/auction/", {"level": level}, follow=True).text
    assert not Match.objects.exists()


@pytest.mark.parametrize(
    ("rivals", "settings", "offered"),
    [
        ((EASY, EASY), {}, "medium"),
        ((MEDIUM, MEDIUM), {}, "expert"),
        ((EXPERT, EXPERT), {}, None),
        ((EASY, MEDIUM), {}, None),
        ((EASY, BOT), {}, None),
        ((BOT, BOT), {}, None),
        ((EASY, EASY), {"wins": False}, None),
        ((EASY, EASY), {"options": {"goal": "score"}}, None),
        ((EASY, EASY), {"continue_url": "/s/trial/"}, None),
    ],
)
def test_a_win_against_one_level_offers_the_next(ann, rivals, settings, offered):
    for page in pages(finished(ann, *rivals, **settings), ann):
        assert f"Next level: {offered}" in page if offered else "Next level" not in page


def test_a_blind_table_shows_no_character_and_no_next_level_before_the_guess(ann):
    match = finished(ann, EASY, EASY, is_blind=True)
    telling = "|".join(("Next level", "easy", *(each.name for each in CHARACTERS)))
    for page in pages(match, ann):
        # Whole words, since a random token may hold a short name.
        assert re.findall(rf"(?<![\w-])(?:{telling})(?![\w-])", page) == []
    guessing.record_guesses(match.pk, ann, {})
    assert all("Next level: medium" in page and "· easy bot" in page for page in pages(match, ann))


def test_a_bot_shows_its_character_then_its_temperament_and_never_the_seed(ann):
    match = auction(ann, MEDIUM, OPEN, seed=7_654_321_987)
    room, character = client_of(ann).get(match.get_absolute_url()).text, cast(match.seed)[1]
    # Seats may still move up.
    assert "medium bot" in room
    assert character.name not in room
    seating.fill(match.pk, ann, "bot:greedy", every=True)
    table, started = client_of(ann).get(match.get_absolute_url()).text, snapshot.load(pk=match.pk)
    assert f"{character.name} · medium bot\n" in table
    frames = Feed(ann.pk, fragments.stage(knowledge.of_user(started, ann.pk)), "", 0).frames(started)
    afterwards = pages(play_out(match), ann)
    for page in afterwards:
        assert f"{character.name} · medium bot · {character.temperament.name}\n" in page
    assert str(match.seed) not in "".join([room, table, *frames, *afterwards])
    assert names_at(match) == ["ann", "bot:medium", "bot:greedy"]


def test_a_conclave_draws_a_topic_and_shows_it(ann):
    page = client_of(ann).post("/play/conclave/", follow=True).text
    topic = Match.objects.get().options["topic"]
    assert topic in [each.title for each in TOPICS]
    assert escape(topic) in page


@pytest.fixture
def two_topics(monkeypatch):
    game = replace(GAMES["conclave"], casual_options=lambda rng: {"topic": rng.choice(["Tea", "Rain"])})
    monkeypatch.setitem(GAMES, game.slug, game)
    monkeypatch.setitem(VARIANTS, "CharacterConclave-v0", game)


def rematch_of(match, user):
    while waiting := knowledge.of_seat(snapshot.load(pk=match.pk), None).view.waiting:
        say(match, waiting[0], "" if match.moves.count() < 4 else f"[Vote: {(waiting[0] + 1) % 4}]")
    return setup.rematch(match.pk, user)


def test_a_rematch_draws_another_topic_unless_somebody_chose_it(two_topics, ann):
    client_of(ann).post("/play/conclave/")
    match, topics = Match.objects.get(), []
    for _ in range(3):
        topics.append(match.options["topic"])
        match = rematch_of(match, ann)
    assert topics in (["Tea", "Rain", "Tea"], ["Rain", "Tea", "Rain"])
    assert not match.seed_was_chosen
    Match.objects.filter(pk=match.pk).update(options=match.options | {"topic": "Boats"})
    assert rematch_of(match, ann).options["topic"] == "Boats"


@pytest.mark.parametrize("game", GAMES.values(), ids=list(GAMES))
def test_a_model_takes_one_seat_of_the_smallest_table(client, model, game):
    assert f"Play Sage: {game.title}" in client.get("/").text
    client.post(f"/play/{game.slug}/", {"model": "Sage"})
    match = Match.objects.get()
    assert names_at(match)[1:] == ["Sage", *["bot:medium"] * (game.seats[0] - 2)]
    assert match.sponsor_id == match.host_id


PRICED = {"input_price": 1, "output_price": 1}


@pytest.mark.parametrize(
    ("settings", "refusal"),
    [
        ({"access": "staff"}, "not open to you"),
        ({"is_down": True, "problem": "The key sk-1 is wrong."}, "out of order"),
        ({"allowance_tokens": 1000}, "your daily allowance is 1,000"),
        ({"match_cap_tokens": 1000}, "would pass the spending cap"),
        ({"match_cap_dollars": Decimal("0.001"), **PRICED}, "would pass the spending cap"),
        ({"daily_cap_tokens": 1_001_000}, "daily spending cap"),
        ({"daily_cap_dollars": Decimal("1.001"), **PRICED}, "daily spending cap"),
        ({"daily_cap_dollars": 2, "daily_cap_tokens": 2_000_000, "match_cap_dollars": 1, **PRICED}, None),
    ],
)
def test_a_model_that_could_not_finish_is_refused_with_the_reason(ann, model, settings, refusal):
    LanguageModel.objects.update(**settings)
    ModelCall.objects.create(model=model, request={}, outcome="ok", input_tokens=1_000_000, cost=1)
    page = client_of(ann).post("/play/negotiation/", {"model": "Sage"}, follow=True).text
    assert Match.objects.exists() == (refusal is None)
    assert (refusal or "Sage (model)") in page
    assert "sk-1" not in page


def test_a_model_for_members_is_offered_only_to_them(client, ann, model):
    LanguageModel.objects.update(access="members")
    assert "Play Sage" not in client.get("/").text
    assert "to play this site's language models" in client.get("/").text
    assert "Play Sage" in client_of(ann).get("/").text


def test_playing_a_model_counts_toward_the_rate_limit(settings, ann, model):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"matches_per_account": "1/1000d"}
    assert [client_of(ann).post("/play/auction/", {"model": "Sage"}).status_code for _ in range(2)] == [302, 429]


def test_variants_have_their_plain_names_beside_their_ids(ann, admin_client):
    for path in ("/new/auction/", "/admin/games/tournament/add/", "/admin/games/match/"):
        assert "High stakes (BlindAuction-v0-high)" in admin_client.get(path).text
    assert all("Standard (BlindAuction-v0)" in page for page in pages(finished(ann, BOT, BOT), ann)[:2])
