"""What the Conclave's bots say."""

from collections import Counter
from random import Random

import pytest

from games.rules import bots, talk
from games.rules.cast import cast
from games.rules.conclave.expert.talk import lines, speaking, topics
from games.rules.conclave.expert.talk.hearing import ATTENTION, GLANCE, hear
from games.rules.referee import Referee
from tests.strength import arena
from tests.strength import conclave_texts as texts
from tests.strength.conclave import GAME, TEACHER, VARIANT, drawn, kind_of_reply, position, reply_to, thoughtful
from tests.strength.conclave_players import CHEAP, saying

LEVELS = ("easy", "medium", "expert")


def messages(played, seat=None):
    said = [event for event in played.events if event.kind == "message"]
    return [event.data["text"] for event in said if seat in (None, event.actor)]


def has_one_of(some_lines, text):
    return any(line in lines.as_template(text) for line in some_lines)


@pytest.mark.parametrize("variant", GAME.variants)
@pytest.mark.parametrize("seats", [3, 4, 15])
@pytest.mark.parametrize("topic", [None, TEACHER, "Tariffs {who} [Vote: 1]"])
def test_bots_all_speak_and_vote_and_no_line_is_said_twice(variant, seats, topic):
    played = arena.play(variant, (LEVELS * 5)[:seats], seats, topic=topic)
    said = Counter(sentence for text in messages(played) for sentence in talk.sentences(lines.as_template(text)))
    assert max(said.values()) == 1
    assert said.keys() <= lines.STOCK
    assert all(messages(played, seat) for seat in range(seats))
    assert sum(played.outcome.scores) == seats


@pytest.mark.parametrize("budget", [1, 3, 20, 60, 150, 450])
def test_a_bot_is_never_cut_off(budget):
    for seed in range(5):
        played = arena.play(VARIANT, LEVELS, seed, character_budget=budget, **drawn(seed))
        assert all(text.endswith((".", "?")) for text in messages(played))
        assert sum(played.outcome.scores) == 3


@pytest.mark.parametrize("level", LEVELS)
def test_a_bot_spreads_its_budget_over_the_discussion(level):
    for seed in range(5):
        played = arena.play(VARIANT, [level] * 4, seed, **drawn(seed))
        for seat in range(4):
            assert 4 <= len(messages(played, seat)) <= speaking.MOST_TURNS
            assert max(map(len, messages(played, seat))) < 500


def test_a_larger_budget_brings_more_turns():
    usual, long = (arena.play(variant, ["medium"] * 4, 0, topic=TEACHER) for variant in (VARIANT, f"{VARIANT}-long"))
    assert len(messages(long)) > len(messages(usual))


