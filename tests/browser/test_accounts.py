import re

from accounts.models import User
from games.models import Player, Rating
from tests.support.matches import negotiation, play_out, seat
from tests.support.server import eventually


def set_password(visitor, password):
    visitor.field("New password").fill(password)
    visitor.field("New password confirmation").fill(password)
    visitor.button("Change password").click()
    visitor.sees("Password changed")


def sign_in(visitor, name, password):
    visitor.field("Username").fill(name)
    visitor.field("Password").fill(password)
    visitor.button("Sign in").click()


def test_a_guest_who_signs_up_keeps_their_matches(visit):
    visitor = visit()
    visitor.button("Play now: Negotiation").click()
    visitor.button("Resign").click()
    visitor.button("Rematch").click()
    visitor.awaits_turn()
    visitor.page.goto("/accounts/profile/")
    visitor.link("Sign up").click()
    visitor.field("Username").fill("dora")
    for label in ("Password", "Password confirmation"):
        visitor.field(label).fill("the first password")
    visitor.inspect("sign-up")
    visitor.button("Sign up").click()
    visitor.sees("Lost")
    visitor.inspect("profile")
    visitor.link("Change password").click()
    visitor.field("Old password").fill("the first password")
    visitor.inspect("password")
    set_password(visitor, "the second password")

    elsewhere = visit("/accounts/login/")
    elsewhere.inspect("sign-in")
    sign_in(elsewhere, "dora", "the second password")
    elsewhere.link("Return").click()
    elsewhere.sees("dora", "#seats")


def test_a_forgotten_password_is_reset_by_mail(visit, server, ann):
    visitor = visit("/accounts/login/")
    visitor.link("Reset your password").click()
    visitor.field("Email").fill(ann.email)
    visitor.inspect("reset")
    visitor.button("Send the link").click()
    visitor.sees("Check your mail")
    visitor.page.goto(eventually(lambda: re.search(r"http://\S+/reset/\S+", server.log))[0])
    set_password(visitor, "another password")
    visitor.page.locator("main").get_by_role("link", name="Sign in").click()
    sign_in(visitor, "ann", "another password")
    visitor.sees("ann", "header")


def test_deleting_an_account_keeps_the_others_match_whole(visit, ann, ben):
    match = play_out(negotiation(ann, ben))
    leaver = visit("/accounts/delete/", ann)
    leaver.field("Password").fill("a fine password")
    leaver.inspect("delete-account")
    leaver.button("Delete my account").click()
    leaver.sees("Your account is deleted.")
    assert list(User.objects.all()) == [ben]
    assert Player.objects.get(seat=0).moves.count() == 2
    visit(f"{match.get_absolute_url()}results/", ben).sees("Former player")


def test_tokens_the_api_page_and_the_leaderboard(visit, ann, ben):
    for _ in range(2):
        play_out(seat("Negotiation-v0", ann, ben, options={"max_turns": 2}), "random")
    visitor = visit("/accounts/profile/", ann)
    visitor.field("Agent's name").fill("haggler")
    visitor.button("Make a token").click()
    assert visitor.field("New token").input_value().startswith("parley_")
    visitor.inspect("token")
    visitor.link("API").click()
    visitor.sees("/api/v1/matches/{key}/moves", "body")
    visitor.inspect("api")
    eventually(lambda: Rating.objects.filter(matches=2).count() == 4)
    visitor.page.goto("/ratings/negotiation/")
    visitor.sees("ann person provisional")
    visitor.inspect("leaderboard")
