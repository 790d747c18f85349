"""Finds the plainest promises in what people write, with the bots' own ear."""

from collections.abc import Iterator

from games.rules.claims.overhearing import promising
from games.rules.meanings import Meaning, Setting
from games.rules.negotiation.expert.talk.hearing import hear

_WILL_ACCEPT = r"(?:accept|say yes|take (?:it|that)|agree|do (?:it|that)|give you|trade you)"


def overheard(setting: Setting, words: str) -> Iterator[Meaning]:
    for sentence, is_hedged in promising(words, _WILL_ACCEPT):
        if terms := hear(sentence, goods=setting.goods).terms:
            yield Meaning("will_accept", {"give": terms[0], "get": terms[1], "hedged": is_hedged})
