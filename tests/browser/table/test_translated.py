"""Pages that the browser has translated."""

import re
from pathlib import Path

from django.conf import settings
from playwright.sync_api import expect

from games.models import Bid, Offer
from tests.support.matches import BOT, auction, conclave, negotiation, play_out, say, submit


def translated(visit, path, user):
    visitor = visit("/health/", user)
    visitor.context.add_init_script(path=Path(__file__).with_name("translator.js"))
    visitor.page.goto(path if isinstance(path, str) else path.get_absolute_url())
    return visitor


def press(visitor, selector):
    """On the translated words, which are no longer the button itself."""
    visitor.page.locator(f"{selector} font font").first.click()


def test_a_negotiation_is_countered_won_and_replayed(visit, ann, ben):
    match = negotiation(ben, ann, turns=3)
    player = translated(visit, match, ann)
    page = player.page
    submit(match, ben, give_Ore="1", get_Wood="1")
    press(player, "#counter")
    expect(player.field("Give Wood")).to_have_value("1")
    press(player, '[data-edits="get-Ore"][data-by="1"]')
    press(player, "#send")
    expect(page.locator(".deal.own")).to_be_visible()
    assert Offer.objects.count() == 2

    page.evaluate("""() => {
      window.heard = 0;
      new MutationObserver(changes => changes.forEach(each => heard += each.addedNodes.length))
        .observe(announcer, { childList: true });
    }""")
    submit(match, ben, action="accept")
    expect(page).to_have_title(re.compile("You won!"))
    # The translated headline is not news.
    heard = page.evaluate("heard")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert page.evaluate("heard") == heard > 0

    page.goto(f"{match.get_absolute_url()}replay/?move=1")
    press(player, '[data-step="1"]')
    expect(page).to_have_url(re.compile("move=2"))


def test_an_auction_keeps_its_threads_clock_and_totals(visit, ann):
    player = translated(visit, auction(ann, BOT, BOT), ann)
    page = player.page
    expect(page.locator("#clock")).to_have_text(re.compile(r"^[0-9]:[0-9]{2}$"))
    press(player, '.tabs [data-open-thread="1"]')
    player.field("Whisper to Player 1").fill("psst")
    words = page.locator("#send font font").element_handle()
    player.field("Whisper to Player 1").press("!")
    assert words.evaluate("each => each.isConnected"), "typing must not undo the button's translation"
    press(player, "#send")
    player.field("Bid on Jade Frog").fill("900")
    expect(page.locator("#total")).to_have_text("900")
    press(player, "#send")
    expect(page.locator("#status")).to_have_attribute("data-status", "finished")
    assert Bid.objects.get(player__user=ann).amount == 900


def test_new_messages_are_reached(visit, ann, ben, cat):
    match = conclave(ann, ben, cat, budget=5000)
    for turn in range(21):
        say(match, turn % 3, f"Message {turn}")
    reader = translated(visit, match, cat)
    reader.page.locator(".line").first.scroll_into_view_if_needed()
    say(match, 0, "The newest")
    press(reader, "#newer")
    expect(reader.page.locator(".line").last).to_be_in_viewport()


def test_the_desk_still_asks_before_it_aborts(visit, admin_user, ann, ben):
    match = negotiation(ann, ben)
    staff = translated(visit, "/admin/games/match/monitor/", admin_user)
    with staff.page.expect_request(lambda request: request.method == "POST"):
        press(staff, f"#abort-{match.pk}")
    assert [question.split()[0] for question in staff.questions] == ["Abort"]


def test_a_forms_own_text_is_left_alone(visit, researcher, ann, ben):
    match = negotiation(ann, ben)
    submit(match, ann, say_all="Hello")
    staff = translated(visit, f"/admin/games/match/{play_out(match).pk}/change/", researcher)
    staff.page.locator("[data-message]").first.focus()
    press(staff, "[data-code]")
    expect(staff.page.locator("[data-code]").first).to_have_attribute("aria-pressed", "true")
    expect(staff.page.locator("[data-code] kbd").first).to_have_text("1")
    book = staff.page.locator("#timeline").get_attribute("data-codebook")
    staff.page.goto(f"/admin/games/codebook/{book}/change/")
    boxes = staff.page.locator("textarea").evaluate_all("boxes => boxes.map(box => [box.value, box.childElementCount])")
    assert any(text for text, _ in boxes)
    assert not any(fonts for _, fonts in boxes)


def test_no_option_is_sent_as_its_words():
    templates = {path: path.read_text() for path in (settings.BASE_DIR / "templates").rglob("*.html")}
    options = [(name, tag) for name, html in templates.items() for tag in re.findall(r"<option\b[^>]*>", html)]
    assert options
    assert [(name, tag) for name, tag in options if "value=" not in tag] == []
