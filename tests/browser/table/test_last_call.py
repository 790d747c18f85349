"""A sealed form that is filled in, but not sent in time."""

import json
from datetime import timedelta
from pathlib import Path

from playwright.sync_api import expect

from games.models import Bid, Match, Vote
from games.play import control
from tests.support.matches import BOT, auction, conclave
from tests.support.server import eventually

PROMISE = "If you have not sent this 2 seconds before the end, this page sends what you have filled in."


def sit(visit, match, user, script=""):
    player = visit("/health/", user)
    player.context.add_init_script(Path(__file__).with_name("stopped_clock.js").read_text() + script)
    player.page.goto(match.get_absolute_url())
    return player


def bidding(ann):
    return auction(ann, BOT, BOT, rounds=0, turn_seconds=3600)


def leave_seconds(page, seconds):
    page.evaluate(
        "left => { elapsed = document.getElementById('clock').dataset.deadline - began - left }", seconds * 1000
    )


def assert_unsent(player, notice):
    player.sees(notice, "#last-call")
    # Has the page think again now, rather than at its next tick.
    player.page.evaluate("document.dispatchEvent(new Event('table:changed'))")
    assert player.page.evaluate("movesSent") == []


def bids_of(user):
    return list(Bid.objects.filter(player__user=user).values_list("amount", flat=True))


def test_bids_are_sent_just_before_the_end_after_a_warning(visit, ann):
    match = bidding(ann)
    player = sit(visit, match, ann)
    assert_unsent(player, PROMISE)
    player.field("Bid on Jade Frog").fill("900")
    player.field("Bid on Brass Globe").fill("0")
    # An announcement leaves the page after a while.
    player.page.evaluate("() => { announcer.append = line => announcer.dataset.heard += line.textContent }")
    leave_seconds(player.page, 2.5)
    assert_unsent(player, "Time is nearly up. This will be sent as it stands")
    assert "Time is nearly up." in player.page.locator("#announcer").get_attribute("data-heard")
    player.inspect("last-call")
    leave_seconds(player.page, 2)
    player.sees("You bid 900 on Jade Frog.")
    move = match.moves.get(player__user=ann)
    assert move.author == "person"
    assert json.loads(move.raw_text) == {"bid-0": "900", "bid-1": "0", "sent-at-deadline": "yes"}
    assert bids_of(ann) == [900]


def test_a_number_that_is_being_typed_is_waited_for(visit, ann):
    player = sit(visit, bidding(ann), ann)
    leave_seconds(player.page, 1.5)
    for digit in "250":
        player.field("Bid on Jade Frog").press(digit)
        assert_unsent(player, "This will be sent")
    leave_seconds(player.page, 0.75)
    assert_unsent(player, "This will be sent")
    leave_seconds(player.page, 0.5)
    player.sees("You bid 250 on Jade Frog.")


def test_a_number_still_being_typed_at_the_end_is_left_out(visit, ann):
    player = sit(visit, bidding(ann), ann)
    player.field("Bid on Jade Frog").fill("300")
    for seconds, digit in ((2.5, "2"), (1.75, "5")):
        leave_seconds(player.page, seconds)
        player.field("Bid on Brass Globe").press(digit)
        assert_unsent(player, "A number that you are still typing is left out.")
    leave_seconds(player.page, 1)
    player.sees("You bid 300 on Jade Frog.")
    assert bids_of(ann) == [300]


def test_an_empty_or_invalid_form_is_not_sent(visit, ann):
    player = sit(visit, bidding(ann), ann)
    leave_seconds(player.page, 2)
    assert_unsent(player, "Time is nearly up, and nothing is filled in.")
    for bid, problem in (("9x", "whole number"), ("1001", "more than you have")):
        player.field("Bid on Jade Frog").fill(bid)
        player.sees(problem, "#problem")
        assert_unsent(player, "Time is nearly up, and this cannot be sent.")
    leave_seconds(player.page, 1)
    assert_unsent(player, "this cannot be sent.")
    player.field("Bid on Jade Frog").fill("100")
    leave_seconds(player.page, 0)
    player.sees("You bid 100 on Jade Frog.")


def test_a_vote_is_sent_by_a_tab_whose_timers_have_stopped(visit, ann):
    player = sit(visit, conclave(ann, BOT, BOT, turn_seconds=3600), ann, "window.setInterval = () => 0;")
    expect(player.page.locator("#last-call")).to_be_hidden()
    player.button("I'm done").click()
    player.page.get_by_role("radio", name="Player 2").check()
    player.sees(PROMISE)
    leave_seconds(player.page, 1)
    player.sees("You voted for bot:greedy (2).")
    assert Vote.objects.filter(player__user=ann, candidate__seat=2).exists()


