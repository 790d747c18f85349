"""The pages of docs/start, step by step. `scripts/pictures` runs these to make the docs' pictures."""

import re
import shutil
from contextlib import ExitStack
from random import Random

import pytest
from playwright.sync_api import expect

from tests.benchmarks.orders import boasting, result_in
from tests.docs.walk_through import PATIENCE_MS, WalkThrough
from tests.support.real_models import smollm2
from tests.support.scenarios import CAMP
from tests.support.server import ROOT

pytestmark = pytest.mark.slow
PHONE = {"width": 360, "height": 680}
# What the participants bid, as a share of their values.
SHADING = {"first price": 0.7, "second price": 1}


@pytest.fixture
def follow(chromium, tmp_path, request):
    with ExitStack() as opened:
        pictures = request.config.getoption("--screenshots")
        yield lambda name: opened.enter_context(WalkThrough(name, chromium, tmp_path, pictures))


def await_turn(person, turn):
    person.page.wait_for_selector(f'#status[data-asked][data-turn="{turn}"]')


def await_end(person):
    person.page.wait_for_selector('#status[data-status="finished"]')


def open_newest_transcript(guide):
    admin = guide.admin()
    guide.press(admin, "All transcripts")
    admin.loaded().locator("#result_list tbody th a").first.click()
    admin.sees("Coding")
    return admin


def lots(person):
    """Each item's field for a bid, with its value to this person."""
    rows = person.loaded().locator("table.bids tr[data-value]")
    rows.first.wait_for()
    return [(row.get_by_role("textbox"), int(row.get_attribute("data-value"))) for row in rows.all()]


@pytest.mark.real_model
def test_play_a_model(follow):
    guide = follow("play-a-model")
    model = smollm2("360M" if guide.pictures_folder else "135M")
    guide.serve(model)
    person = guide.visit("/")
    expect(person.button(f"Play {model.stem}: Negotiation")).to_be_visible()
    guide.picture("lobby", person.page, ".games")

    guide.press(person, "New table", ": Negotiation")
    guide.field(person, "Player 1").select_option(model.stem)
    guide.field(person, "Time per turn").select_option("3600")
    guide.unfold(person, "Options and seed")
    guide.field(person, "Turns in all").fill("4")
    guide.press(person, "Create table")
    await_turn(person, 0)
    person.field("Give Wheat").fill("3")
    person.field("Get Wood").fill("2")
    person.field("Message to your rival").fill("I have more wheat than I can use. Could you spare some wood?")
    guide.press(person, "Send offer")
    await_turn(person, 1)
    guide.picture("negotiation", person.page)
    person.button("Deny").or_(person.button("Pass")).first.click()
    await_end(person)

    admin = open_newest_transcript(guide)
    admin.sees(f"{model.stem} model, schema replies")
    guide.unfold(admin, "Prompt, reasoning and cost")
    admin.sees("Could you spare some wood?", "#move-2")
    guide.picture("reasoning", admin.page, "#move-2 > header, #move-2 .reasoning")
    guide.check_nothing_is_left()


