"""From the lobby to the first move, and on to a rematch."""

import pytest
from playwright.sync_api import expect

from games.models import Match, Player
from games.rules import GAMES
from tests.browser.visitor import PHONE
from tests.support.matches import BOT, OPEN, auction, negotiation, play_out, say


@pytest.mark.parametrize("game", GAMES.values(), ids=list(GAMES))
def test_one_tap_seats_a_new_visitor(visit, game):
    visitor = visit(f"/rules/{game.slug}/", viewport=PHONE)
    visitor.inspect(f"rules-{game.slug}")
    visitor.link("Parley").click()
    visitor.button(f"Play now: {game.title}").dblclick()
    visitor.awaits_turn()
    visitor.inspect(f"start-{game.slug}")
    assert Match.objects.get().players.get(seat=0).user.is_guest


def test_a_host_sets_a_table_and_a_friend_joins_by_link(visit, model):
    host = visit()
    host.inspect("lobby")
    host.link("New table: Blind Auction").click()
    host.field("Variant").select_option("BlindAuction-v0-fast")
    host.sees("Coins each: 750 · Items: 3 · Rounds of talk: 1")
    host.field("Players").select_option("4")
    host.field("Player 1").select_option("Me")
    host.field("Player 3").select_option("Model: Sage")
    host.field("Reveal afterwards").check()
    host.page.get_by_text("Options and seed").click()
    host.field("Items").fill("3")
    host.field("Base values").fill("100, 200")
    host.field("Seed").fill("490490")
    host.button("Create table").click()
    host.sees("You can take only one seat.")
    host.sees("This lists 2 values, but num_items is 3.")
    host.inspect("new-table")
    host.field("Player 1").select_option("Invite link")
    host.field("Player 2").select_option("Bot: random")
    host.field("Items").fill("")
    host.button("Create table").click()

    host.context.grant_permissions(["clipboard-read", "clipboard-write"])
    host.button("Copy").click()
    host.sees("Copied")
    expect(host.page.locator("svg.qr")).to_be_visible()
    host.inspect("waiting-room")
    friend = visit(host.page.evaluate("navigator.clipboard.readText()"))
    friend.sees("Revealed afterwards.")
    friend.sees("The host set the deal")
    friend.inspect("join")
    friend.button("Take a seat").click()
    friend.sees(f"{Player.objects.get(seat=0).name} is thinking")
    host.awaits_turn()

    match = Match.objects.get()
    assert (match.seed, match.options["num_items"], match.options["on_invalid"]) == (490490, 2, "pass")
    assert [player.kind for player in match.players.order_by("seat")] == ["person", "person", "bot", "model"]
    assert "490490" not in friend.received()
    assert "100, 200" not in friend.received()


def test_a_public_table_appears_live_and_its_host_runs_the_room(visit, ann):
    stranger = visit()
    host = visit("/new/conclave/", ann)
    host.field("Players").select_option("6")
    host.field("Public").check()
    host.button("Create table").click()
    stranger.sees("5 of 6 seats free · ann")
    stranger.inspect("lobby-with-tables")
    stranger.link("Join").click()
    stranger.button("Take a seat").click()
    host.sees("Here", "#room")
    host.page.get_by_role("button", name="Remove Guest").click()
    stranger.button("Take a seat").click()
    stranger.sees("The host has removed you from this table.")

    host.button("Add").click()
    host.sees("bot:greedy", "#room")
    stranger.page.goto("/")
    host.button("Start now").click()
    host.awaits_turn()
    expect(host.page.locator("#seats li")).to_have_count(3)
    stranger.link("Watch").click()
    stranger.sees("Watching")


def test_a_host_can_fill_or_cancel(visit, ann, ben):
    host = visit(auction(ann, OPEN, OPEN), ann)
    host.button("Fill all").click()
    host.awaits_turn()

    match = auction(ann, ben, OPEN)
    guest = visit(match, ben)
    host.page.goto(match.get_absolute_url())
    host.button("Cancel table").click()
    guest.sees("This table is closed")
    guest.inspect("cancelled")


def test_a_rematch_takes_one_click_each_and_rotates_the_seats(visit, ann, ben):
    match = play_out(negotiation(ann, ben))
    first, second = visit(match, ann), visit(match, ben)
    first.button("Rematch").click()
    first.sees("Invited")
    second.button("Join the rematch").click()
    second.awaits_turn()
    first.sees("ben is thinking")
    match.refresh_from_db()
    assert match.rematch.deal != match.deal


def test_the_replay_shows_ones_own_seat_or_with_reveal_every_secret(visit, ann, ben, cat):
    def played(**settings):
        match = auction(ann, ben, cat, options={"starting_capital": 200_000}, **settings)
        say(match, 0, "[Broadcast: first words]")
        say(match, 1, "[Whisper to 2: not for ann]")
        return play_out(match)

    private = played()
    player = visit(f"{private.get_absolute_url()}results/", ann)
    player.sees("Bids against values")
    player.inspect("auction-results")
    player.link("Replay").click()
    player.sees("Move 6 of 6")
    player.field("Move").fill("2")
    player.sees("Move 2 of 6")
    player.sees("first words", "#board")
    expect(player.page.locator("#board")).not_to_contain_text("Net worth")
    player.page.goto(f"{private.get_absolute_url()}replay/?seat=1&move=2")
    assert [secret for secret in ("not for ann", "70201") if secret in player.received()] == []
    assert visit(private).page.request.get(player.page.url).status == 403

    stranger = visit(f"{played(reveal_afterwards=True).get_absolute_url()}replay/")
    stranger.sees("not for ann")
    stranger.sees("70302")
    stranger.inspect("replay")
    stranger.field("Seen from").select_option("As Player 0")
    expect(stranger.page.locator("#board")).not_to_contain_text("not for ann")
    stranger.button("Previous move").click()
    stranger.sees("Move 5 of 6")


def test_error_pages_are_styled(visit, ann):
    visitor = visit("/m/nosuchtable/")
    visitor.sees("Nothing here")
    visitor.inspect("404")
    visitor.page.goto(auction(ann, BOT, OPEN).get_absolute_url())
    visitor.sees("This table is private.")
    visitor.inspect("403")
