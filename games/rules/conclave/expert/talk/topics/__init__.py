"""The topics that "Play now" draws from, and what the bots have to say on each."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random

from games.rules import data_files
from games.rules.conclave.expert.talk.words import stems_of, words_in
from games.rules.options import Options


@dataclass(frozen=True)
class Topic:
    title: str
    # Stems that show a message to be about it: those of its title and of its `related` words.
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


def _topics_in(file: str) -> list[Topic]:
    return [
        Topic(each["title"], stems_of(f"{each['title']} {each['related']}"), each["opinions"], each["answers"])
        for each in data_files.read(__file__, file)["topics"]
    ]


TOPICS = (*_topics_in("everyday.toml"), *_topics_in("ideas.toml"), *_topics_in("pastimes.toml"))
(ANY_TOPIC,) = _topics_in("general.toml")
_BY_WORDS = {words_in(topic.title): topic for topic in TOPICS}


@lru_cache(maxsize=256)
def known(title: str) -> Topic | None:
    return _BY_WORDS.get(words_in(title))


def casual_options(rng: Random) -> Options:
    return {"topic": rng.choice(TOPICS).title}
