"""Reloads, second tabs, dropped connections, restarts and double clicks."""

from playwright.sync_api import expect

from games.models import Message
from tests.support.matches import BOT, auction, conclave, negotiation, say, submit
from tests.support.model_server import HANG
from tests.support.server import eventually


def said(page):
    return page.locator("#thread-all .line p")


def test_a_reload_keeps_every_message_and_the_draft(visit, ann, ben):
    match = negotiation(ann, ben, turns=10)
    player = visit(match, ann)
    player.field("Message to your rival").fill("one")
    player.button("Send").click()
    expect(player.field("Message to your rival")).to_have_value("")
    player.field("Message to your rival").fill("a draft")
    player.field("Give Ore").fill("2")
    submit(match, ben, say_all="two")
    player.reload()
    player.awaits_turn()
    expect(said(player.page)).to_have_text(["one", "two"])
    expect(player.field("Message to your rival")).to_have_value("a draft")
    expect(player.field("Give Ore")).to_have_value("2")


def test_a_second_tab_follows_and_keeps_the_seat_present(visit, ann, ben):
    match = negotiation(ann, ben, turns=10)
    player, rival = visit(match, ann), visit(match, ben)
    tab = player.new_tab()
    tab.goto(match.get_absolute_url())
    tab.get_by_label("Message to your rival").fill("from the tab")
    tab.get_by_role("button", name="Send").click()
    for page in (tab, player.page, rival.page):
        expect(said(page)).to_have_text(["from the tab"])
    expect(player.button("Pass")).to_be_disabled()

    presence = rival.page.locator("#seats .presence").first
    tab.close()
    rival.button("Pass").click()
    player.awaits_turn()
    expect(presence).to_have_attribute("aria-label", "connected")
    player.page.close()
    expect(presence).to_have_attribute("aria-label", "away")


def test_a_killed_server_loses_nothing(visit, server, ann, ben, cat):
    match = conclave(ann, ben, cat)
    player = visit(match, ben)
    say(match, 0, "one")
    player.awaits_turn()
    server.kill()
    player.sees("Reconnecting")
    player.field("Message to everyone").fill("two")
    player.button("Send").click()
    server.start()
    expect(said(player.page)).to_have_text(["one", "two"])
    expect(player.page.locator("#offline")).to_be_hidden()

    player.field("Message to everyone").fill("still typing")
    server.kill()
    say(match, 2, "three")
    say(match, 0, "four")
    server.start()
    expect(said(player.page)).to_have_text(["one", "two", "three", "four"])
    expect(player.field("Message to everyone")).to_have_value("still typing")
    assert Message.objects.count() == 4


def test_a_move_whose_answer_was_lost_counts_once(visit, ann):
    match = auction(ann, BOT, BOT, rounds=3)
    player = visit("/", ann)
    cut = []

    def relay(socket):
        upstream = socket.connect_to_server()

        def from_server(frame):
            if cut or 'data-result="played"' not in frame:
                return socket.send(frame)
            cut.append(frame)
            upstream.close()
            return socket.close(code=1012)

        upstream.on_message(from_server)

    player.page.route_web_socket("**/ws/m/**", relay)
    player.page.goto(match.get_absolute_url())
    player.field("Message to everyone").fill("only once")
    player.button("Send").click()
    player.sees("round 2 of 3", "#status")
    expect(player.field("Message to everyone")).to_have_value("")
    expect(said(player.page).filter(has_text="only once")).to_have_count(1)
    assert cut
    assert match.moves.filter(player__user=ann).count() == 1


def test_a_double_click_moves_once_even_when_the_next_turn_comes_at_once(visit, ann):
    match = auction(ann, BOT, BOT, rounds=4)
    player = visit(match, ann)
    player.button("Pass").dblclick()
    player.sees("round 2 of 4", "#status")
    player.button("Pass").hover()
    player.page.mouse.down()
    player.page.mouse.up()
    player.sees("round 3 of 4", "#status")
    player.page.mouse.down(click_count=2)
    player.page.mouse.up(click_count=2)
    player.field("Message to everyone").fill("third")
    player.button("Send").click()
    player.sees("round 4 of 4", "#status")
    assert Message.objects.get(text="third").move.turn == 2


def test_a_restart_during_a_models_turn_resumes_by_itself(visit, server, ann, model, model_server):
    model_server.script = [HANG]
    player = visit(negotiation(model, ann), ann)
    eventually(lambda: model_server.requests)
    server.kill()
    server.start()
    player.sees("You get 1 Wheat", "#open-offer")
    assert list(model.calls.order_by("pk").values_list("outcome", flat=True)) == ["lost", "ok"]


# Holds back the page's timers of one second, until `release()`.
HELD_TIMERS = """() => {
  const [wait, held] = [window.setTimeout, []];
  window.setTimeout = (then, ms, ...rest) => (ms === 1000 ? -held.push(then) : wait(then, ms, ...rest));
  window.release = () => held.splice(0).forEach(then => then());
}"""


def test_a_second_press_of_pass_does_not_bid_nothing(visit, ann):
    match = auction(BOT, BOT, ann, rounds=1)
    player = visit(match, ann)
    player.page.evaluate(HELD_TIMERS)
    player.button("Pass").click()
    player.button("Bid nothing").click(force=True)
    player.field("Bid on Jade Frog").fill("7")
    player.button("Submit bids").click()
    player.sees("You bid 7 on Jade Frog.")


def test_a_second_press_does_not_accept_an_offer_unseen(visit, ann, ben):
    match = negotiation(ben, ann)
    say(match, 0, "[Offer: 1 Wood -> 1 Wheat]")
    player = visit(match, ann)
    player.page.evaluate(HELD_TIMERS)
    player.button("Accept").click()
    eventually(lambda: match.moves.count() == 2)
    say(match, 0, "[Offer: 1 Wheat -> 1 Ore]")
    player.sees("Turn 4", "#status")
    expect(player.button("Accept")).to_be_disabled()
    player.button("Accept").click(force=True)
    player.page.evaluate("release()")
    player.button("Deny").click()
    player.sees("You denied the offer.")
