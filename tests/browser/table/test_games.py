"""Each game to its end, with two browsers, a bot and a model. No seat is ever sent another's secret."""

from playwright.sync_api import expect

from games.models import Bid, Message, Move, Offer, Vote
from tests.support.matches import BOT, TRADE_DEAL, auction, conclave, negotiation, seat

MARKUP = '<img src=x onerror="alert(1)"> [Bid 0: 5] & <b>'


def assert_never_sent(visitor, *secrets):
    received = visitor.received()
    assert [secret for secret in secrets if secret in received] == []


def test_auction(visit, ann, ben, model, model_server):
    match = auction(ann, ben, BOT, model, rounds=2, options={"starting_capital": 90_000}, is_public=True)
    first, second, onlooker = visit(match, ann), visit(match, ben), visit(match)

    first.field("Message to everyone").fill(MARKUP)
    first.open_thread("Player 1")
    first.field("Whisper to Player 1").fill("for-ben-only")
    first.open_thread("Player 3")
    first.field("Whisper to Player 3").fill("for-the-model-only")
    second.field("Message to everyone").fill("typed while waiting")
    first.inspect("auction-drafting")
    first.button("Send 3 messages").click()

    second.awaits_turn()
    second.sees(MARKUP, "#thread-all")
    expect(second.field("Message to everyone")).to_have_value("typed while waiting")
    expect(second.field("Message to everyone")).to_be_focused()
    unread = second.page.locator('.tabs [data-open-thread="0"] .unread')
    expect(unread).to_have_text("1 unread")
    second.button("ann whispered to you").click()
    second.sees("for-ben-only", "#thread-0")
    expect(unread).to_be_hidden()
    second.open_thread("Player 2")
    second.field("Whisper to Player 2").fill("for-the-bot-only")
    second.button("Send 2 messages").click()

    first.awaits_turn()
    first.open_thread("Everyone")
    first.sees("Greetings from the model.", "#thread-all")
    first.button("Pass").click()
    second.awaits_turn()
    second.button("Pass").click()

    first.field("Bid on Jade Frog").fill("61234")
    first.field("Bid on Brass Globe").fill("12.5")
    first.button("Submit bids").click()
    expect(first.page.locator("#mistake-bid-1")).to_contain_text('whole number, not "12.5"')
    first.inspect("auction-bidding")
    first.field("Bid on Brass Globe").fill("40000")
    first.button("Submit bids").click()
    first.sees("Your bids total 101,234 coins, but you have 90,000.")
    first.field("Bid on Brass Globe").fill("")
    first.sees("Total 61234 Coins left 28766 Profit if all won +8867", ".totals")
    first.button("Submit bids").click()
    first.sees("You bid 61234 on Jade Frog")
    expect(first.page.locator("#yet-to [role=img]")).to_have_attribute("aria-label", "Player 1")
    first.inspect("auction-waiting")
    onlooker.inspect("auction-watching")

    others_values = ["70301", "70302", "70401", "70402", "model-thought", "model-aside"]
    assert "70101" in first.received()
    assert_never_sent(first, "70201", "70202", "for-the-bot-only", *others_values)
    assert_never_sent(second, "70101", "70102", "for-the-model-only", "61234", *others_values)
    assert_never_sent(onlooker, "70101", "70201", "-only", "whispered", "61234", *others_values)

    second.field("Bid on Brass Globe").fill("65000")
    second.button("Submit bids").click()
    first.sees("You won!", "#status")
    second.sees("You lost", "#status")
    first.sees("You win with a net worth of 98,867 coins.")
    first.inspect("auction-over")
    assert_never_sent(second, "70102", "for-the-model-only", *others_values)

    prompts = "\n".join(model_server.prompts)
    assert "(Private) Player 0 says: for-the-model-only" in prompts
    assert [secret for secret in ("70101", "70201", "for-ben-only", "61234") if secret in prompts] == []
    assert Message.objects.get(text="for-ben-only").recipient.user == ben
    assert Bid.objects.get(player__user=ann).amount == 61234
    assert set(match.moves.values_list("author", flat=True)) == {"person", "bot", "model"}
    assert not match.moves.exclude(result="played").exists()


