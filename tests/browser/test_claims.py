"""From a player's claim to a corrected rate, in a browser."""

import pytest

from games.models import Codebook, LanguageModel, Match, MessageReading
from games.research.claims import samples
from tests.support.matches import BOT, auction, play_out, say
from tests.support.model_server import prompt_of
from tests.talk.scripts import message_in

LIE, PROMISE = "The frog is worth 5 to me, <b>honestly</b>.", "I won't bid on the globe."
READ = '{"readings": [{"quote": "frog is worth 5", "kind": "value", "good": "frog", "relation": "about", "amount": 5}]}'


@pytest.fixture
def match(ann, ben, model, model_server):
    """Its reader finds the false claim, and misses the promise."""
    model_server.usual = lambda body: READ if "JSON:" in prompt_of(body) and LIE in message_in(body) else "[]"
    match = auction(ann, ben, BOT, reveal_afterwards=True)
    say(match, 0, f"[Broadcast: {LIE} {PROMISE}]")
    say(match, 1, "[Whisper to 0: Good to know.]")
    return play_out(match)


def test_a_player_has_the_talk_read_and_a_researcher_adds_what_was_missed(visit, match, ben, researcher):
    LanguageModel.objects.update(reads_talk=True)
    player = visit(f"{match.get_absolute_url()}results/", ben)
    player.link("Talk").click()
    player.button("Read the talk").click()
    player.sees("False Jade Frog is worth about 5 to them. It was worth 70,101 to them.")
    player.sees("<b>honestly</b>")
    player.inspect("talk")

    desk = visit(f"/admin/games/match/{match.pk}/change/", researcher)
    desk.link("Correct the reading").first.click()
    desk.button("Stay off").click()
    added = desk.loaded().get_by_role("group", name="Stay off")
    added.get_by_label("Its words").fill(PROMISE)
    desk.button("Save").click()
    desk.sees("This must be one of Jade Frog")
    added.get_by_label("Good").select_option("Brass Globe")
    desk.inspect("reading")
    desk.button("Save").click()
    desk.sees("Will stay off Brass Globe.")
    assert desk.page.locator("#move-1 mark").all_inner_texts() == ["frog is worth 5", PROMISE]
    desk.inspect("claims")


def test_a_model_reads_matches_at_a_cost_that_is_shown_and_a_sample_is_checked(visit, match, researcher):
    desk = visit("/admin/games/match/", researcher)

    def act(action):
        desk.page.goto("/admin/games/match/")
        desk.page.locator("#action-toggle").check()
        desk.page.locator("[name=action]").select_option(label=action)
        desk.page.locator("#changelist-form [name=index]").click()

    act("Have a model read or code their messages")
    desk.field("Model:").select_option(label="Sage")
    desk.button("Show the cost").click()
    desk.sees("Messages to label:")
    desk.inspect("reading-cost")
    desk.button("Start Sage reading claims and promises").click()
    desk.sees("Started")

    act("Draw a sample of their messages to check")
    desk.field("Messages in the sample:").fill("2")
    desk.inspect("draw-sample")
    desk.button("Draw").click()
    desk.sees("0 of 2")
    desk.inspect("sample")
    desk.link("Check the next message").click()
    for checked in range(2):
        desk.sees(f"{checked} of 2 are checked")
        desk.button("It says none of these").click()
    desk.sees("Every message of the sample is checked.")
    assert MessageReading.objects.filter(user=researcher).count() == 2

    of_codes = samples.draw(Match.objects.all(), Codebook.objects.get(), 1)
    desk.page.goto(f"/admin/games/sample/{of_codes.pk}/change/")
    desk.link("Check the next message").click()
    desk.loaded().get_by_role("checkbox", name="bluff").check()
    desk.inspect("check-codes")
    desk.button("Save").click()
    desk.sees("1 of 1")
    desk.page.goto("/admin/games/match/compare/")
    desk.sees("Share of its messages coded “bluff” (Starter)")
    desk.inspect("compare-talk")