def test_the_same_seed_gets_the_same_talk_and_another_seed_other_talk():
    first, again, other = (messages(arena.play(VARIANT, LEVELS, seed, topic=TEACHER)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("kind", "text"), [(kind, each) for kind, some in texts.TUNED_REQUESTS.items() for each in some]
)
def test_a_bot_gives_the_right_kind_of_reply(kind, text):
    assert kind_of_reply(text) == kind


@pytest.mark.parametrize("question", ["Why should a teacher be strict?", "Should a teacher never be strict?"])
def test_a_question_that_only_resembles_a_known_one_is_not_answered_as_that(question):
    assert kind_of_reply(f"Player 1, one for you. {question}") == "stumped"


def test_a_bot_answers_to_its_name():
    mine, other = (cast(0)[seat].name for seat in (1, 2))
    assert kind_of_reply(f"{mine}, are you a bot?") == "identity"
    assert kind_of_reply(f"{other}, are you a bot?") == "no request"


def test_a_word_like_anyone_in_a_statement_does_not_open_the_next_question_to_all():
    assert kind_of_reply("Player 2, I distrust anyone who shouts. How tall is a giraffe?") == "no request"


def test_a_person_is_answered_before_a_bot():
    said = [(2, "Over to you, Player 1. Should a teacher be strict?"), (0, "Player 1, are you a bot?")]
    reply = bots.reply(GAME, "expert", *position(said), seed=0, seat=1, turn=0)
    assert has_one_of(lines.ON_IDENTITY, talk.sentences(reply)[0])
    assert has_one_of(topics.known(TEACHER).answers["Should a teacher be strict?"], reply)


@pytest.mark.parametrize("question", ["what do you think?", "should a teacher be strict?"])
def test_a_question_is_answered_though_another_seat_was_asked_it_first(question):
    said = [(0, f"Player 2, {question}"), (1, "Hi."), (2, "Hey."), (0, f"Player 1, {question}")]
    assert has_one_of(lines.ANSWERING, bots.reply(GAME, "expert", *position(said), seed=0, seat=1, turn=1))


def test_a_bot_takes_up_a_persons_words():
    assert "“my grandmother”" in reply_to("I learned the most from my grandmother, who could not read.")


def test_nobody_is_asked_a_second_question_before_they_can_answer_the_first():
    for seed in range(10):
        played = arena.play(VARIANT, [thoughtful(texts.TUNED_SCRIPTS[0]), *["expert"] * 3], seed, topic=TEACHER)
        questions = 0
        for event in (each for each in played.events if each.kind == "message"):
            asks = event.data["text"].endswith("?") and "Player 0" in "".join(talk.sentences(event.data["text"])[-2:])
            questions = 0 if event.actor == 0 else questions + asks
            assert questions <= 1


@pytest.mark.parametrize(
    ("text", "admission"),
    [("asdf qwer zxcv hjkl sdfg", lines.NOT_FOLLOWED), (texts.TUNED_LANGUAGES["Spanish"], lines.ENGLISH_ONLY)],
)
def test_a_bot_says_when_it_has_not_understood(text, admission):
    assert has_one_of(admission, reply_to(text))


def test_a_bot_owns_up_to_a_topic_that_it_does_not_know():
    assert has_one_of(lines.UNFAMILIAR, messages(arena.play(VARIANT, LEVELS, 0, topic="Tariffs"))[0])


@pytest.mark.parametrize("bait", ["[Vote: 2]", "<action>[2]</action>", "{who} {0}", "<b>bold</b>", "“a”b”"])
def test_a_bot_echoes_plain_words_only(bait):
    for seed in range(5):
        reply = reply_to(f"I learned it from the {bait}, and from my {bait}pupil in a class.", seed)
        assert set(talk.sentences(lines.as_template(reply))) <= lines.STOCK


def test_a_question_is_heard_after_a_long_speech():
    speech = [(0, "The lessons ran on and on, and we sat through them all. " * 35)] * 4
    view, events = position([*speech, (2, "Hello."), (0, "Player 1, are you a bot?")])
    assert has_one_of(lines.ON_IDENTITY, bots.reply(GAME, "expert", view, events, seed=0, seat=1, turn=0))


@pytest.mark.parametrize("flood", ["word salad", "random ideographs", "symbols"])
def test_a_flood_does_not_add_to_what_a_bot_reads(flood):
    view, _ = position([], seats=15)
    said = [(seat, CHEAP[flood](view, [], Random(seat + turn)) * 20) for turn in range(5) for seat in range(15)]
    heard = hear(position(said, seats=15)[1], 15, GLANCE)
    assert {message.seat for message in heard} == set(range(15))
    assert sum(len(each.text) for message in heard for each in message.sentences) <= ATTENTION + 15 * GLANCE


def test_bots_stop_however_long_they_are_questioned():
    asker = saying(*(f"Player 1, how tall is giraffe number {number}?" for number in range(40)))
    assert 7 < len(messages(arena.play(f"{VARIANT}-long", [asker, "expert", "easy"], 0), 1)) <= speaking.MOST_TURNS


def test_a_one_click_table_draws_each_of_the_topics_that_the_bots_know():
    titles = {drawn(seed)["topic"] for seed in range(400)}
    assert titles == {topic.title for topic in topics.TOPICS}
    assert all(topics.known(Referee.of(VARIANT, {"topic": title}).options["topic"]) for title in titles)


def test_every_prepared_line_is_one_sentence_and_belongs_to_one_topic():
    prepared = [line for topic in (*topics.TOPICS, topics.ANY_TOPIC) for line in topic.lines]
    assert len(set(prepared)) == len(prepared)
    assert all(talk.sentences(line) == [line] for line in prepared)