def test_a_wrong_local_clock_sends_nothing_early(visit, ann):
    player = sit(visit, bidding(ann), ann, "const now = Date.now; Date.now = () => now() + 86_400_000;")
    player.field("Bid on Jade Frog").fill("900")
    player.reload()
    expect(player.field("Bid on Jade Frog")).to_have_value("900")
    expect(player.page.get_by_role("timer")).not_to_have_text("0:00")
    player.page.evaluate("() => { Date.now = () => 9e12 }")
    player.field("Bid on Brass Globe").fill("1")
    assert_unsent(player, PROMISE)


def test_time_that_a_pause_or_an_outage_gives_back_is_kept(visit, server, ann):
    match = bidding(ann)
    player = sit(visit, match, ann)
    player.field("Bid on Jade Frog").fill("900")
    leave_seconds(player.page, 5)
    assert_unsent(player, "Time is nearly up.")
    control.pause(match.pk)
    expect(player.page.locator("#last-call")).to_be_hidden()
    player.page.evaluate("elapsed += 60_000")
    control.add_time(match.pk, timedelta(minutes=5))
    control.resume(match.pk)
    assert_unsent(player, PROMISE)

    server.kill()
    player.sees("Reconnecting")
    player.page.evaluate("elapsed += 3_600_000")
    expect(player.page.get_by_role("timer")).to_have_text("0:00")
    player.field("Bid on Jade Frog").fill("800")
    control.add_time(match.pk, timedelta(hours=2))
    server.start()
    expect(player.page.get_by_role("timer")).not_to_have_text("0:00")
    assert_unsent(player, PROMISE)
    leave_seconds(player.page, 1)
    player.sees("You bid 800 on Jade Frog.")


def test_a_form_lost_on_the_way_is_not_repeated_once_there_is_time_again(visit, ann):
    match = bidding(ann)
    player = sit(visit, match, ann)
    player.field("Bid on Jade Frog").fill("900")
    player.page.evaluate("isLosingMoves = true")
    leave_seconds(player.page, 2)
    eventually(lambda: player.page.evaluate("movesSent"))
    expect(player.page.get_by_role("timer")).to_have_text("0:02")
    control.add_time(match.pk, timedelta(minutes=5))
    expect(player.page.get_by_role("timer")).not_to_have_text("0:02")
    player.page.evaluate("isLosingMoves = false; movesSent = []; lastSocket.close()")
    expect(player.button("Submit bids")).to_be_enabled()
    player.field("Bid on Jade Frog").fill("800")
    assert_unsent(player, PROMISE)
    leave_seconds(player.page, 2)
    player.sees("You bid 800 on Jade Frog.")


def test_two_tabs_hold_one_draft(visit, ann):
    match = bidding(ann)
    player = sit(visit, match, ann)
    player.field("Bid on Jade Frog").fill("900")
    tab = player.new_tab()
    tab.goto(match.get_absolute_url())
    expect(tab.get_by_label("Bid on Jade Frog")).to_have_value("900")
    tab.get_by_label("Bid on Jade Frog").fill("")
    tab.get_by_label("Bid on Brass Globe").fill("70")
    expect(player.field("Bid on Brass Globe")).to_have_value("70")
    tab.goto("/health/")
    player.field("Bid on Brass Globe").fill("")
    tab.goto(match.get_absolute_url())
    # It had stored 70, but the other tab has been emptied since.
    expect(tab.get_by_label("Bid on Brass Globe")).to_have_value("")
    tab.get_by_label("Bid on Brass Globe").fill("60")
    expect(player.field("Bid on Brass Globe")).to_have_value("60")
    tab.close()
    leave_seconds(player.page, 1)
    player.sees("You bid 60 on Brass Globe.")
    assert bids_of(ann) == [60]


def test_a_short_clock_is_warned_and_sent_later(visit, ann):
    match = bidding(ann)
    # The open turn keeps its distant deadline.
    Match.objects.update(turn_seconds=5)
    player = sit(visit, match, ann)
    player.field("Bid on Jade Frog").fill("900")
    leave_seconds(player.page, 3)
    expect(player.page.get_by_role("timer")).to_have_text("0:03")
    player.field("Bid on Jade Frog").fill("800")
    assert_unsent(player, "If you have not sent this 1 second before the end")
    leave_seconds(player.page, 1.5)
    assert_unsent(player, "Time is nearly up.")
    leave_seconds(player.page, 1)
    player.sees("You bid 800 on Jade Frog.")
