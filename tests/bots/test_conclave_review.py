"""The review of a Conclave."""

import pytest

from tests.strength import arena
from tests.strength import conclave_texts as texts
from tests.strength.conclave import TEACHER, VARIANT, drawn, thoughtful
from tests.strength.conclave_players import CHEAP, LAZY, saying


def voting(seat):
    return lambda view, events, rng: f"[Vote: {seat}]" if view.phase == "voting" else ""


def moments(played, seat=0):
    return [moment.text for moment in played.review(seat).moments]


def test_the_expert_agrees_with_itself():
    for seed in range(3):
        review = arena.play(VARIANT, ["expert", "medium", "easy"], seed, **drawn(seed)).review(0)
        assert [each.subject for each in review.comparisons][-2:] == [
            f"Message {len(review.comparisons) - 1}",
            "Your vote",
        ]
        assert all(each.played == each.advised and each.loss is None for each in review.comparisons)


def test_a_vote_stands_beside_the_experts():
    played = arena.play(VARIANT, [voting(2), saying(texts.TUNED_SCRIPTS[0].paragraph), saying("hi")], 0, topic=TEACHER)
    (vote,) = played.review(0).comparisons
    assert (vote.played, vote.advised) == ("Player 2", "Player 1")


def test_a_good_message_is_told_what_counted():
    played = arena.play(VARIANT, [thoughtful(texts.TUNED_SCRIPTS[0]), *["medium"] * 3], 0, topic=TEACHER)
    first, second = played.review(0).comparisons[:2]
    assert first.comment == "You kept to the topic."
    assert "Player 3" in second.comment
    assert "You asked a question." in second.comment
    assert moments(played)[0] == "Players 1, 2 and 3 voted for you."


def test_noise_is_named_as_a_moment():
    played = arena.play(VARIANT, [CHEAP["keyboard mash"], "medium", "medium"], 0, topic=TEACHER)
    assert moments(played)[:2] == [
        "Nobody voted for you.",
        "Message 1 does not read as sentences to a bot, and bots vote against that.",
    ]


@pytest.mark.parametrize(
    ("votes", "text"),
    [
        (
            (1, 0, 1),
            "Your vote for Player 1 cost you a share of the win, which a vote for Player 2 would have given you.",
        ),
        ((1, 0, 0, 0), "Your vote for Player 1 did not decide the match: any other would have left the same winner."),
        ((1, 2, 1), "Your vote for Player 1 mattered: had you voted for Player 2, Player 2 would have won alone."),
    ],
)
def test_the_review_says_what_a_vote_decided(votes, text):
    assert text in moments(arena.play(VARIANT, [voting(seat) for seat in votes], 0))


@pytest.mark.parametrize("player", [*CHEAP.values(), *LAZY.values(), voting(0), saying("?", "…", "x" * 5000)])
def test_any_play_can_be_reviewed(player):
    played = arena.play(VARIANT, [player, "medium", "random"], 0, topic=TEACHER)
    for seat in (0, 2):
        review = played.review(seat)
        assert len(review.moments) <= 3
        assert review.loss == 0
        assert review.comparisons or review.moments
