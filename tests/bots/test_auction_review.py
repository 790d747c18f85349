"""The review of a seat's bids."""

import pytest

from games.rules import reviewing
from games.rules.reviewing import Step
from tests.bots.test_auction_talk import FAIR, saying
from tests.strength.arena import play
from tests.strength.auction import STANDARD, TREATMENTS
from tests.strength.auction_rules_of_thumb import as_bids

DEAL = {
    "items": ["Ancient Vase", "Sea Chart", "Opal Ring"],
    "values": [[400, 300, 200], [391, 292, 193], [384, 285, 186]],
}


def match(mine, theirs, said=("", ""), **options):
    seats = [saying(said[0], bids=as_bids(mine)), saying(said[1], bids=as_bids(theirs)), saying()]
    return play(f"{STANDARD}-fast", seats, 0, DEAL, **options)


def moments(played, seat=0):
    return " ".join(moment.text for moment in played.review(seat).moments)


@pytest.mark.parametrize("options", TREATMENTS, ids=str)
def test_the_loss_is_what_the_referee_would_have_paid_the_expert(options):
    for seed in range(15):
        mine, experts = (
            play(STANDARD, [bot, "greedy", "random"], seed, conversation_rounds=0, **options)
            for bot in ("random", "expert")
        )
        assert mine.review(0).loss == experts.outcome.scores[0] - mine.outcome.scores[0]


def test_the_expert_loses_nothing_against_itself_after_talk():
    for seed in range(10):
        review = play(STANDARD, ["medium", "expert", "easy"], seed).review(1)
        assert {comparison.loss for comparison in review.comparisons} == {0}
        assert 2 <= len(review.moments) <= 3


def test_it_names_a_near_miss_an_overpayment_and_a_tie():
    told = moments(match([301, 197, 50], [100, 200, 50]))
    assert "You paid 200 more than you needed to: the next bid was 100." in told
    assert "You were outbid by 3 coins on the Sea Chart" in told
    assert "You tied at 50 for the Opal Ring" in told
    assert not any(str(value) in told.split() for row in DEAL["values"][1:] for value in row)


def test_it_says_what_an_item_did_to_the_match():
    assert "Player 1 made 92 on it, and finished 72 ahead of you." in moments(match([380, 197, 0], [0, 200, 0]))
    assert "more than your winning margin of 8." in moments(match([300, 0, 0], [0, 200, 0]))
    assert "margin" not in moments(match([390, 290, 190], [0, 0, 0]))
    assert moments(match([0, 0, 0], [100, 100, 100])).count("ahead") == 1
    assert "ahead" not in moments(match([380, 197, 0], [0, 200, 0], goal="score"))


def test_it_follows_the_price_rule():
    assert "needed" not in moments(match([301, 0, 0], [100, 0, 0], price="second"))
    assert "The bid still cost you 197 coins." in moments(match([0, 197, 0], [0, 200, 0], losing_bids="forfeited"))
    assert "50 more than it was worth to you" in moments(match([450, 0, 0], [0, 0, 0]))


def test_it_tells_a_broken_promise_only_to_those_who_made_it():
    said = (f"[Whisper to 1: {FAIR}]", "[Whisper to 0: deal]")
    played = match([0, 20, 0], [100, 21, 0], said)
    assert "Player 1 agreed to leave you the Sea Chart, but bid 21 on it." in moments(played)
    assert "You agreed to leave the Sea Chart to Player 0, but bid on it." in moments(played, 1)
    assert "You kept your word to Player 1. You did not bid on the Ancient Vase" in moments(played)
    assert "agreed" not in moments(played, 2)
    assert "agreed" not in moments(match([0, 20, 0], [100, 0, 0], said))
    assert "agreed" not in moments(match([0, 20, 0], [100, 21, 0], (said[0], "[Whisper to 0: no deal]")))


@pytest.mark.parametrize(("moves", "has_bid"), [(0, False), (3, False), (4, True)])
def test_a_match_that_ends_early_has_no_losses(moves, has_bid):
    played = match([100, 0, 0], [0, 0, 0])
    position = played.steps[moves].before
    steps = [*played.steps[:moves], Step(2, position, played.referee.resign(position, 2))]
    review = reviewing.review(played.referee.game, steps, 0, 0)
    assert {comparison.loss for comparison in review.comparisons} == ({None} if has_bid else set())
    assert not review.moments
