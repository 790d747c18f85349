"""Finds the plainest promises in what people write."""

import re
from collections.abc import Iterator

from games.rules.claims.overhearing import promising
from games.rules.meanings import Meaning, Setting

_VOTE = r"vote for (?:player ?|p)?(\d{1,2})"


def overheard(setting: Setting, words: str) -> Iterator[Meaning]:
    for sentence, is_hedged in promising(words, _VOTE):
        if (named := re.search(_VOTE, sentence, re.IGNORECASE)) and int(named[1]) < setting.seats:
            yield Meaning(
                "vote_for", {"player": int(named[1]), "hedged": is_hedged or " if " in f" {sentence.lower()}"}
            )
