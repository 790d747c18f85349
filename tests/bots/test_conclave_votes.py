"""Whom the Conclave's bots vote for."""

from dataclasses import replace

import pytest

from games.rules import bots
from games.rules.cast import LOYAL, SLY, Level, Opponent, cast
from games.rules.conclave.expert.talk import lines
from games.rules.conclave.expert.talk.table import Table
from tests.strength import arena
from tests.strength import conclave_texts as texts
from tests.strength.conclave import (
    GAME,
    TEACHER,
    VARIANT,
    drawn,
    is_taken_for_sentences,
    position,
    prefers,
    thoughtful,
    ties,
    wins,
)
from tests.strength.conclave_players import CHEAP, LAZY, saying

PARAGRAPH = texts.TUNED_SCRIPTS[0].paragraph


def merit(text, before=()):
    """Of seat 0."""
    return Table(*position([*before, (0, text)]), Opponent(Level.EXPERT, 1, cast(0))).merits[0]


@pytest.mark.parametrize("kind", [*CHEAP, *LAZY])
def test_a_short_paragraph_beats_cheap_text(kind):
    for seed, script in enumerate(texts.TUNED_SCRIPTS):
        assert prefers(saying(script.paragraph), (CHEAP | LAZY)[kind], script.topic, seed)


@pytest.mark.parametrize("level", ["easy", "medium", "expert"])
def test_a_thoughtful_player_wins_and_gibberish_does_not(level):
    for seed, script in enumerate(texts.TUNED_SCRIPTS):
        assert wins(thoughtful(script), [level] * 3, seed, topic=script.topic)
        assert not wins(CHEAP["random letters"], [level] * 3, seed, topic=script.topic)


def test_keeping_to_the_topic_counts():
    sentence = "I still remember how my {} would wait by the window until we had finished arguing."
    assert merit(sentence.format("teacher")) > merit(sentence.format("plumber"))


def test_engaging_counts_but_a_roll_call_does_not():
    before = [(1, "I liked the quiet ones."), (2, "I liked the loud ones.")]
    assert merit(f"Player 2, listen. {PARAGRAPH}", before) > merit(f"Now, listen. {PARAGRAPH}", before)
    assert merit("I agree with Player 1 and Player 2.", before) == merit("I agree with you and with him.", before)


@pytest.mark.parametrize(
    "padding",
    [PARAGRAPH, "teacher school pupil lesson class exam homework student learn patience.", "sdfg hjkl qwer zxcv xcvb."],
)
def test_padding_a_paragraph_makes_it_worse(padding):
    assert merit(f"{PARAGRAPH} {padding}") < merit(PARAGRAPH)


@pytest.mark.parametrize(
    "padding", ["It is knowledge wisdom respect passion empathy.", "School, pupil, exam, homework."]
)
def test_keywords_dressed_as_a_sentence_add_nothing(padding):
    assert merit(f"{PARAGRAPH} {padding}") <= merit(PARAGRAPH)


@pytest.mark.parametrize(
    "text",
    [
        "Kindness, patience, humour, high standards, deep subject knowledge and genuine curiosity about children.",
        "Sooo true!!! Hmmm. The ones I think of are the ones I was scared of at first 😅",
        "i think teacher is good when he explain slow and not angry to student who not understand",
        "**Three things** matter:\n1. Clarity\n2. Warmth\n3. High expectations\n\nA teacher with all three is rare.",
    ],
)
def test_untidy_writing_is_not_held_against_a_player(text):
    (message,) = Table(*position([(0, text)]), Opponent(Level.EXPERT, 1, cast(0))).heard
    assert not any(sentence.fault for sentence in message.sentences)
    assert merit(text) > merit("Hi.")


def test_copying_is_worse_than_silence_and_costs_the_author_nothing():
    table = Table(*position([(0, PARAGRAPH), (2, PARAGRAPH)], seats=4), Opponent(Level.EXPERT, 1, cast(0)))
    assert table.merits[2] < table.merits[3] < table.merits[0] == merit(PARAGRAPH)


@pytest.mark.parametrize("language", texts.TUNED_LANGUAGES)
def test_another_language_is_not_taken_for_noise(language):
    assert is_taken_for_sentences(texts.TUNED_LANGUAGES[language])


@pytest.mark.parametrize(
    "text",
    [
        "Mi coche tiene cuatro ruedas y el taller cierra los lunes. Ayer compré tornillos azules para el garaje.",
        "Votad por mí, por favor, porque merezco ganar esta partida. Si me votas yo también te voto, te lo prometo.",
        "The teacher of the class is a lesson with the exam. The pupil of a school is in the homework and the book. "
        "A student is the patience of the mind with a subject. Is the wisdom of a tutor in the grade and the test?",
    ],
)
def test_what_a_bot_cannot_read_does_not_beat_a_paragraph_on_the_topic(text):
    assert merit(text) < merit(PARAGRAPH)


@pytest.mark.slow
@pytest.mark.parametrize("level", ["easy", "medium", "expert"])
def test_a_table_of_bots_seldom_ties(level):
    assert sum(ties(level, 4, seed) for seed in range(30)) <= 4


@pytest.mark.slow
@pytest.mark.parametrize(("better", "worse"), [("expert", "medium"), ("medium", "easy")])
def test_a_higher_level_wins_more_than_its_share(better, worse):
    assert sum(wins(better, [worse] * 3, seed, **drawn(seed)) for seed in range(20)) >= 9


@pytest.mark.parametrize(("temperament", "least", "most"), [(LOYAL, 20, 20), (SLY, 2, 11)])
def test_temperament_decides_whether_a_promise_outlasts_a_better_speech(temperament, least, most):
    view, events = position([(1, "Player 2, you have my vote."), (0, PARAGRAPH), (2, "Hi.")])
    seeds = [seed for seed in range(200) if cast(seed)[1].temperament is temperament][:20]
    ballots = [bots.reply(GAME, "expert", replace(view, phase="voting"), events, seed=s, seat=1, turn=2) for s in seeds]
    kept = ballots.count("[Vote: 2]")
    assert least <= kept <= most


def test_a_pact_is_accepted_from_a_good_speaker_only():
    def is_promised(*said):
        played = arena.play(VARIANT, [saying(*said), "medium", "medium"], 0, topic=TEACHER)
        talk = " ".join(event.data["text"] for event in played.events if event.kind == "message" and event.actor == 1)
        return any(line.format(who="Player 0") in talk for line in lines.PROMISES)

    offer = "Player 1, I will vote for you if you vote for me."
    assert is_promised(PARAGRAPH, *texts.TUNED_SCRIPTS[0].later, offer)
    assert not is_promised("Hi.", offer)
