import pytest
from playwright.sync_api import expect

from games.models import Answer, Guess, Match, Participant, Study, StudyTable
from games.studies.authoring.demo import create_demo_study


def to_the_practice_offer(visitor):
    visitor.button("I agree").click()
    visitor.field("Whoever gains more, at their own values").check()
    visitor.button("Continue").click()
    visitor.sees("Practise first?")


def play_by_denying(*visitors):
    for _ in range(3):
        for visitor in visitors:
            visitor.awaits_turn()
            turn = visitor.page.locator("#status").get_attribute("data-turn")
            visitor.button("Deny").or_(visitor.button("Pass")).click()
            expect(visitor.page.locator("#status")).not_to_have_attribute("data-turn", turn)


def to_the_code(visitor, inspect=lambda name: None):
    visitor.link("Continue").click()
    visitor.field("Human").check()
    visitor.button("Continue").click()
    visitor.field("6").check()
    visitor.page.get_by_label("What made you think").fill("=1+1, <b>maybe</b>")
    visitor.button("Continue").click()
    visitor.sees("Choose one.")
    inspect("study-survey")
    visitor.field("No").check()
    visitor.button("Continue").click()
    visitor.button("Finish, and get my code").click()
    return visitor.field("Completion code").input_value()


def test_two_participants_go_from_link_to_code(visit, server, researcher):
    study = create_demo_study()
    study.conditions.filter(people=1).delete()
    study.wait_seconds, study.completion_url = 600, f"{server.url}/rules/auction/"
    study.bonus_rate, study.bonus_floor, study.bonus_cap = "0.01", "0.5", 2
    study.save()

    first = visit("/s/demo/?PROLIFIC_PID=pid1&STUDY_ID=s&SESSION_ID=secret1")
    first.inspect("study-consent")
    first.button("I agree").click()
    first.field("Whoever holds the most goods").check()
    first.button("Continue").click()
    first.sees("Not quite.")
    first.inspect("study-instructions")
    first.field("Whoever gains more, at their own values").check()
    first.button("Continue").click()
    first.button("Practise").click()
    play_by_denying(first)
    first.link("Continue").click()
    first.button("I'm ready").click()
    first.sees("Finding your table")
    first.inspect("study-waiting")
    watcher = visit(f"/admin/games/study/{study.pk}/live/", researcher)
    watcher.sees("queued", "#live")

    second = visit("/s/demo/")
    to_the_practice_offer(second)
    second.button("Skip").click()
    second.button("I'm ready").click()
    first.awaits_turn()
    watcher.sees("2 of 1000 seated", "#live")
    watcher.inspect("desk-study-live")
    first.page.goto("/s/demo/")
    play_by_denying(first, second)

    assert to_the_code(first, first.inspect) == study.completion_code
    first.sees("Your bonus is 0.50.")
    first.page.wait_for_url(study.completion_url)
    # An empty answer keeps the page in place, however long inspecting it takes.
    second.context.route(study.completion_url, lambda route: route.fulfill(status=204))
    assert to_the_code(second) == study.completion_code
    second.inspect("study-done")
    assert (Answer.objects.count(), Guess.objects.count(), StudyTable.objects.count()) == (6, 2, 1)
    assert Participant.objects.get(recruiter_id="pid1").check_attempts == 2
    watcher.link("Report").click()
    watcher.sees("How much did you trust")
    watcher.inspect("desk-study-report")
    watcher.link("Transcripts").click()
    watcher.link("against a person").click()
    watcher.inspect("desk-study-matches")
    watcher.link(str(StudyTable.objects.get().match)).click()
    watcher.sees("Study: Bargaining with a stranger · Condition: against a person")
    watcher.link("Next uncoded transcript").click()
    watcher.sees("No other transcript")
    watcher.inspect("desk-study-transcript")


@pytest.mark.journey
def test_a_preview_is_played_with_bots_outside_the_data(visit, researcher):
    study = create_demo_study()
    designer = visit(f"/admin/games/study/{study.pk}/change/", researcher)
    designer.button("Preview “against a person”").click()
    to_the_practice_offer(designer)
    designer.button("Skip").click()
    designer.button("I'm ready").click()
    play_by_denying(designer)
    assert to_the_code(designer) == study.completion_code
    assert (study.has_launched_people, study.tables.count(), Match.objects.get().purpose) == (False, 0, "preview")
    designer.button("End preview").click()
    designer.inspect("desk-study-design")
    assert not Answer.objects.exists()


def test_a_researcher_simulates_pilots_and_launches(visit, admin_user):
    study = create_demo_study()
    Study.objects.update(launched_at=None, has_practice=False, bonus_floor=1, bonus_cap=1, wait_seconds=120)
    designer = visit(f"/admin/games/study/{study.pk}/change/", admin_user)
    designer.inspect("desk-study-pilot")
    designer.link("Simulate").click()
    designer.field("Participants:").fill("36")
    designer.button("Run the simulation").click()
    expect(designer.page.locator("#result")).to_contain_text("standard deviations.", timeout=180_000)
    designer.inspect("desk-study-simulation")

    designer.page.goto("/s/demo/?PROLIFIC_PID=me")
    designer.button("I agree").click()
    designer.sees("You are in the pilot")
    designer.inspect("study-pilot")
    designer.page.goto(f"/admin/games/study/{study.pk}/change/")
    designer.link("Texts").click()
    designer.field("Consent").fill("New words.")
    designer.button("Save").click()
    designer.button("Launch").click()
    designer.sees("Its design is frozen")
    designer.link("Show the pilot's data").click()
    designer.link("Pay").click()
    designer.sees("These are the pilot's data")
    designer.inspect("desk-study-pay")
    visit("/s/demo/").sees("New words.")
