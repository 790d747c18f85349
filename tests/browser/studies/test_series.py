"""From an empty installation to a difference between conditions; and a class, with its host and its projector."""

import re

import pytest
from playwright.sync_api import expect

from games.models import LiveSession, Match, Participant, Sitting
from games.studies.analysis.report import findings
from games.studies.design.cohort import Cohort
from tests.browser.studies.designing import launch_three_regrouped_auctions
from tests.browser.visitor import PHONE
from tests.support.matches import submit
from tests.support.server import ROOT, eventually
from tests.support.studies import crowd, fresh, go_on, make_study, meetings, play_round

# What these people bid, as a share of their values.
SHADING = {"first price": 0.6, "second price": 1}


def unseen(name):
    pass


def queue(visitor, inspect):
    inspect("series-consent")
    visitor.button("I agree").click()
    visitor.field("It rises by 40").check()
    inspect("series-instructions")
    visitor.button("Continue").click()
    visitor.field("4").check()
    visitor.button("Continue").click()
    visitor.button("I'm ready").click()


def shaded_bids(participant):
    share = SHADING[participant.condition.name]
    return [(worth.item, str(round(worth.value * share))) for worth in participant.player.valuations.all()]


def bid(visitor, participant):
    visitor.awaits_turn()
    participant.refresh_from_db()
    for item, amount in shaded_bids(participant):
        visitor.field(f"Bid on {item.name}").fill(amount)
    visitor.button("Submit bids").click()


def test_a_ready_design_is_launched_played_and_analysed(visit, researcher, tmp_path, monkeypatch, capsys):
    study, designer, acts = launch_three_regrouped_auctions(visit, researcher)
    assert acts <= 15
    visitors = []
    for number in range(2):
        visitors.append(visit(study))
        queue(visitors[-1], unseen if number else visitors[0].inspect)
        visitors[-1].page.wait_for_selector('[name="step"][value="waiting"]', state="attached")
    first, people = visitors[0], list(Participant.objects.order_by("pk"))
    # The class below has a browser for everyone. Here, ten of the twelve need none.
    others = crowd(study, 10)
    first.sees("Your table is ready")
    first.inspect("series-briefing")
    for number in (1, 2, 3):
        for visitor, participant in zip(visitors, people, strict=True):
            if number == 1:
                visitor.button("To the table").click()
            bid(visitor, participant)
        eventually(lambda number=number: Sitting.objects.filter(round=number).count() == 12)
        for each in fresh(others):
            bids = {f"bid-{item.number}": amount for item, amount in shaded_bids(each)}
            submit(each.player.match, each.user, **bids)
        eventually(lambda: not Match.objects.filter(status="running").exists())
        play_round(others)
        go_on(others)
        for visitor in visitors:
            visitor.link("Continue").click()
            visitor.sees(f"After round {number} of 3")
            if (visitor, number) == (first, 2):
                first.inspect("series-results")
            visitor.button("Next round" if number < 3 else "Continue").click()
    first.field("7").check()
    first.field("Rarely").check()
    first.button("Continue").click()
    first.button("Finish, and get my code").click()
    first.sees("was drawn. Your bonus is")
    first.inspect("series-done")
    assert meetings()[0] != meetings()[1] != meetings()[2]
    assert (Match.objects.count(), Match.objects.exclude(players__kind="person").count()) == (12, 0)

    designer.link("Report").click()
    designer.sees("Participants, by round")
    designer.inspect("series-report")
    with designer.page.expect_download() as download:
        designer.link("Export people").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    monkeypatch.chdir(tmp_path)
    capsys.readouterr()
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/studies.md").read_text("utf-8"), re.DOTALL)[1], {})
    printed = float(capsys.readouterr().out)
    ((_, reported),) = findings(Cohort.current(study), Match.objects.all(), with_flagged=True)[
        "headline"
    ].differences.rows
    assert printed == pytest.approx(reported.mean) == pytest.approx(0.4, abs=0.01)


def test_a_host_takes_a_class_through_two_rounds(visit, researcher):
    options = {"conversation_rounds": 0, "starting_capital": 2000, "price": "second"}
    table = {"variant": "BlindAuction-v0-fast", "options": options, "people": 3, "is_blind": True}
    study = make_study(table | {"name": "second price"}, rounds=2, records_focus=True, bonus_win=1, bonus_cap=2)
    study.questions.create(kind="scale", when="round", text="How fair was that?", low=0, high=10)
    study.questions.create(kind="number", when="round", text="How many coins did you expect?", low=0)
    study.questions.create(kind="several", when="round", text="What did you use?", choices="Notes\nA calculator")
    host = visit(f"/admin/games/study/{study.pk}/change/", researcher)
    host.button("Host a live session").click()
    projector = visit(host.link("Open the projector page").get_attribute("href"), researcher)
    code, pupils = projector.page.locator(".session-code").inner_text(), []
    for name in ("Ada", "<b>Ben</b>"):
        pupils.append(pupil := visit("/live/", viewport=PHONE))
        pupil.field("The code on the host's screen").fill(code.lower())
        (pupil.inspect if name == "Ada" else unseen)("live-join")
        pupil.button("Join").click()
        pupil.field("Your name or seat number (optional)").fill(name)
        pupil.button("I agree").click()
        pupil.button("Continue").click()
        pupil.button("I'm ready").click()
        pupil.sees(f"The host sees you as {name}")
    host.sees("<b>Ben</b>", "#session")
    host.inspect("live-host")
    host.button("Show names").click()
    projector.sees("<b>Ben</b>")
    projector.inspect("live-projector-code")

    for number in (1, 2):
        host.button(f"Start round {number} with 2 ready").click()
        if number == 1:
            host.button("Pause all tables").click()
            pupils[0].sees("Paused by staff")
            projector.sees("Round 1 of 2: paused")
            projector.inspect("live-projector-progress")
            host.button("Resume all tables").click()
            pupils[0].page.evaluate("document.body.dispatchEvent(new Event('paste'))")
        for pupil, participant in zip(pupils, Participant.objects.order_by("pk"), strict=True):
            bid(pupil, participant)
        for pupil in pupils:
            pupil.link("Continue").click()
            expect(pupil.field("Human")).to_have_count(2)
            for choice in pupil.field("Human").all():
                choice.check()
            pupil.button("Continue").click()
            pupil.field("10").check()
            pupil.field("How many coins did you expect?").fill("900")
            if (pupil, number) == (pupils[0], 1):
                pupil.inspect("live-questions")
            pupil.button("Continue").click()
        if number == 1:
            pupils[0].sees("Your results so far")
            pupils[0].inspect("live-waiting")
    projector.sees("Bids against values")
    host.button("End the session").click()
    projector.sees("Who passed for a person")
    projector.inspect("live-projector-results")
    eventually(lambda: list(Participant.objects.order_by("pk").values_list("has_pasted", flat=True)) == [True, False])
    assert (LiveSession.objects.get().is_over, Participant.objects.filter(has_left_tab=True).count()) == (True, 0)
