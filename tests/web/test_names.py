"""What a player reads of the others: at the table, on an invite and in their own list of matches."""

import re
from html import unescape

import numpy as np
import pytest
from django.test import Client
from django.utils.html import strip_tags

from accounts import tokens
from accounts.models import ApiToken, User
from games import env
from games.live import names
from games.models import Guess, Match
from games.play import moves, occupants
from games.play.afterwards import guessing
from games.play.lobby import seating
from games.play.occupants import Occupant
from games.research import measures, ratings
from tests.support.matches import (
    BOT,
    OPEN,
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
from tests.support.studies import PAIR, crowd, make_study

pytestmark = pytest.mark.django_db


def read(user, path):
    client = user if isinstance(user, Client) else client_of(user)
    return " ".join(unescape(strip_tags(client.get(path, follow=True).text)).split())


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("Player 0 wins with 2 votes.", "You win with 2 votes."),
        ("Player 1 wins with 2 votes.", "ben wins with 2 votes."),
        ("Players 0, 1 and 2 draw.", "You, ben and bot:greedy (2) draw."),
        ("Players 1 and 3 win.", "ben and bot:greedy (3) win."),
        ("Player 0 resigns.", "You resign."),
        ("Player 0 forfeits after an invalid move.", "You forfeit after an invalid move."),
        ("Player 0's gain is +1, and Player 1's is +2.", "Your gain is +1, and ben's is +2."),
        ("Player 1's gain is +1, and Player 0's is +2.", "ben's gain is +1, and yours is +2."),
        ("Had it gone to Player 0, Player 9 would mind.", "Had it gone to you, Player 9 would mind."),
    ],
)
def test_the_games_sentences_use_names_and_you(ann, ben, said, shown):
    assert names.in_words(said, known(auction(ann, ben, BOT, BOT), 0)) == shown


def test_the_chat_and_the_headline_name_a_bot(ann):
    match = negotiation(ann, Occupant("bot", "bot:medium"), turns=2)
    name = known(match, 0).seats[1].character
    submit(match, ann, say_all="Player 1 wins, I fear", give_Ore="1", get_Wheat="1")
    assert f"{name} is thinking" in read(ann, match.get_absolute_url())
    say(match, 1, "Gladly. [Accept]")
    page = read(ann, match.get_absolute_url())
    assert all(line in page for line in ("You Player 1 wins, I fear", f"{name} Gladly.", f"{name} accepted"))
    assert f"{name} wins, with a gain" in read(ann, f"{match.get_absolute_url()}results/")
    assert Match.objects.get().result.startswith("Player 1 wins")


def test_a_name_stays_text(ann):
    match = conclave(Occupant("agent", "{x} <i>"), ann, Occupant("agent", "You"))
    assert "{x} &lt;i&gt; is thinking" in client_of(ann).get(match.get_absolute_url()).text
    say(match, 0, "Hi")
    assert "<i>" not in client_of(ann).get(match.get_absolute_url()).text
    assert known(match, 1).names[2] == "You (2)"


def test_blind_seats_and_participants_go_by_number(ann, ben):
    assert known(negotiation(ann, ben, is_blind=True), 0).names == ("Player 0", "Player 1")
    assert known(crowd(make_study(PAIR), 2)[0].player.match, 0).names == ("Player 0", "Player 1")


