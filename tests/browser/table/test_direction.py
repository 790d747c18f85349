"""Words that run from right to left."""

from playwright.sync_api import expect

from games.models import Question
from tests.support.matches import AUCTION_DEAL, BOT, auction, conclave, negotiation, seat
from tests.support.studies import SOLO, make_study

HEBREW = "שלום, מה נשמע?"
BOXES = "textarea, input[type=text]:not([inputmode]), input:not([type], [inputmode], [readonly])"
# Where on its line each piece of an element's text is drawn.
PLACES = """(element, pieces) => pieces.map(piece => {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  while (!walker.nextNode().data.includes(piece));
  const range = new Range(), start = walker.currentNode.data.indexOf(piece);
  range.setStart(walker.currentNode, start);
  range.setEnd(walker.currentNode, start + piece.length);
  return range.getBoundingClientRect().x;
})"""


def assert_left_to_right(element, *pieces):
    places = element.evaluate(PLACES, pieces)
    assert places == sorted(places), pieces


def assert_boxes_follow_their_text(page):
    directions = page.locator(BOXES).evaluate_all(
        """(boxes, texts) => boxes.map(box => [box.name, texts.map(text => {
          box.value = text;
          return getComputedStyle(box).direction;
        })])""",
        [HEBREW, "Hello"],
    )
    assert directions
    assert [name for name, both in directions if both != ["rtl", "ltr"]] == []


def test_every_box_for_words_follows_its_text(visit, ann, researcher):
    tables = (auction(ann, BOT, BOT), conclave(ann, BOT, BOT), negotiation(ann, BOT))
    player = visit("/health/", ann)
    for path in (*(match.get_absolute_url() for match in tables), "/new/conclave/"):
        player.page.goto(path)
        assert_boxes_follow_their_text(player.page)
    assert_boxes_follow_their_text(visit("/admin/games/codebook/add/", researcher).page)


def test_messages_and_names_leave_their_surroundings_in_order(visit, ann):
    ann.username = "דנה_7"
    ann.save()
    deal = {"items": ["כד", "מפה"], "values": AUCTION_DEAL["values"][:3]}
    options = {"num_items": 2, "conversation_rounds": 1}
    player = visit(seat("BlindAuction-v0", ann, BOT, BOT, deal=deal, options=options), ann)
    player.field("Message to everyone").fill(f"{HEBREW}\nHello there!")
    player.inspect("hebrew-typing")
    player.button("Send").click()
    said = player.page.locator(".line.own p")
    assert_left_to_right(said, "?", "נשמע", "שלום")
    assert_left_to_right(said, "Hello", "!")
    player.field("Bid on כד").fill("900")
    player.field("Bid on מפה").fill("55")
    player.button("Submit bids").click()
    assert_left_to_right(player.page.locator(".aside", has_text="You bid"), "900", "כד", "55", "מפה")
    assert_left_to_right(player.page.locator("#seats .own"), "You", "7", "דנה")


def test_a_study_in_hebrew(visit):
    study = make_study(SOLO, title="מחקר קצר!", consent=f"{HEBREW}\n\n- אחת\n- שתיים\n\nIn English too!")
    for kind, choices in (("choice", "כן!\nלא"), ("scale", "בכלל לא\nמאוד"), ("text", ""), ("number", "")):
        study.questions.create(kind=kind, when=Question.When.BEFORE, text=HEBREW, choices=choices)
    study.questions.create(kind="choice", when=Question.When.BEFORE, text="And you?", choices="כן!\nNo")
    person = visit(f"{study.get_absolute_url()}?PROLIFIC_PID=one")
    page = person.page
    assert_left_to_right(page.locator("h1"), "!", "מחקר")
    assert_left_to_right(page.locator(".prose"), "?", "שלום")
    assert_left_to_right(page.locator(".prose"), "English", "!")
    person.inspect("hebrew-consent")
    person.button("I agree").click()
    person.button("Continue").click()
    expect(page.locator(".question")).to_have_count(5)
    *hebrew, english = page.locator(".question").all()
    for question in hebrew:
        assert_left_to_right(question, "?", "שלום")
    assert_left_to_right(hebrew[-1], "Give", ".")
    assert_left_to_right(english, "And", "?")
    assert_left_to_right(english, "!", "כן")
    person.inspect("hebrew-questions")
    assert_boxes_follow_their_text(page)
