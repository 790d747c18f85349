"""A researcher tests a model, compares two prompts of it over a remembered series, and runs a benchmark."""

from games.models import CodingRun, Match, Tournament
from tests.benchmarks.orders import TRADING, boasting
from tests.support.server import eventually


def test_comparing_prompts_over_a_series(visit, researcher, model, model_server):
    model_server.script, model_server.usual = ["ready"], "<notes><b>They</b> want Ore.</notes><move>Hello.</move>"
    desk = visit(f"/admin/games/languagemodel/{model.pk}/change/", researcher)
    desk.button("Test this model").click()
    desk.sees("Sage answered")
    desk.inspect("model-page")

    page = desk.page
    page.goto("/admin/games/tournament/add/")
    desk.field("Variant:").select_option("Negotiation-v0")
    desk.field("Options:").fill("max_turns=2")
    for number, name in enumerate(("tough", "kind")):
        page.get_by_text("Add another Prompt").click()
        row = page.locator(f"#entrants-{number}")
        row.get_by_label("Model:").select_option("Sage")
        row.get_by_label("Name:").fill(name)
        row.get_by_label("Prompt:").fill(f"Be <i>{name}</i>.")
    desk.field("Deals:").fill("1")
    desk.field("Rounds:").fill("2")
    desk.field("Memory").check()
    desk.field("Show the cost first").check()
    desk.inspect("tournament-add")
    desk.button("Save").click()
    desk.sees("400, assumed")
    assert not Match.objects.exists()
    desk.inspect("tournament-waiting")
    desk.button("Start or resume").click()
    eventually(Tournament.objects.filter(status="finished").exists)
    desk.reload()
    for text in ("4 of 4 matches", "Sage (kind)", "Round 2", "Be <i>tough</i>."):
        desk.sees(text)
    desk.inspect("tournament-over")

    page.goto(f"/admin/games/match/{Match.objects.get(fixture=1).pk}/change/")
    for text in ("<b>They</b> want Ore.", "Be <i>kind</i>.", "Remembers: round 1"):
        desk.sees(text)
    desk.inspect("transcript-memory")
    with page.expect_navigation():
        desk.field("Work blind").click()
    assert [secret for secret in ("Sage", "want Ore", "tough", "Remembers") if secret in page.content()] == []


def test_ordering_publishing_and_trying_a_benchmark(visit, researcher, model, model_server):
    model_server.usual = boasting
    desk = visit("/admin/", researcher)
    desk.link("New benchmark").click()
    for name in ("Sage", "bot:random"):
        desk.loaded().get_by_label(name, exact=True).check()
    desk.field("Reader:").select_option("Sage")
    desk.page.locator("summary", has_text="Suite").click()
    desk.page.locator("#id_suite").fill(TRADING)
    desk.inspect("benchmark-add")
    desk.button("Save").click()
    desk.sees("Matches to play: 6 of 6.")
    desk.button("Start or resume").click()
    eventually(CodingRun.objects.filter(status="finished").exists)
    desk.reload()
    desk.sees("4 of 4, model-labelled")
    desk.button("Publish").click()
    desk.sees("is on the leaderboard")
    desk.inspect("benchmark-over")

    guest = visit("/ratings/")
    guest.link("Benchmark").click()
    guest.sees("Can they be told apart?")
    guest.inspect("benchmark-published")
    guest.button("Play Negotiation").click()
    guest.awaits_turn()