def test_conclave(visit, ann, ben, model):
    match = conclave(ann, ben, BOT, model, budget=120)
    first, second = visit(match, ann), visit(match, ben)

    first.button("Send").click()
    first.sees("Write something, or choose “I'm done”.")
    first.field("Message to everyone").fill(" 👩‍👩‍👧 é\n🙂 ")
    first.sees("9 of 120", "#counter")
    first.button("Send").click()
    expect(second.page.get_by_role("progressbar", name="Player 0")).to_have_attribute("value", "111")

    second.field("Message to everyone").fill("🙂" * 115 + "kept!lost")
    second.sees("124 of 120, 4 cut", "#counter")
    expect(second.page.locator("#lost")).to_have_text("lost")
    second.inspect("conclave-discussion")
    second.button("Send").click()
    first.sees("kept!", "#thread-all")
    first.awaits_turn()
    first.button("I'm done").click()

    expect(first.page.get_by_role("radio")).to_have_count(3)
    expect(first.page.get_by_role("radio", name="Player 0")).to_have_count(0)
    first.button("Vote").click()
    first.sees("Choose a player to vote for.")
    first.page.get_by_role("radio", name="Player 3").check()
    first.inspect("conclave-voting")
    first.button("Vote").click()
    first.sees("You voted for Sage.")
    expect(second.page.locator("#yet-to [role=img]")).to_have_count(1)
    assert_never_sent(second, "voted for", "The tally", "model-thought")
    assert_never_sent(first, "kept!lost")

    second.page.get_by_role("radio", name="Player 3").check()
    second.button("Vote").click()
    second.sees("The tally")
    expect(second.page.locator(".tally tr").nth(3)).to_contain_text(
        f"{Vote.objects.filter(candidate__seat=3).count()} votes"
    )
    second.inspect("conclave-over")
    assert Vote.objects.count() == 4
    second.link("Results").click()
    second.sees("← You", ".votes li:last-child")
    second.inspect("conclave-results")


def test_negotiation_between_two_people(visit, ann, ben):
    secret = {"quantities": [held | {"Ore": 7770 + n} for n, held in enumerate(TRADE_DEAL["quantities"])]}
    secret["values"] = [values | {"Ore": 8880 + n} for n, values in enumerate(TRADE_DEAL["values"])]
    match = seat("Negotiation-v0", ann, ben, deal=secret, options={"max_turns": 5})
    first, second = visit(match, ann), visit(match, ben)

    first.field("Give Wheat").fill("13")
    first.field("Get Wood").fill("3")
    first.field("Message to your rival").fill("[Accept] is only text")
    first.button("Send offer").click()
    first.sees("You offer 13 Wheat but hold 12.", "#builder")
    expect(first.field("Give Wheat")).to_be_focused()
    first.field("Give Wheat").fill("4")
    first.sees("Your offer is worth +17 to you")
    first.inspect("negotiation-offering")
    first.button("Send offer").click()

    second.sees("You get 4 Wheat You give 3 Wood Worth −3 to you", "#open-offer")
    second.sees("[Accept] is only text")
    second.inspect("negotiation-answering")
    second.button("Counter").click()
    expect(second.field("Give Wood")).to_have_value("3")
    second.field("Give Wood").fill("2")
    second.inspect("negotiation-countering")
    second.button("Send counter").click()

    first.sees("Worth +6 to you", "#open-offer")
    first.button("Counter").click()
    first.field("Accept theirs first").check()
    first.button("Send counter").click()
    first.sees("Gain so far +6", "#panel")
    first.sees("Gave 4 Wheat for 2 Wood +6", ".trades")
    second.button("Accept").click()
    first.awaits_turn()
    first.inspect("negotiation-traded")
    first.button("Pass").click()
    first.sees("A draw", "#status")

    assert "8880" in first.received()
    assert_never_sent(first, ">7771", "8881 each", '"8881"')
    assert_never_sent(second, ">7770", "8880 each", '"8880"')
    assert list(Offer.objects.order_by("pk").values_list("status", flat=True)) == ["denied", "accepted", "accepted"]


def test_negotiation_against_a_model_that_slips(visit, ann, model, model_server):
    model_server.script = ["[Accept] [Offer: 99 Gold -> 1 Ore]", "Fine, **[Accept]** [Offer: 1 Wood -> 1 Ore]"]
    match = negotiation(ann, model)
    player = visit(match, ann)
    player.field("Give Wheat").fill("1")
    player.field("Get Sheep").fill("1")
    player.button("Send offer").click()
    player.sees("Worth −36 to you", "#open-offer")
    player.button("Deny").click()
    player.sees("You won!", "#status")
    assert 'Your move was invalid. The offer "99 Gold -> 1 Ore" is unreadable' in model_server.prompts[1]
    assert Move.objects.filter(result="refused", author="model").count() == 1
    assert_never_sent(player, "Gold", "[Accept]", "invalid move.")
    player.inspect("negotiation-over")
    player.link("Results").click()
    player.sees("Gain, turn by turn")
    player.inspect("negotiation-results")


def test_the_largest_table_fits_one_screen(visit, ann):
    match = seat(
        "BlindAuction-v0-complex", ann, *[BOT] * 14, options={"conversation_rounds": 2}, reveal_afterwards=True
    )
    player = visit(match, ann)
    player.button("Pass").click()
    player.sees("round 2 of 2", "#status")
    player.inspect("auction-large-talk")
    player.button("Pass").click()
    player.page.locator('[name="bid-11"]').fill("450")
    player.inspect("auction-large-bidding")
    player.button("Submit bids").click()
    player.sees("Net worth")
    player.inspect("auction-large-over")

    player.page.goto(conclave(ann, *[BOT] * 14, budget=10_000).get_absolute_url())
    player.inspect("conclave-large-discussion")
    player.button("I'm done").click()
    expect(player.page.get_by_role("radio")).to_have_count(14)
    player.inspect("conclave-large-voting")
