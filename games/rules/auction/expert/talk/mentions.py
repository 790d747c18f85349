"""Turns a message into plain words, with a mark for each item, seat and amount that it mentions."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from games.rules.auction.expert.talk import lines
from games.rules.auction.expert.talk.vocabulary import IDIOMS, KNOWN, LEAVING, NUMBERS, OTHER_NAMES, SPELLINGS, TAKING
from games.rules.cast import CHARACTERS
from games.rules.text import narrowed

# Item 3 is "#3", seat 3 is "@3" and 3 coins are "$3". No typed word looks like these.
ITEM, SEAT, AMOUNT = "#", "@", "$"
NOT_FOR_SALE, AMBIGUOUS, THE_REST, SOMEBODY = "#?", "#~", "#*", "@?"

_WORD = re.compile(r"[^\W\d_]+|\d{1,9}|[,.:?&+#@%👍🤝👎]")
_PUNCTUATION = str.maketrans({"'": "", "’": "", **dict.fromkeys("!\n", "."), **dict.fromkeys(";—–()/|", ",")})
_TIDYING = (
    (re.compile(r"(?<=\d),(?=\d{3})"), ""),
    (re.compile(r"\bno\. ?(?=\d)"), "#"),
    (re.compile(r"(?<=\d) ?(?:-|\.\.+|through|thru) ?(?=#?\d)"), " to "),
    (re.compile(" - "), ","),
)
_RANGE_DASH = re.compile(r"(?<=\d)–(?=\d)")
_RANGE = re.compile(r"(?<!player )\b(\d{1,2}) to (?:item )?(\d{1,2})\b")
_IDIOM = re.compile("|".join(rf"\b({pattern})\b" for pattern in IDIOMS))
_MEANINGS = tuple(IDIOMS.values())
_CAST = frozenset(character.name.casefold() for character in CHARACTERS)
_BEFORE_AN_ITEM = (TAKING | LEAVING | {"on", "me", "you", "for", "and", ",", ".", ":"}) - {"bid", "bidding"}
_UNITS = frozenset({"coin", "coins", "gold", "%", "items", "things", "each", "of", "more"})
_SHORTEST_MISSPELT = 5


def _split(text: str) -> list[str]:
    text = _RANGE_DASH.sub("-", narrowed(text)).casefold().translate(_PUNCTUATION)
    for pattern, replacement in _TIDYING:
        text = pattern.sub(replacement, text)
    return _WORD.findall(text)


# An item called "Fair Deal" must not be heard in every sentence that has one of its words.
_RESERVED = KNOWN | _CAST | frozenset(_split(" ".join(lines.every_piece())))


class Catalogue:
    """The ways to name the items of one sale."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        self._full: dict[str, list[tuple[list[str], int]]] = {}
        self._parts: dict[str, set[int]] = {}
        for item, name in enumerate(names):
            words = _split(name)
            own = [word for word in words if word.isalpha() and word not in _RESERVED]
            if own and len(words) > 1:
                self._full.setdefault(words[0], []).append((words, item))
            for word in own:
                self._parts.setdefault(word, set()).add(item)
        exact = dict(self._parts)
        for word, items in exact.items():
            for other in (*OTHER_NAMES.get(word, "").split(), f"{word}s", *_misspelt(word)):
                if other not in exact and other not in _RESERVED:
                    self._parts.setdefault(other, set()).update(items)

    def label(self, item: int) -> str:
        """By name, if that can be neither misheard nor read as a command."""
        name = self.names[item]
        is_plain = name.replace(" ", "").isalpha() and _CAST.isdisjoint(_split(name))
        return f"the {name}" if is_plain and list(self.marked(_split(name))) == [f"{ITEM}{item}"] else f"item {item}"

    def marked(self, words: list[str]) -> Iterator[str]:
        place = 0
        while place < len(words):
            length, items = self._named(words, place)
            yield words[place] if not items else AMBIGUOUS if len(items) > 1 else f"{ITEM}{min(items)}"
            place += length

    def _named(self, words: list[str], place: int) -> tuple[int, set[int]]:
        """How many words from this place name an item, and which items they fit."""
        word = words[place]
        full = [(len(name), item) for name, item in self._full.get(word, ()) if words[place:][: len(name)] == name]
        if full:
            longest = max(full)[0]
            return longest, {item for length, item in full if length == longest}
        if word not in self._parts or (word == "gold" and place and words[place - 1].isdecimal()):
            return 1, set()
        items, following = self._parts[word], self._parts.get("".join(words[place + 1 : place + 2]))
        # "The silver bell" is neither the Silver Flute nor the Bronze Bell, but "vase bell" may be a list.
        if following and (items & following or word in self._full):
            return 2, items & following or items | following
        return 1, items


def _misspelt(word: str) -> Iterator[str]:
    """With a letter dropped, doubled or swapped with the next. A short word would too often become another."""
    if len(word) >= _SHORTEST_MISSPELT:
        for place in range(1, len(word)):
            yield word[: place + 1] + word[place:]
            yield word[:place] + word[place + 1 : place + 2] + word[place] + word[place + 2 :]
            if len(word) > _SHORTEST_MISSPELT:
                yield word[:place] + word[place + 1 :]


catalogue = lru_cache(maxsize=256)(Catalogue)


def _listed(numbers: re.Match[str], count: int) -> str:
    """A range of items, one by one. Larger numbers are amounts."""
    first, last = map(int, numbers.groups())
    if first >= count:
        return numbers[0]
    return " and ".join(map(str, range(first, last + 1))) if first < last < count else f"{first} {AMBIGUOUS}"


def marked_words(text: str, sale: Catalogue, seat_names: Sequence[str]) -> list[str]:
    plain = " ".join(SPELLINGS.get(word, word) for word in sale.marked(_split(text)))
    plain = _IDIOM.sub(lambda idiom: _MEANINGS[(idiom.lastindex or 1) - 1], plain)
    plain = re.sub(r"\bfirst (?:one|item)\b", "item 0", plain)
    plain = _RANGE.sub(lambda numbers: _listed(numbers, len(sale.names)), plain)
    words = re.sub(r"\blast (?:one|item)\b", f"item {len(sale.names) - 1}", plain).split()
    marked: list[str] = []
    for typed_before, word, following in zip(["", *words], words, [*words[1:], ""], strict=False):
        before = marked[-1] if marked else "."
        number = int(word) if word.isdecimal() else NUMBERS.get(word)
        if number is not None and before == "player":
            marked[-1] = f"{SEAT}{number}"
        elif number is not None and before in ("item", "items"):
            marked[-1] = f"{ITEM}{number}" if number < len(sale.names) else NOT_FOR_SALE
        elif word.isdecimal():
            is_listed = before[0] == ITEM and typed_before.isdecimal() and following not in ("me", "you")
            is_item = int(word) < len(sale.names) and (is_listed or before in _BEFORE_AN_ITEM)
            is_item &= following not in _UNITS
            marked += ["and"] * (is_item and is_listed)
            marked.append(f"{ITEM if is_item else AMOUNT}{int(word)}")
        elif word in _CAST:
            marked.append(f"{SEAT}{seat_names.index(word)}" if word in seat_names else SOMEBODY)
        elif before != "item" or word not in ("item", ":"):
            marked.append(THE_REST if word == "rest" else word)
    return marked
