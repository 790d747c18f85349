"""Finds the English sentences in which a speaker plainly promises something. It misses far more than a model does."""

import re
from collections.abc import Iterator

from games.rules.talk import LONGEST_HEARD, sentences

_I_WILL = r"\bi(?:['’]?ll| will| promise(?: to| that i(?:['’]?ll| will))?| swear(?: to)?)(?: definitely| surely)?"
_HEDGE = re.compile(r"\b(?:maybe|perhaps|probably|might|unless|i think)\b", re.IGNORECASE)


def promising(words: str, deed: str, by_itself: str = "(?!)") -> Iterator[tuple[str, bool]]:
    """Each sentence that has "I will" and the deed, or the other pattern, and whether it is hedged."""
    promise = re.compile(rf"{_I_WILL} {deed}\b|{by_itself}", re.IGNORECASE)
    for sentence in sentences(words[:LONGEST_HEARD]):
        if promise.search(sentence) and not sentence.endswith("?"):
            yield sentence, bool(_HEDGE.search(sentence))
