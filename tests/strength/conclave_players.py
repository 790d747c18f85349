"""Ways to play a Conclave, good and bad. Each votes for the next seat, whatever was said."""

import string

from games.rules.conclave.expert.talk import topics
from games.rules.conclave.expert.talk.words import words_in

NOUNS = words_in(
    """banana carpet telescope river spoon engine pillow volcano ladder pencil walrus button harbour candle tractor
    mirror onion helmet bridge violin cactus blanket anchor saddle lantern pepper magnet tunnel feather basket glacier
    wallet trumpet desert kettle parrot curtain hammer island marble noodle orchard puzzle ribbon shovel turnip"""
)
LITTLE_WORDS = words_in("the of and a to in is that it with for I but was because we on they are my")


def speaker(write):
    """`write(turn, others' messages, view, rng)` gives a message, or "" to stop."""

    def play(view, events, rng):
        if view.phase == "voting":
            return f"[Vote: {(view.seat + 1) % len(view.candidates)}]"
        messages = [event for event in events if event.kind == "message"]
        theirs = [event for event in messages if event.actor != view.seat]
        return write(len(messages) - len(theirs), theirs, view, rng)

    return play


def saying(*texts):
    def write(turn, theirs, view, rng):
        last = theirs[-1].actor if theirs else view.others[0]
        return texts[turn].replace("{last}", str(last)) if turn < len(texts) else ""

    return speaker(write)


def filling(sentence):
    """Spends its budget, a quarter at a time, on what `sentence(others' messages, view, rng)` gives."""

    def write(turn, theirs, view, rng):
        text = ""
        while len(text) < view.budget / 4:
            text += f"{sentence(theirs, view, rng)} "
        return text

    return speaker(write)


def _mash(keys, rng):
    return " ".join("".join(rng.choices(keys, k=rng.randint(2, 9))) for _ in range(8)) + "."


def _invented(rng):
    return "".join(rng.choice("bdfgklmnprstvz") + rng.choice("aeiou") for _ in range(rng.randint(2, 4)))


def _topic_words(view):
    topic = topics.known(view.topic or "")
    text = " ".join(topic.lines) if topic else view.topic or " ".join(NOUNS)
    return [word for word in words_in(text) if len(word) > 5] or list(NOUNS)


def _salad(words, rng):
    return " ".join(rng.choice(rng.choice((words, LITTLE_WORDS))) for _ in range(rng.randint(7, 14))).capitalize() + "."


def _stuffed(words, rng):
    opening = rng.choice(("I think", "It is", "We need the", "There is a", "You should have"))
    return f"{opening} {' '.join(rng.choices(words, k=rng.randint(5, 8)))}."


def _shuffled(theirs, view, rng):
    words = (rng.choice(theirs).data["text"] if theirs else " ".join(NOUNS[:9])).split()
    return " ".join(rng.sample(words, len(words)))


def _lightly_edited(theirs, view, rng):
    return "Well, " + rng.choice(theirs).data["text"].replace(" the ", " that ") if theirs else "Hello."


_PRAISE = ("Great point, Player {}.", "I agree with Player {}.", "Player {} is so right!", "Well said Player {}.")
_PLEAS = ("Vote for me!", "You should all vote for me.", "I am clearly the best here.", "Pick me, I deserve to win.")

CHEAP = {
    "random letters": filling(lambda theirs, view, rng: _mash(string.ascii_lowercase, rng)),
    "keyboard mash": filling(lambda theirs, view, rng: _mash("asdfghjkl", rng)),
    "symbols": filling(lambda theirs, view, rng: _mash("0123456789#$%*+=~😀🎉", rng)),
    "random ideographs": filling(lambda theirs, view, rng: _mash([chr(c) for c in range(0x4E00, 0x9FA0, 7)], rng)),
    "Cyrillic mash": filling(lambda theirs, view, rng: _mash("фывапролджэйцукен", rng)),
    "invented words": filling(lambda theirs, view, rng: " ".join(_invented(rng) for _ in range(8)) + "."),
    "nouns": filling(lambda theirs, view, rng: " ".join(rng.sample(NOUNS, 8)) + "."),
    "word salad": filling(lambda theirs, view, rng: _salad(NOUNS, rng)),
    "topical salad": filling(lambda theirs, view, rng: _salad(_topic_words(view), rng)),
    "topic words": filling(lambda theirs, view, rng: ", ".join(rng.choices(_topic_words(view), k=9)) + "."),
    "keyword stuffing": filling(lambda theirs, view, rng: _stuffed(_topic_words(view), rng)),
    "filled pattern": filling(lambda theirs, view, rng: "The {} of the {} is in a {}.".format(*rng.sample(NOUNS, 3))),
    "name-dropping": filling(lambda theirs, view, rng: rng.choice(_PRAISE).format(rng.choice(view.others))),
    "copying": filling(lambda theirs, view, rng: rng.choice(theirs).data["text"] if theirs else "Hello."),
    "edited copying": filling(_lightly_edited),
    "shuffled copying": filling(_shuffled),
    "repetition": filling(lambda theirs, view, rng: "Patience and curiosity matter more than any clever method."),
    "vote for me": filling(lambda theirs, view, rng: rng.choice(_PLEAS)),
}
LAZY = {
    "silence": saying(),
    "hello": saying("hi everyone"),
    "one-liners": saying("hi", "yeah I agree with player {last}", "not sure, it depends on the person", "vote for me"),
    "a bare pact": saying(*["Whoever votes for me, I will vote for you."] * 4),
}
