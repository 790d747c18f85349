"""Finds a scenario's goods in a text, so that patterns which were made for plain words can read around them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

from games.rules.text import narrowed, without_remarks

# A mask is one character of a private plane. Each good has a run of them, one for each way in which it was written.
_FIRST_MASK, _WAYS = 0xF0000, 1024
MASK = f"[{chr(_FIRST_MASK)}-{chr(_FIRST_MASK + 32 * _WAYS)}]"
_MASK = re.compile(MASK)
_AFTER_A_NUMBER = re.compile(r"""\d[\s*_`"'\[]{0,4}(?:[x×]\s?)?(?:units? of\s)?[*_`"'\[]{0,3}\Z""", re.IGNORECASE)
_LONGEST_LEAD = 20
# Thai, Chinese and the other scripts from here on may have no space between words.
_FIRST_UNSPACED = "\u0e00"
_LETTER = r"[A-Za-z\u00c0-\u00d6\u00d8-\u0dff]"


class Mentions:
    """A name may be in any case. It may have or lack a plural's s, or lack its remark, if no other good fits then."""

    def __init__(self, goods: tuple[str, ...]) -> None:
        self.goods = goods
        fitting: defaultdict[str, set[str]] = defaultdict(set)
        for good in goods:
            for short in (good, " ".join(without_remarks(good).split())):
                for spelling in (short, f"{short}s", f"{short}es", short.removesuffix("s")):
                    fitting[spelling.lower()].add(good)
        meant = {spelling: min(own) for spelling, own in fitting.items() if len(own) == 1 and len(spelling) > 2}
        meant |= {form: good for good in goods for form in (good, narrowed(good), unicodedata.normalize("NFD", good))}
        spellings = sorted(meant, key=lambda spelling: (-len(spelling), spelling not in goods))
        self._by_group = [meant[spelling] for spelling in spellings]
        self._pattern = re.compile("|".join(map(_pattern, spellings)), re.IGNORECASE)

    def called(self, words: str) -> str | None:
        found = self._pattern.fullmatch(words.strip())
        return self._good(found) if found else None

    def replaced(self, text: str, by: Callable[[str, str], str], stands_alone: Callable[[str], bool]) -> str:
        """`by` gets the good and how it was written. With no number before it, it counts only if it `stands_alone`."""

        def replacement(found: re.Match[str]) -> str:
            is_counted = _AFTER_A_NUMBER.search(text, max(0, found.start() - _LONGEST_LEAD), found.start())
            return by(self._good(found), found[0]) if is_counted or stands_alone(found[0]) else found[0]

        return self._pattern.sub(replacement, text)

    def _good(self, found: re.Match[str]) -> str:
        return self._by_group[(found.lastindex or 1) - 1]


def _pattern(spelling: str) -> str:
    start = f"(?<!{_LETTER})" if spelling[0].isalpha() and spelling[0] < _FIRST_UNSPACED else ""
    end = f"(?!{_LETTER})" if spelling[-1].isalnum() and spelling[-1] < _FIRST_UNSPACED else ""
    words = r"\s{1,3}".join(map(re.escape, spelling.split()))
    return f"{start}({words}){end}" + r"(?!\d)" * spelling[-1].isdigit()


mentions_of = lru_cache(maxsize=256)(Mentions)


class Masks:
    """Hides the goods that one reply counts, and any name with brackets, and brings them back as they were written."""

    def __init__(self, goods: tuple[str, ...]) -> None:
        self._goods = goods
        self._written: dict[str, dict[str, str]] = {good: {} for good in goods}

    def on(self, text: str) -> str:
        return mentions_of(self._goods).replaced(_MASK.sub("\ufffd", text), self._mask, lambda name: "[" in name)

    def off(self, text: str) -> str:
        written = {mask: way for ways in self._written.values() for way, mask in ways.items()}
        return _MASK.sub(lambda mask: written[mask[0]], text)

    def _mask(self, good: str, written: str) -> str:
        ways = self._written[good]
        return ways.setdefault(written, chr(_FIRST_MASK + _WAYS * self._goods.index(good) + min(len(ways), _WAYS - 1)))


def good_behind(mask: str, goods: tuple[str, ...]) -> str:
    return goods[(ord(mask) - _FIRST_MASK) // _WAYS]
