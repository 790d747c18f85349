"""Finds the plainest promises in what people write."""

import re
from collections.abc import Iterator

from games.rules.auction.expert.talk.mentions import ITEM, catalogue, marked_words
from games.rules.claims.overhearing import promising
from games.rules.meanings import Meaning, Setting

_STAYS_OFF = r"(?:not bid (?:on|for)|stay (?:off|away from))"
_WONT_BID = r"\bi won['’]?t bid (?:on|for)\b"
_PROMISED = re.compile(rf"(?:{_STAYS_OFF}|{_WONT_BID})(.*?)(?:[,;]|\b(?:if|but|so|and (?:i|you))\b|\Z)", re.IGNORECASE)


def overheard(setting: Setting, words: str) -> Iterator[Meaning]:
    for sentence, is_hedged in promising(words, _STAYS_OFF, _WONT_BID):
        is_hedged |= " if " in f" {sentence.lower()}"
        for word in marked_words(" ".join(_PROMISED.findall(sentence)), catalogue(setting.goods), ()):
            if word.startswith(ITEM) and word[1:].isdecimal():
                yield Meaning("stay_off", {"good": setting.goods[int(word[1:])], "hedged": is_hedged})
