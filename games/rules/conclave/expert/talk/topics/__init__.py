"""The topics that "Play now" draws from, and what the bots have to say on each."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random

from games.rules.conclave.expert.talk.topics import everyday, general, ideas, pastimes
from games.rules.conclave.expert.talk.words import stems_of, words_in
from games.rules.options import Options


@dataclass(frozen=True)
class Topic:
    title: str
    # Stems that show a message to be about it.
    vocabulary: frozenset[str]
    # No two contradict each other, since one bot may say any of them.
    opinions: tuple[str, ...]
    # By question.
    answers: Mapping[str, tuple[str, ...]]

    @cached_property
    def stems(self) -> dict[str, frozenset[str]]:
        """By opinion."""
        return {opinion: stems_of(opinion) for opinion in self.opinions}

    @cached_property
    def lines(self) -> list[str]:
        return [self.title, *self.opinions, *self.answers, *(line for each in self.answers.values() for line in each)]


def parsed(block: str) -> Topic:
    """A title, a line of related words, then opinions (-), and questions (?) that are followed by their answers (=)."""
    title, related, *lines = block.strip().splitlines()
    opinions, question = [], ""
    answers: dict[str, tuple[str, ...]] = {}
    for mark, line in ((line[0], line[2:]) for line in lines):
        if mark == "-":
            opinions.append(line)
        elif mark == "?":
            question = line
        else:
            answers[question] = (*answers.get(question, ()), line)
    return Topic(title, stems_of(f"{title} {related}"), tuple(opinions), answers)


TOPICS = tuple(parsed(block) for module in (everyday, ideas, pastimes) for block in module.TEXT.split("\n\n"))
ANY_TOPIC = parsed(general.TEXT)
_BY_WORDS = {words_in(topic.title): topic for topic in TOPICS}


@lru_cache(maxsize=256)
def known(title: str) -> Topic | None:
    return _BY_WORDS.get(words_in(title))


def casual_options(rng: Random) -> Options:
    return {"topic": rng.choice(TOPICS).title}
