"""Scenarios at the table, in the editor and the designer, and in a class."""

import json

import pytest
from playwright.sync_api import expect

from games.models import Condition, LiveSession, Match, Offer, Scenario
from games.rules.scenarios import files
from tests.browser.visitor import PHONE
from tests.studies.classroom.test_classes import bargain, open_class
from tests.support.matches import BOT, play_out, seat
from tests.support.scenarios import CAMP, ODD_NAMES, with_goods
from tests.support.studies import SOLO, make_study, seat_a_class

pytestmark = pytest.mark.django_db(transaction=True)


def test_the_lobby_seats_a_guest_in_a_role_whose_brief_opens_on_a_phone(visit):
    guest = visit("/", viewport=PHONE)
    guest.inspect("lobby-scenarios")
    guest.button("Play: The harbour lease").click()
    guest.sees("Your role:", "#rules")
    guest.page.keyboard.press("Escape")
    guest.inspect("scenario-table")
    assert "Wheat" not in guest.page.locator("body").inner_text()


def test_eight_goods_with_odd_names_come_from_a_file_and_are_traded(visit, ann, tmp_path):
    (tmp_path / "odd.json").write_text(json.dumps(with_goods(ODD_NAMES)), "utf-16")
    host = visit("/new/negotiation/", ann)
    host.page.get_by_text("A scenario, or assistants").click()
    host.field("Or a scenario from a file").set_input_files(tmp_path / "odd.json")
    expect(host.field("Scenario").locator("option:checked")).to_contain_text("odd.json")
    host.field("Player 1").select_option("bot:expert")
    host.inspect("new-table-scenario")
    host.page.get_by_text("Options and seed").click()
    host.page.locator("[name=seed]").fill("1")
    host.page.locator("main button.primary").click()
    host.awaits_turn()
    give, get = ODD_NAMES[5], ODD_NAMES[4]
    host.field(f"Give {give}").fill("2")
    host.field(f"Get {get}").fill("1")
    host.inspect("eight-goods")
    host.button("Send offer").click()
    host.page.wait_for_selector('#status[data-asked][data-turn="1"]')
    assert Offer.objects.values_list("give", "get").first() == ({give: 2}, {get: 1})
    host.inspect("eight-goods-answered")
    play_out(match := Match.objects.get())
    for tab in ("results", "review"):
        host.page.goto(f"{match.get_absolute_url()}{tab}/")
        host.inspect(f"eight-goods-{tab}")


@pytest.mark.parametrize("variant", ["BlindAuction-v0-fast", "CharacterConclave-v0"])
def test_the_other_games_show_the_role(visit, ann, variant):
    person = visit(seat(variant, ann, BOT, BOT, options={"scenario": CAMP}), ann)
    person.sees("Your role: Hikers")
    person.inspect(f"scenario-{variant}")


def test_the_editor_follows_what_is_typed_and_gives_a_file(visit, researcher):
    author = visit("/admin/games/scenario/", researcher)
    author.inspect("scenarios")
    author.link("Open a copy: The festival weekend").click()
    author.sees("What there is to gain", "#preview")
    author.inspect("scenario-editor")
    author.field("Goods and numbers").fill("Tea\t1\t2\t3\t4\nteas\t1\t2\t3\t4")
    author.sees("could be confused", "#preview")
    author.field("Goods and numbers").fill("Tea\t5\t1\t5\t3\n水\t5\t3\t5\t1")
    author.sees("At best, a table makes 20 in all", "#preview")
    with author.page.expect_download() as download:
        author.button("Save as a file").click()
    assert files.read(download.value.path().read_bytes())["goods"] == ["Tea", "水"]
    author.button("Save").click()
    author.sees("Saved.", ".messagelist")
    assert Scenario.objects.get().content["goods"] == ["Tea", "水"]


def test_a_condition_gets_a_scenario_and_a_delegate_behind_one_fold(visit, researcher, model):
    study = make_study(SOLO, launched_at=None)
    designer = visit(f"/admin/games/study/{study.pk}/design/conditions/{study.conditions.get().pk}/", researcher)
    expect(designer.field("Give people a delegate")).to_be_hidden()
    designer.page.get_by_text("More rules, a scenario or an assistant").click()
    designer.field("Scenario").select_option(label="Two expeditions")
    designer.field("Give people a delegate").check()
    designer.field("The assistant is").select_option("Sage")
    designer.sees("Two expeditions", ".designer aside")
    designer.inspect("designer-assistant")
    designer.button("Save").click()
    designer.sees("Saved", ".messagelist")
    saved = Condition.objects.get()
    assert (saved.options["scenario"]["title"], saved.kinds_of_help) == ("Two expeditions", ("delegate",))
    designer.page.goto(f"/admin/games/study/{study.pk}/competition/")
    designer.button("Make the tournament").click()
    designer.sees("has written instructions yet", "#content")
    designer.inspect("competition")


def test_a_teacher_has_a_code_in_two_clicks_from_the_front_page(visit, researcher):
    teacher = visit("/admin/", researcher)
    teacher.context.add_init_script("addEventListener('click', () => sessionStorage.clicks++, true)")
    teacher.page.evaluate("sessionStorage.clicks = 0")
    teacher.reload()
    teacher.link("Run a class").click()
    teacher.inspect("new-class")
    teacher.button("Start: The harbour lease").click()
    teacher.sees("with the code", "#content")
    teacher.sees(LiveSession.objects.get().code, "#content")
    assert teacher.page.evaluate("sessionStorage.clicks") == "2"


def test_every_pair_of_a_class_of_sixty_fits_on_the_wall(visit, researcher):
    session = open_class(researcher, names=[f"Student {number}" for number in range(60)])
    seat_a_class(session)
    for number, match in enumerate(Match.objects.all()):
        swap = {"give_Water": str(number % 6 + 1), "get_Firewood": str(number % 6 + 1)}
        bargain(match, {"say_all": "I will accept."}, swap, {"action": "accept"})
    wall = visit(f"/admin/games/study/{session.study_id}/sessions/{session.code}/projector/", researcher)
    wall.page.set_viewport_size({"width": 1920, "height": 1080})
    pairs = wall.loaded().locator(".outcomes li")
    expect(pairs).to_have_count(30)
    if wall.screenshots:
        wall.page.screenshot(path=wall.screenshots / "class-of-sixty.png")
    for each in pairs.all():
        expect(each).to_be_in_viewport(ratio=0.99)
