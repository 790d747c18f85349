"""A press does what it seems to, whatever the page or another tab does meanwhile."""

import json

from playwright.sync_api import expect

from games.models import Coding, LiveSession, Match, Tournament
from games.play import control
from games.research import forks
from games.studies.classroom import hosting
from games.studies.design.recruiters import Recruit
from games.studies.participation import enrolment
from tests.studies.pay.test_roll import seated
from tests.support.matches import BOT, OPEN, auction, negotiation, play_out, say
from tests.support.server import eventually
from tests.support.studies import SOLO, finish, make_study, play_round, seat_a_class

DESK = "/admin/games/match/"


def refreshes(visitor, times=2):
    """The second is asked for after the first has been dealt with."""
    for _ in range(times):
        visitor.page.wait_for_event("response", lambda response: response.url == visitor.page.url)


def test_a_refresh_swallows_no_press_and_the_projector_keeps_its_code(visit, admin_user, ann):
    study = make_study(SOLO, rounds=2)
    session = hosting.open_session(study)
    enrolment.enrol(study, ann, Recruit(), session, "Ann")
    play_round(seat_a_class(session))
    pages = f"/admin/games/study/{study.pk}/sessions/{session.code}/"
    host = visit(pages, admin_user)
    host.button("Show the results so far").hover()
    host.page.mouse.down()
    refreshes(host)
    host.page.mouse.up()
    host.sees("Hide the results so far")
    assert LiveSession.objects.get().shows_results

    wall = visit(f"{pages}projector/", admin_user, viewport={"width": 1280, "height": 720})
    for part in (".session-code", ".qr", ".plot"):
        expect(wall.page.locator(part)).to_be_in_viewport(ratio=0.99)
    wall.inspect("projector-between-rounds")


def test_live_tables_hold_still_under_the_pointer(visit, admin_user, ann, ben):
    first, second = (negotiation(ann, ben) for _ in range(2))
    staff = visit(f"{DESK}monitor/", admin_user)
    staff.page.locator(f"#time-{second.pk}").hover()
    control.abort(first.pk)
    refreshes(staff)
    expect(staff.page.locator("#tables tbody tr")).to_have_count(2)
    staff.page.mouse.move(0, 0)
    expect(staff.page.locator("#tables tbody tr")).to_have_count(1)


def test_exporting_ticked_rows_and_coding_by_halves(visit, researcher, ann):
    match = negotiation(ann, BOT, turns=2)
    say(match, 0, "Hello")
    fork = play_out(forks.fork(play_out(match), 1, [BOT, BOT], 1).matches.get())
    coder = visit(DESK, researcher)
    coder.sees("take the 1 listed match")
    coder.inspect("match-list")
    coder.page.locator(f'.action-select[value="{fork.pk}"]').check()
    coder.sees("take the 1 that you ticked")
    with coder.page.expect_download() as download:
        coder.link("Export JSONL").click()
    assert json.loads(download.value.path().read_bytes())["uid"] == str(fork.uid)

    coder.page.goto(f"{DESK}{match.pk}/change/")
    for keys, stored in (
        ("j11", []),
        ("nLater\n", [(True, "Later")]),
        ("0", [(False, "Later")]),
        ("11", [(True, "Later")]),
    ):
        coder.loaded().keyboard.type(keys)
        coder.sees("Saved.", "#saved")
        assert list(Coding.objects.values_list("is_note_only", "note")) == stored
    coder.reload()
    expect(coder.page.locator("[data-mine]").first).to_have_text("You: Later")

    Coding.objects.update(note="From another tab")
    coder.page.keyboard.type("j2")
    coder.sees("was changed elsewhere", "#saved")
    assert list(Coding.objects.values_list("note", "codes")) == [("From another tab", None)]


def test_starting_a_tournament_saves_its_cap_and_enter_only_saves(visit, researcher):
    made = Tournament.objects.create(
        variant="Negotiation-v0", agents=["bot:greedy"], players=2, deals=1, status="paused"
    )
    staff = visit(f"/admin/games/tournament/{made.pk}/change/", researcher)
    staff.field("Cap (tokens):").fill("100")
    staff.field("Cap (tokens):").press("Enter")
    staff.sees("was changed", "body")
    assert Tournament.objects.values_list("status", "cap_tokens").get() == ("paused", 100)
    staff.field("Cap (tokens):").fill("200")
    staff.button("Start or resume").click()
    staff.sees("is under way", "body")
    assert Tournament.objects.get().cap_tokens == 200

    Tournament.objects.update(cap_tokens=50)
    staff.field("Concurrency:").fill("3")
    staff.field("Concurrency:").press("Enter")
    staff.sees("was changed", "body")
    assert Tournament.objects.values_list("cap_tokens", "concurrency").get() == (50, 3)


def test_paying(visit, admin_user):
    study = make_study(SOLO, bonus_floor=233, bonus_cap=233, currency="JPY")
    finish(seated(study, "5f1a", study="64b7f0c2a9d3e81f5c6a7b90"))
    finish(seated(study, "plain"))
    payer = visit(f"/admin/games/study/{study.pk}/pay/", admin_user)
    with payer.page.expect_download() as download:
        payer.link("Download").first.click()
    assert download.value.path().read_text() == "5f1a,233\n"
    payer.button("Mark as paid").first.dblclick()
    payer.sees("Paid: 233 JPY")
    payer.inspect("pay")
    payer.button("Undo").click()
    payer.sees("Still to pay: 466 JPY")


def test_a_guest_is_invited_signs_in_elsewhere_and_plays_a_rematch(visit, ann, ben):
    match = auction(ann, OPEN, BOT, rounds=0)
    guest = visit(f"/join/{match.invite}/")
    guest.sees("ann invites you")
    guest.inspect("invite")
    guest.field("Your name").fill("Maya")
    guest.button("Take a seat").click()
    guest.awaits_turn()
    play_out(match)
    table, guest.page = guest.page, guest.new_tab()
    guest.page.goto("/accounts/profile/")
    guest.inspect("history")
    guest.page.remove_listener("dialog", guest._agree)
    guest.page.once("dialog", lambda dialog: (guest.questions.append(dialog.message), dialog.dismiss()))
    guest.button("Forget me on this browser").click()
    assert "lost to you for good" in guest.questions[0]

    table.goto(f"{match.get_absolute_url()}results/")
    guest.link("Sign in").click()
    guest.field("Username").fill("ben")
    guest.field("Password").fill("a fine password")
    guest.button("Sign in").click()
    guest.sees("ben", "header")
    table.get_by_role("button", name="Rematch").click()
    assert eventually(Match.objects.exclude(pk=match.pk).first).host == ben


def test_a_launch_asks_before_it_ends_a_session_and_a_phone_is_asked_before_it_joins_a_second(visit, admin_user, ann):
    study = make_study(SOLO, launched_at=None)
    earlier = hosting.open_session(study)
    phone = visit(earlier, ann)
    phone.button("I agree").click()
    eventually(study.participants.exists)
    finish(*seat_a_class(earlier))
    desk = visit(f"/admin/games/study/{study.pk}/change/", admin_user)
    desk.button("Launch").click()
    desk.sees(earlier.code)
    desk.inspect("launch-ends-sessions")
    assert not LiveSession.objects.get().is_over

    hosting.end(earlier)
    phone.page.goto(hosting.open_session(study).get_absolute_url())
    phone.sees("has taken part before")
    phone.inspect("second-session-consent")
