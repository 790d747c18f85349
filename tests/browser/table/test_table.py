"""At the table: clock, stand-ins, leaving, the keyboard, and reading."""

import re

from playwright.sync_api import expect

from games.models import Match
from tests.support.matches import BOT, auction, conclave, known, negotiation, say, submit


def test_the_clock_runs_then_a_stand_in_plays_until_the_holder_is_back(visit, ann, ben):
    match = negotiation(ann, ben, turns=40, turn_seconds=60)
    player = visit(match, ann)
    expect(player.page).to_have_title("● Your turn · Negotiation · Parley")
    clock = player.page.get_by_role("timer")
    expect(clock).to_have_text(re.compile(r"0:\d\d"))
    expect(clock).not_to_have_text(clock.inner_text())

    player.field("Message to your rival").fill("unsent")
    for missed in (1, 2):
        match.players.filter(seat=0).update(deadline=match.created_at)
        expect(player.page.locator(".thread .aside", has_text="ran out of time")).to_have_count(missed)
        expect(player.page).to_have_title("ben is thinking · Negotiation · Parley")
        say(match, 1, "Hello?")
        expect(player.page.locator(".line:not(.own) p")).to_have_count(missed)
    player.sees("You ran out of time, so the safe move was played.")
    player.sees("A stand-in is playing your seat.")
    player.sees("You offer")
    player.inspect("stand-in")
    player.button("I'm back").click()
    expect(player.button("I'm back")).to_be_hidden()
    say(match, 1, "[Deny]")
    player.button("Send").click()
    expect(player.field("Message to your rival")).to_have_value("")
    authors = match.moves.filter(player__seat=0).order_by("number").values_list("author", flat=True)
    assert list(authors) == ["clock", "clock", "stand_in", "person"]


def test_leaving_asks_first_then_hands_over_and_the_lobby_leads_back(visit, ann, ben):
    match = auction(ann, ben, BOT, rounds=3)
    leaver, stayer = visit(match, ann), visit(match, ben)
    leaver.button("Leave").click()
    leaver.sees("A stand-in has your seat")
    assert leaver.questions == ["Leave? A stand-in bot plays your seat until you come back."]
    stayer.awaits_turn()
    stayer.sees("stand-in", "#seats")
    leaver.link("Return").click()
    expect(stayer.page.locator("#seats .tag")).to_have_count(0)


def test_leaving_a_negotiation_resigns(visit, ann, ben):
    match = negotiation(ann, ben)
    player = visit(match, ben)
    player.button("Resign").click()
    player.sees("You resign.")
    assert list(match.players.order_by("seat").values_list("reward", flat=True)) == [0, -1]
    player.link("Results").click()
    player.sees("No trade was made.")


def test_a_match_by_keyboard_alone_is_announced(visit):
    player = visit()
    keyboard = player.page.keyboard

    def tab_to(locator):
        expect(locator).to_be_enabled()
        for _ in range(40):
            if locator.evaluate("element => element === document.activeElement"):
                return
            keyboard.press("Tab")
        raise AssertionError(f"{locator} cannot be reached with Tab")

    tab_to(player.button("Play now: Character Conclave"))
    keyboard.press("Enter")
    tab_to(player.button("Rules"))
    keyboard.press("Enter")
    player.sees("Spend your characters.", "#rules")
    player.inspect("rules-at-the-table")
    keyboard.press("Escape")
    tab_to(player.field("Message to everyone"))
    keyboard.type("Hello")
    keyboard.press("Control+Enter")
    names = known(Match.objects.get(), 0).names
    expect(player.page.locator("#announcer[aria-live]")).to_contain_text(re.compile(rf"{names[3]} \w.*Your turn"))
    tab_to(player.button("I'm done"))
    keyboard.press("Enter")
    tab_to(player.page.get_by_role("radio").first)
    keyboard.press("ArrowDown")
    tab_to(player.button("Vote"))
    keyboard.press("Space")
    player.sees(f"You voted for {names[2]}.")
    player.sees("The tally")


def test_new_messages_leave_a_reader_where_they_are(visit, ann, ben, cat):
    match = conclave(ann, ben, cat, budget=5000)
    for turn in range(30):
        say(match, turn % 3, f"Message {turn}")
    reader = visit(match, cat)
    expect(reader.page.get_by_text("Message 29")).to_be_in_viewport()
    reader.page.get_by_text("Message 3", exact=True).scroll_into_view_if_needed()
    say(match, 0, "The newest")
    expect(reader.button("New messages ↓")).to_be_visible()
    expect(reader.page.get_by_text("Message 3", exact=True)).to_be_in_viewport()
    reader.button("New messages ↓").click()
    expect(reader.page.locator(".line", has_text="The newest")).to_be_in_viewport()


def test_the_chime_is_off_until_it_is_asked_for(visit, ann, ben):
    match = negotiation(ben, ann, turns=10)
    player = visit(match, ann)
    player.page.evaluate("() => { window.notes = 0; OscillatorNode.prototype.stop = () => window.notes++ }")
    say(match, 0, "")
    player.button("Pass").click()
    player.sees("ben is thinking")
    assert player.page.evaluate("notes") == 0
    player.button("Sound on my turn").click()
    sample = player.page.evaluate("notes")
    say(match, 0, "")
    player.awaits_turn()
    assert player.page.evaluate("notes") == 2 * sample > 0


def test_a_player_who_is_signed_out_is_told_so(visit, ann, ben):
    player = visit(negotiation(ann, ben), ann)
    player.awaits_turn()
    ann.set_password("another password")
    ann.save()
    player.sees("If you have a seat at it, sign in.")


def test_the_shortcut_asks_for_a_verdict_when_an_offer_is_open(visit, ann, ben):
    match = negotiation(ben, ann)
    submit(match, ben, give_Ore="1", get_Wood="1")
    player = visit(match, ann)
    player.sees("You get 1 Ore", "#open-offer")
    player.field("Message to your rival").press("Control+Enter")
    player.sees("Choose one of the buttons")


def test_a_message_reaches_the_rival(visit, ann, ben):
    match = negotiation(ann, ben)
    first, second = visit(match, ann), visit(match, ben)
    first.field("Message to your rival").fill("Good evening.")
    first.button("Send").click()
    second.sees("Good evening.")
