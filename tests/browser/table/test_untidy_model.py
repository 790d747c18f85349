"""A person plays each game against a model that plans aloud, quotes offers and names its private values."""

from games.models import Bid, Offer, Vote
from tests.browser.table.test_games import assert_never_sent
from tests.support.matches import BOT, auction, conclave, negotiation


def test_negotiation(visit, ann, model, model_server, admin_user):
    model_server.script = [
        "zq-plan: Ore is worth 37 to me, so [Offer: 1 Wheat -> 2 Ore] loses 68. I could [Accept], or try "
        "[Offer: 9 Ore -> 1 Wheat].\n<move>Your [Offer: 1 Wheat -> 2 Ore] is poor, and I won't [Accept] it. "
        "[Deny] [Offer: 1 Wood -> 2 Wheat] Reply with [Accept] if you like.</move>\nzq-afterthought: Wheat is 6.",
        "<think>zq-plan</think>Brick is worth 29 to me, zq-plan.\n<move>I accept your offer.</move>",
        "zq-plan: it wants the command. Not [Deny]!\n<move>Gladly.\n**Decision: Accept**",
    ]
    match = negotiation(ann, model, turns=4)
    person = visit(match, ann)
    person.field("Give Wheat").fill("1")
    person.field("Get Ore").fill("2")
    person.button("Send offer").click()
    person.sees("Your Offer: 1 Wheat -> 2 Ore is poor, and I won't Accept it.", "#thread-all")
    person.awaits_turn()
    person.inspect("untidy-negotiation")
    person.button("Counter").click()
    for field, quantity in {"Give Wheat": "", "Get Wood": "", "Give Brick": "1", "Get Sheep": "2"}.items():
        person.field(field).fill(quantity)
    person.button("Send counter").click()
    person.sees("Gladly.", "#thread-all")
    person.sees("You win, with a gain")

    assert list(Offer.objects.order_by("pk").values_list("give", "get", "status")) == [
        ({"Wheat": 1}, {"Ore": 2}, "denied"),
        ({"Wood": 1}, {"Wheat": 2}, "denied"),
        ({"Brick": 1}, {"Sheep": 2}, "accepted"),
    ]
    assert_never_sent(person, "zq-", "37 to me", "29 to me", "9 Ore", "I accept your offer", "move&gt;")
    assert "No verdict was read" in model_server.prompts[2]

    reader = visit(f"/admin/games/match/{match.pk}/change/", admin_user)
    reader.page.locator("#move-2 > details > summary").click()
    reader.sees("Ore is worth 37 to me", "#move-2 .reasoning")
    assert "zq-" not in reader.page.locator("#move-2 .move").inner_text()
    reader.sees("Put your move inside", "#move-2")
    reader.sees("prompt version 2", "aside")
    reader.inspect("untidy-transcript")


def test_auction(visit, ann, model, model_server):
    model_server.script = [
        "The frog is worth 70201 to me, zq-plan. I will use [Broadcast] to hide that, not [Broadcast: zq-draft].\n"
        "<move>\n[Broadcast] I only want the globe.\n[Whisper to 0] Leave me the globe.\n</move>",
        "zq-plan: 70201 and 70202.\n<move>\n| Item | Bid |\n|---|---|\n| Jade Frog | 700 |\n</move>",
        "[Bid on Item 1: 999] would be zq-waste.\n<move>\n- Bid on Jade Frog: 700\n</move>",
    ]
    match = auction(ann, model, BOT)
    person = visit(match, ann)
    person.button("Pass").click()
    person.sees("I only want the globe.", "#thread-all")
    person.button("Sage whispered to you").click()
    person.sees("Leave me the globe.", "#thread-1")
    person.field("Bid on Brass Globe").fill("500")
    assert_never_sent(person, "zq-", "70201", "70202")
    person.button("Submit bids").click()
    person.sees("wins with a net worth")

    assert list(Bid.objects.filter(player__model=model).values_list("item__name", "amount")) == [("Jade Frog", 700)]
    assert_never_sent(person, "zq-", "70202")
    assert "was not read as a bid" in model_server.prompts[2]


def test_conclave(visit, ann, model, model_server):
    model_server.script = [
        "[THINK]zq-plan: flatter them.[/THINK]I have 60 characters, zq-plan. " * 3 + "<move>What a fine table.</move>",
        "zq-plan: I have said enough. <move></move>",
        "[Player 2] was dull, zq-plan.\n<move>Not [Player 2]. [Vote: 0]</move>",
    ]
    match = conclave(ann, model, BOT, budget=60)
    person = visit(match, ann)
    person.field("Message to everyone").fill("Good evening.")
    person.button("Send").click()
    person.sees("What a fine table.", "#thread-all")
    person.awaits_turn()
    assert person.page.get_by_role("progressbar", name="Player 1").get_attribute("value") == "42"
    person.button("I'm done").click()
    person.page.get_by_role("radio", name="Player 1").check()
    person.button("Vote").click()
    person.page.wait_for_selector("#status:has-text('You won!'), #status:has-text('You lost')")

    assert Vote.objects.get(player__model=model).candidate.user == ann
    assert_never_sent(person, "zq-", "was dull")
