"""The researcher's pages, in a browser."""

from random import Random

import pytest
from playwright.sync_api import expect

from games.models import Codebook, Coding, Message, Player
from games.research.coding import labels
from tests.studies.analysis.tables import finished_table
from tests.support.matches import BOT, auction, is_finished, known, negotiation, play_out, seat, submit
from tests.support.model_server import completion
from tests.support.server import eventually
from tests.support.studies import PAIR, SOLO, make_study

MATCHES = "/admin/games/match/"


@pytest.mark.journey
def test_reading_and_coding_a_transcript(visit, researcher, ann, model, model_server):
    model_server.script = ["[Whisper to 7: x]", completion("[Whisper to 0: I will not bid.]", reasoning="It is a lie.")]
    match = auction(ann, model, BOT)
    submit(match, ann, say_all="<i>Hello</i>", say_1="Shall we split them?")
    eventually(lambda: known(match, 0).is_asked)
    submit(match, ann, bid_0="900")
    eventually(lambda: is_finished(match))
    book = Codebook.objects.get()
    labels.label(Message.objects.order_by("pk")[0].pk, book, "person-other", book.codes.filter(name="threat"))

    reader = visit(f"{MATCHES}?q=split", researcher)
    reader.inspect("desk-list")
    reader.link(str(match)).click()
    for text in (
        "<i>Hello</i>",
        "Whisper from Player 1 to Player 0",
        "is not one",
        "Bids 900 on Jade Frog true value 70101",
    ):
        reader.sees(text)
    reader.page.locator("#move-3 summary").click()
    reader.sees("It is a lie.", "#move-3")
    reader.sees("Value to you: 70201 coins", "#move-3")
    keys = reader.page.keyboard
    for key in "j0j53j1x1n":
        keys.press(key)
    keys.type("jk 1")
    keys.press("Enter")
    reader.sees("You: bluff jk 1", "#move-3")
    reader.sees("Saved.", "#saved")
    reader.inspect("desk-transcript")
    mine = Coding.objects.filter(user=researcher).order_by("message")
    assert [([code.name for code in each.codes.all()], each.note) for each in mine] == [
        ([], ""),
        (["promise", "collusion"], ""),
        (["bluff"], "jk 1"),
    ]

    with reader.page.expect_navigation():
        reader.field("Work blind").click()
    expect(reader.page.locator("summary")).to_have_count(0)
    reader.sees("You: bluff jk 1")
    html = reader.page.content()
    assert [
        secret for secret in ("Sage", "greedy", "person-other", "is not one", "It is a lie") if secret in html
    ] == []
    with reader.page.expect_navigation():
        reader.field("Work blind").click()
    reader.link("As seen by seat 2").click()
    reader.field("Move").fill("1")
    reader.sees("after move 1 of")
    expect(reader.page.locator("#seen")).not_to_contain_text("split")
    reader.inspect("desk-seen")
    reader.page.goto(f"/admin/games/codebook/{book.pk}/change/")
    reader.sees("Among people")
    reader.inspect("desk-codebook")


def test_comparing_forking_and_monitoring(visit, admin_user, ann, ben, model, server):
    for number in range(4):
        match = play_out(seat("Negotiation-v0", ann, ben, options={"max_turns": 6}), ("greedy", "random")[number % 2])
        seat("Negotiation-v0", model, BOT, options={"max_turns": 4})
    live = negotiation(ann, ben)
    player, staff = visit(live, ann), visit("/admin/", admin_user)
    staff.inspect("desk-index")
    staff.link("Live tables").click()
    row = staff.page.get_by_role("row").filter(has_text="ann")
    row.get_by_role("button", name="Pause").click()
    player.sees("Paused by staff")
    staff.inspect("desk-monitor")
    row.get_by_role("button", name="Resume").click()
    player.awaits_turn()

    staff.page.goto(f"{MATCHES}{match.pk}/change/")
    staff.inspect("desk-negotiation")
    staff.page.locator("#move-3").get_by_role("link", name="What if?").click()
    staff.page.get_by_label("In place of Player 0").select_option("Sage")
    staff.page.get_by_label("In place of Player 1").select_option("bot:random")
    staff.button("Play the forks").click()
    staff.sees("All 10 forks are over.")
    staff.inspect("desk-fork")
    staff.page.goto(f"{MATCHES}?game=negotiation")
    staff.link("Compare these").click()
    staff.sees("Joint gain")
    staff.inspect("desk-compare")


def test_a_studys_report_leads_with_its_outcome(visit, researcher):
    names = ("alone with a bot", "in pairs", "with a short clock")
    designs = (SOLO, PAIR, SOLO | {"turn_seconds": 60})
    study = make_study(*(d | {"name": name} for d, name in zip(designs, names, strict=True)), outcome="trust", seed=1)
    trust = study.questions.create(name="trust", kind="scale", text="How much did you trust your rival?")
    rng = Random(1)
    for shift, condition in enumerate(study.conditions.all()):
        for number in range(8):
            for person in finished_table(condition, number):
                person.answers.create(question=trust, value=rng.randint(2, 5) + shift)
    reader = visit(f"/admin/games/study/{study.pk}/report/?pilot=0", researcher)
    reader.sees("in pairs − alone with a bot", ".headline")
    reader.sees("No match is flagged.")
    reader.inspect("desk-findings")
    Player.objects.filter(pk=person.player_id).update(has_stand_in=True)
    reader.reload()
    reader.link("Leave them out").click()
    reader.link("Put them in").click()
    assert reader.page.url.endswith("/report/?pilot=0")
