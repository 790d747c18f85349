"""Designing a study, in a browser."""

from playwright.sync_api import expect

from games.models import LanguageModel, Study
from games.studies.authoring.ready_designs import READY
from tests.browser.studies.designing import launch_three_regrouped_auctions

STUDIES = "/admin/games/study/"
CONTROLS = "#design :is(input, select, textarea):visible"


def test_an_empty_installation_reaches_a_launched_design_in_at_most_15_acts(visit, researcher):
    study, designer, acts = launch_three_regrouped_auctions(visit, researcher)
    assert acts <= 15
    assert (study.is_frozen, study.is_open, study.rounds, study.partners) == (True, True, 3, "regrouped")
    assert [each.options.get("price") for each in study.conditions.all()] == [None, "second"]
    designer.link("Design").click()
    designer.inspect("designer-launched")
    designer.link("Rounds").click()
    expect(designer.field("Number of rounds")).to_be_disabled()
    designer.page.goto("/admin/")
    designer.inspect("designer-front")
    designer.link("New study").click()
    designer.sees("Ask an administrator to add a model")
    designer.inspect("designer-choose")


def test_each_step_is_short(visit, researcher):
    study = READY["auction-prices"].start(researcher).study
    condition, question = study.conditions.last(), study.questions.get(name="risk")
    designer, sizes = visit(f"{STUDIES}{study.pk}/change/", researcher), {}
    designer.inspect("designer-overview")
    parts = {"condition": f"conditions/{condition.pk}", "question": f"questions/{question.pk}"}
    steps = {name: name for name in ("conditions", "rounds", "texts", "questions", "bonus", "recruiting")}
    for name, route in (steps | parts).items():
        designer.page.goto(f"{STUDIES}{study.pk}/design/{route}/")
        names = designer.page.locator(CONTROLS).evaluate_all("controls => controls.map(each => each.name)")
        sizes[name] = len(set(names)), designer.page.evaluate("document.documentElement.scrollHeight")
        designer.inspect(f"designer-{name}")
    print(sizes)
    assert max(fields for fields, _ in sizes.values()) <= 13, sizes
    assert max(height for _, height in sizes.values()) <= 1500, sizes


def test_the_controls_and_the_summary_follow_what_is_chosen(visit, researcher, model, tmp_path):
    LanguageModel.objects.update(input_price=1, output_price=5)
    designer = visit(f"{STUDIES}add/", researcher)
    designer.button("Start: Start from scratch").click()
    designer.link("Conditions").click()
    designer.link("Add a condition").click()
    designer.field("Name").fill("<b>bold</b>")
    designer.field("Game").select_option("BlindAuction-v0-fast")
    designer.sees("takes 3 to 15 players", "#summary")
    designer.page.locator("[name=option-price]").select_option("second")
    designer.page.get_by_text("More rules").click()
    designer.field("Items").fill("4")
    designer.sees("Items: 4", "#summary")
    expect(designer.field("Items")).to_be_focused()
    expect(designer.field("Prompt for other seat 1")).to_be_hidden()
    designer.field("Other seat 1").select_option("Sage")
    designer.field("Prompt for other seat 1").fill("Bid boldly.")
    designer.field("This condition's own instructions").fill("Pay the **second** price.")
    expect(designer.page.locator(".preview strong")).to_have_text("second")
    designer.sees("Sage: about", "#summary")
    designer.sees("<b>bold</b>", "#summary")
    assert Study.objects.get().conditions.count() == 1
    designer.field("Seconds per turn").fill("soon")
    designer.button("Save").click()
    designer.sees("“soon” is not a whole number", "#design")
    designer.inspect("designer-mistake")
    designer.field("Seconds per turn").fill("45")
    designer.button("Save").click()

    designer.link("Questions").click()
    designer.link("Add a question").click()
    designer.field("Question").fill("Choose blue.")
    expect(designer.field("Choices")).to_be_hidden()
    designer.field("Kind of answer").select_option("attention")
    designer.field("Choices").fill("Red\nBlue")
    designer.field("Right answer").select_option("Blue")
    designer.button("Save").click()
    designer.link("Design").click()
    with designer.page.expect_download() as download:
        designer.link("Save as a file").click()
    download.value.save_as(tmp_path / "design.json")
    assert designer.questions == []

    LanguageModel.objects.update(name="Owl")
    designer.page.goto(f"{STUDIES}add/")
    designer.field("Design file").set_input_files(tmp_path / "design.json")
    designer.button("Load").click()
    designer.field("In place of “Sage”").select_option("Owl")
    designer.inspect("designer-stand-ins")
    designer.button("Load").click()
    designer.sees("Loaded as “study-2”")
    loaded = Study.objects.get(slug="study-2")
    made = loaded.conditions.last()
    assert (made.options, made.agents, made.prompts) == ({"num_items": 4, "price": "second"}, ["Owl"], ["Bid boldly."])
    assert loaded.questions.get().right_answer == "Blue"

    designer.link("Bonus").click()
    designer.context.clear_cookies(name="sessionid")
    designer.field("For a win").fill("1")
    designer.sees("The summary could not be updated")
    designer.link("Texts").click()
    assert len(designer.questions) == 1