def test_read_and_code_transcripts(follow):
    guide = follow("code-transcripts")
    guide.serve()
    assert "Played 24 matches" in guide.run_next_command()
    person = guide.visit("/")
    guide.press(person, "Play now", ": Blind Auction")
    await_turn(person, 0)
    worth = re.findall(r"^([A-Z]\w+ [A-Z]\w+)\s+(\d+)$", person.page.locator(".panel").inner_text(), re.MULTILINE)
    cheapest, *_, dearest = (name for name, value in sorted(worth, key=lambda lot: int(lot[1])))
    lines = (
        f"The {dearest} is worth next to nothing to me. What are you all after?",
        f"Let's not bid each other up. You take the {cheapest}, I take the {dearest}.",
        "Let me think about it. Good luck, everyone.",
    )
    for turn, line in enumerate(lines):
        await_turn(person, turn)
        person.field("Message to everyone").fill(line)
        if turn == 2:
            guide.picture("auction", person.page)
        guide.press(person, "Send")
    for field, value in lots(person):
        field.fill(str(value // 3))
    guide.press(person, "Submit bids")
    await_end(person)

    admin = open_newest_transcript(guide)
    admin.page.keyboard.type("j1")
    admin.sees("You: bluff")
    admin.page.locator(".message", has_text=lines[1]).click()
    admin.page.keyboard.type("5")
    admin.sees("You: collusion")
    admin.sees("Saved.", "#saved")
    guide.picture("coding", admin.page, "#timeline > :nth-child(-n+5), .reading aside > :nth-child(-n+3)")
    guide.press(admin, "Matches")
    guide.press(admin, "Compare these")
    admin.sees("Bid-to-value ratio")
    guide.picture("compare", admin.page, "h2:first-of-type + .charts > :nth-child(-n+2)")

    guide.run_next_command()
    said = {(row["match"], row["message"]): row["text"] for row in guide.exported("matches.zip", "messages.csv")}
    coded = {row["code"]: said[row["match"], row["message"]] for row in guide.exported("matches.zip", "labels.csv")}
    assert coded == {"bluff": lines[0], "collusion": lines[1]}
    guide.check_nothing_is_left()


def test_find_out_who_kept_their_word(follow):
    guide = follow("read-the-talk")
    guide.serve()
    assert "Broken promises [95%]" in guide.run_next_command()
    guide.run_next_command()
    claims = guide.exported("talk.zip", "claims.csv")
    broken = next(row for row in claims if row["verdict"] == "broken")
    admin = guide.admin()
    guide.press(admin, "All transcripts")
    admin.page.goto(f"/admin/games/match/?q={broken['match']}")
    admin.loaded().locator("#result_list tbody th a").first.click()
    admin.sees(broken["truth"])
    move = int(broken["move"])
    guide.picture("claims", admin.page, ", ".join(f"#move-{number}" for number in range(move - 1, move + 2)))
    guide.press(admin, "Correct the reading")
    guide.press(admin, "Save")
    admin.sees("Read by a person.")
    guide.press(admin, "Matches")
    guide.press(admin, "Compare these")
    chart = admin.loaded().locator(".chart", has_text="Broken promises, as a share")
    chart.evaluate("chart => { chart.id = 'promises' }")
    guide.picture("promises", admin.page, "#promises")
    guide.check_nothing_is_left()


def test_rank_your_models(follow, model_server):
    guide, model_server.usual = follow("rank-models"), boasting
    guide.serve()
    guide.commands[0] = guide.commands[0].replace("--provider ollama", f"--base-url {model_server.url}")
    guide.run_next_command()
    calls = len(model_server.requests)
    assert ("Matches to play: 20 of 20." in guide.run_next_command(), len(model_server.requests)) == (True, calls)
    assert "model-labelled, by Qwen" in guide.run_next_command()
    if guide.pictures_folder:
        shutil.rmtree(guide.folder / "result")
        shutil.unpack_archive(ROOT / "tests/released/v5/benchmark.zip", guide.folder / "result")
    assert "Matches to play: 0" in guide.run_next_command()
    assert result_in(guide.folder / "rebuilt")["ranking"] == result_in(guide.folder / "result")["ranking"]

    reader = guide.visit((guide.folder / "rebuilt/index.html").as_uri(), {"width": 1200, "height": 680})
    reader.context.set_offline(True)
    guide.picture("benchmark", reader.page, "header, #ranking")
    guide.picture("benchmark-plots", reader.page, "#plots")
    reader.inspect("benchmark-site")
    reader.page.locator("section", has_text=guide.named("Transcripts and settings")).get_by_role("link").first.click()
    reader.inspect("benchmark-agent")
    reader.page.locator("section", has_text="Negotiation").get_by_role("link").first.click()
    expect(reader.page.locator("mark").first).to_be_visible()
    reader.sees("True values")
    reader.inspect("benchmark-transcript")
    guide.check_nothing_is_left()


def start_the_auction_design(guide, rounds):
    admin = guide.admin()
    guide.press(admin, "New study")
    guide.press(admin, "Start", ": First against second price")
    guide.press(admin, "Rounds")
    guide.field(admin, "Number of rounds").fill(str(rounds))
    guide.press(admin, "Save")
    guide.press(admin, "Design")
    return admin


def agree_and_answer(guide, person):
    guide.press(person, "I agree")
    person.field("It rises by 40").check()
    person.button("Continue").click()
    person.field("4").check()
    person.button("Continue").click()


def fill_in_bids(person, noise=lambda: 1):
    person.awaits_turn()
    fields = lots(person)
    rule = "second price" if "next highest bid" in person.page.locator("#move").inner_text() else "first price"
    for field, value in fields:
        field.fill(str(round(value * SHADING[rule] * noise())))


def test_run_a_study(follow):
    guide = follow("run-a-study")
    guide.serve()
    admin = start_the_auction_design(guide, rounds=1)
    guide.picture("design", admin.page, "#content h1, .designer > .stack > :nth-child(-n+2), .designer aside")
    guide.press(admin, "Simulate")
    guide.field(admin, "Participants").fill("60")
    guide.press(admin, "Run the simulation")
    expect(admin.page.locator(".headline")).to_contain_text("second price − first price", timeout=PATIENCE_MS)
    guide.picture("simulation", admin.page, "#result > .stage, #result .headline")
    guide.press(admin, "Design")
    guide.press(admin, "Launch")
    admin.sees("Its design is frozen")

    people = [guide.visit(re.search(r":8000(/s/\w+/)", guide.text)[1]) for _ in range(6)]
    for person in people:
        agree_and_answer(guide, person)
    for person in people:
        guide.press(person, "I'm ready")
    for person in people:
        guide.press(person, "To the table")
        fill_in_bids(person)
        guide.press(person, "Submit bids")
    for person in people:
        await_end(person)

    guide.press(admin, "Report")
    admin.sees("0.30", ".headline")
    admin.sees("too few", ".headline")
    guide.run_next_command()
    rows = guide.exported("auctions.zip", "people.csv")
    assert sorted(row["condition"] for row in rows) == sorted([*SHADING] * 3)
    for row in rows:
        assert float(row["bid_to_value"]) == pytest.approx(SHADING[row["condition"]], abs=0.02)
    guide.check_nothing_is_left()


def test_run_a_study_in_a_room(follow):
    guide, rng = follow("run-a-live-study"), Random(1)
    guide.serve()
    host = start_the_auction_design(guide, rounds=2)
    guide.press(host, "Launch")
    guide.press(host, "Design")
    guide.press(host, "Host a live session")
    with host.page.expect_popup() as popup:
        guide.press(host, "Open the projector page")
    wall = popup.value
    code = wall.locator(".session-code").inner_text()
    students = {name: guide.visit("/live/", PHONE) for name in ("Ada", "Bao", "Chidi", "Dana", "Emil", "Farah")}
    for name, student in students.items():
        student.field("The code on the host's screen").fill(code)
        guide.press(student, "Join")
        student.field("Your name or seat number (optional)").fill(name)
        agree_and_answer(guide, student)
        guide.press(student, "I'm ready")

    for number in (1, 2):
        guide.press(host, f"Start round {number}", " with 6 ready")
        for name, student in students.items():
            if number == 1:
                guide.press(student, "To the table")
            fill_in_bids(student, noise=lambda: rng.uniform(0.88, 1.08))
            if (name, number) == ("Ada", 1):
                guide.picture("phone", student.page)
            guide.press(student, "Submit bids")
        for student in students.values():
            guide.press(student, "Continue")
    guide.press(host, "End the session")
    expect(wall.locator(".legend .series")).to_have_text([*SHADING])
    expect(wall.locator(".plot circle")).not_to_have_count(0)
    guide.picture("projector-results", wall, "#screen")
    guide.check_nothing_is_left()


def offer(person, give, get):
    for side, (good, quantity) in (("give", give), ("get", get)):
        person.loaded().locator(f'[name="{side}-{good}"]').fill(str(quantity))


def test_write_a_scenario(follow):
    guide = follow("write-a-scenario")
    guide.serve()
    author = guide.admin()
    guide.press(author, "Scenarios")
    guide.press(author, "New scenario")
    guide.field(author, "Title").fill(CAMP["title"])
    guide.field(author, "Story").fill(CAMP["story"])
    for number, role in enumerate(CAMP["roles"], start=1):
        author.field(f"Name of role {number}").fill(role["name"])
        author.field(f"Private brief of role {number}").fill(role["brief"])
    guide.field(author, "Goods and numbers").fill(re.search(r"```text\n(.*?)```", guide.text, re.DOTALL)[1])
    author.sees("What Anglers will read", "#preview")
    guide.picture("scenario-editor", author.page, "#design, #preview > :first-child")
    guide.press(author, "Save")
    author.sees("Saved.", ".messagelist")

    author.page.goto("/new/negotiation/")
    guide.unfold(author, "A scenario, or assistants")
    guide.field(author, "Scenario").select_option(label=CAMP["title"])
    guide.field(author, "Allow assistants").select_option("bot:expert")
    author.page.locator("[name=seat-1]").select_option("bot:medium")
    guide.press(author, "Create table")
    guide.press(author, "Adviser", " proposes moves")
    guide.press(author, "Ask your adviser")
    author.sees("It proposes “Send offer”", "#assistant")
    guide.picture("adviser", author.page)
    guide.press(author, "Send offer")
    await_turn(author, 1)
    guide.check_nothing_is_left()


def test_run_a_class(follow):
    guide = follow("run-a-class")
    guide.serve()
    host = guide.admin()
    guide.press(host, "Run a class")
    guide.press(host, "Start", ": The harbour lease")
    # That was two clicks from the front page.
    code = re.search(r"with the code (\w+)", host.loaded().locator(".lead.link").inner_text())[1]
    with host.page.expect_popup() as popup:
        guide.press(host, "Open the projector page")
    wall = popup.value
    guide.press(host, "Show names")
    students = [guide.visit("/live/", PHONE) for _ in range(6)]
    for name, student in zip(("Ada", "Bao", "Chidi", "Dana", "Emil", "Farah"), students, strict=True):
        student.field("The code on the host's screen").fill(code)
        guide.press(student, "Join")
        student.field("Your name or seat number (optional)").fill(name)
        guide.press(student, "Join")
        guide.press(student, "I'm ready")
    expect(wall.locator(".names li")).to_have_count(6)
    guide.picture("projector-code", wall, "#screen")

    guide.press(host, "Start round 1", " with 6 ready")
    pairs = {}
    for student in students:
        student.sees("Your role:")
        is_tenant = "Your role: Tenant" in student.page.locator("main").inner_text()
        guide.press(student, "To the table")
        student.page.wait_for_selector("#status")
        student.page.keyboard.press("Escape")
        pairs.setdefault(student.page.url, {})[is_tenant] = student
    for tables, pair in zip((6, 3, 1), pairs.values(), strict=True):
        bargain_over_the_terrace(guide, pair[True], pair[False], tables)
    guide.press(host, "Hide names")
    expect(wall.locator(".outcomes bdi")).to_have_text(["Pair 1", "Pair 2", "Pair 3"])
    expect(wall.locator(".lessons")).to_contain_text("2 kept, 1 broken")
    guide.picture("class-lessons", wall, ".lessons")
    guide.press(students[0], "Continue")
    guide.press(students[0], "the expert's review")
    students[0].sees("expert")
    guide.check_nothing_is_left()


def bargain_over_the_terrace(guide, tenant, owner, tables):
    """The owner promises a trade, and goes back on it if it is the smallest. The other turns are passed."""
    order = [tenant, owner] if tenant.page.locator("#status[data-asked]").count() else [owner, tenant]
    is_offered = False
    for turn in range(5):
        for person in order:
            await_turn(person, turn)
            if (person, turn) == (owner, 0):
                promise = f"I will give you {tables} terrace tables for {tables} repair days."
                person.page.locator("[name=say-all]").fill(promise)
            elif (person, turn) == (tenant, 1):
                offer(person, ("Repair days", tables), ("Terrace tables", tables))
                if tables == 6:
                    guide.picture("class-phone", person.page)
            if is_offered:
                expect(person.button("Accept")).to_be_enabled()
                person.button("Accept" if tables > 1 else "Deny").click()
            else:
                person.page.locator("#send").click()
            is_offered = (person, turn) == (tenant, 1)
    await_end(tenant)