@pytest.mark.parametrize(
    ("own_moves", "share", "verdict", "accuracy"), [(0, "all", "Right", 1), (1, "some", "Either fits", None)]
)
def test_a_guess_about_a_stand_in_is_judged_by_who_moved(ann, ben, own_moves, share, verdict, accuracy):
    match = negotiation(ann, ben, is_blind=True)
    theirs = match.players.get(user=ben).seat
    for turn in range(4):
        if turn // 2 == own_moves:
            seating.leave(match.pk, ben)
        author = "stand_in" if turn % 2 == theirs and turn // 2 >= own_moves else "person"
        moves.play_text(match.pk, turn % 2, turn // 2, author, "Hello")
    results = f"{match.get_absolute_url()}results/"
    assert "stand-in" not in read(ann, results)
    guessing.record_guesses(match.pk, ann, {theirs: (False, 90)})
    assert f"A stand-in bot made {share} of their moves. {verdict}: AI" in read(ann, results)
    assert measures.of_matches(Match.objects.all())[match.pk][str(1 - theirs)].get("guess_accuracy") == accuracy
    assert Guess.objects.get().stand_in == share


def test_an_invite_names_its_host_and_asks_for_a_name(ann):
    guest, invite = Client(), f"/join/{auction(ann, OPEN, OPEN).invite}/"
    assert "ann invites you" in read(guest, invite)
    refused = guest.post(invite, {"name": "ann"}).text
    assert ("An account has that name" in refused, f"?next={invite}" in refused, User.objects.count()) == (
        True,
        True,
        1,
    )
    guest.post(invite, {"name": "Maya"})
    Client().post(invite)
    assert [player.name[:10] for player in Match.objects.get().players.order_by("seat")][:2] == ["ann", "Guest Maya"]
    assert Match.objects.get().status == "running"
    assert "invites you" not in read(Client(), f"/join/{auction(ann, OPEN, OPEN, is_blind=True).invite}/")


def test_signing_in_or_up_leads_back_to_the_invite(ann, ben):
    client, invite = Client(), f"/join/{auction(ann, OPEN, OPEN).invite}/"

    def link(page, words):
        return unescape(re.findall(rf'<a href="([^"]+)">{words}</a>', client.get(page).text)[-1])

    sign_in = link(link(link(invite, "Sign in"), "Sign up"), "Sign in")
    assert client.post(sign_in, {"username": "ben", "password": "a fine password"}).url == invite


def test_a_rematch_works_after_signing_up_in_another_tab():
    client = Client(enforce_csrf_checks=True)
    token = {"csrfmiddlewaretoken": str(client.get("/").context["csrf_token"])}
    table = client.post("/play/negotiation/", token).url
    play_out(Match.objects.get())
    account = {"username": "maya", "password1": "a fine password", "password2": "a fine password"}
    assert client.post("/accounts/signup/", token | account).status_code == 302
    assert client.post(f"{table}rematch/", token).url == Match.objects.last().get_absolute_url() != table


def test_a_rematch_that_began_without_you_offers_another_table(ann, ben):
    rematch = f"{play_out(negotiation(ann, ben)).get_absolute_url()}rematch/"
    client_of(ann).post(rematch)
    seating.start_now(Match.objects.last().pk, ann)
    page = client_of(ben).post(rematch, follow=True).text
    assert ("started without you" in page, "/play/negotiation/" in page) == (True, True)


def test_the_history_shows_rivals_scores_and_ratings_but_no_blind_seat(ann, ben, cat):
    match = play_out(seat("Negotiation-v0", ann, ben))
    blind = play_out(seat("Negotiation-v0", ann, cat, is_blind=True))
    ratings.count_all_new_matches()
    mine, theirs = (player.score for player in match.players.order_by("seat"))
    page = read(ann, "/accounts/profile/")
    assert f"You {mine} ben (rated {ben.ratings.first().mu:.1f}) {theirs}" in page
    assert f"provisional {ann.ratings.first().mu:.1f}" in page
    assert " cat " not in page
    guessing.record_guesses(blind.pk, ann, {})
    assert " cat " in read(ann, "/accounts/profile/")


def test_an_agents_owner_opens_its_review_and_nobody_elses(ann, ben):
    tokens.issue(ann, "haggler")
    match = negotiation(ben, occupants.agent(ApiToken.objects.get()))
    review = f"{match.get_absolute_url()}review/"
    assert client_of(ann).get(review).status_code == 403
    play_out(match)
    assert f"{review}?seat=1" in client_of(ann).get("/accounts/profile/").text
    page = read(ann, f"{review}?seat=0")
    assert ("Player 1. “You” below is the agent" in page, "Try again" in page) == (True, False)
    assert "your agent" not in read(ben, f"{review}?seat=1")
    assert client_of(ann).post(f"{match.get_absolute_url()}again/0/").status_code == 403


def test_the_offline_loop_takes_numpy_integers():
    plain, with_numpy = env.make("BlindAuction-v0", num_items=2), env.make("BlindAuction-v0", num_items=np.int32(2))
    plain.reset(3, seed=7)
    with_numpy.reset(np.int64(3), seed=np.uint32(7))
    assert with_numpy.observe(np.int8(1)) == plain.observe(1)
    assert with_numpy.bot_move("expert") == plain.bot_move("expert")
    with_numpy.reset(3, deal={"items": ["Vase", "Lamp"], "values": np.full((3, 2), 70)})
    with pytest.raises(ValueError, match="whole number"):
        with_numpy.reset(3, seed=np.float64(7.5))
