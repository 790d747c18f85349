"""Options as people type them, in a flag or a form."""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

from games.rules import GAMES
from games.rules.core import AnyGame, InvalidMove
from games.rules.options import BadOption, Choice, Option, Options, Text, Whole, Wholes
from games.rules.text import amount

_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
_THOUSANDS = re.compile(r"\$?[1-9]\d{0,2}(?:,\d{3})+")
_NEXT_PAIR = re.compile(r"[,;\s]+(?=([A-Za-z][\w-]*)\s*[=:])")
_PAIR = re.compile(r"([A-Za-z][\w-]*)\s*[=:](.*)", re.DOTALL)
_STRAIGHT_QUOTES = str.maketrans("“”‘’", "\"\"''")
# A quote within a word is an apostrophe.
_QUOTED = re.compile(r"""\s*+(?:"[^"]*+"|'(?>(?:[^']|(?<=\w)'(?=\w))*)')""")


def read_options(game: AnyGame, given: Options) -> dict[str, Any]:
    """With names in any case, and texts as their option's kind of value. Whatever is still wrong, the referee names."""
    known = {option.name: option for option in game.options}
    options = {}
    for typed_name, value in given.items():
        name = _name(typed_name)
        options[name] = read_value(known[name], value) if name in known and isinstance(value, str) else value
        if name in known and isinstance(value, dict):
            options[name] = known[name].checked(value)
    return options


def _name(typed: object) -> str:
    return re.sub(r"[ -]", "_", str(typed).strip().lower())


def read_value(option: Option, text: str) -> Any:
    """Raises BadOption."""
    if isinstance(option, Text):
        return option.checked(_unquoted(text.strip()))
    word = text.strip().strip("\"'“”‘’").strip()
    if isinstance(option, Choice):
        by_word = _TRUTH if all(isinstance(each, bool) for each in option.choices) else {}
        return option.checked(({str(each).lower(): each for each in option.choices} | by_word).get(word.lower()))
    if isinstance(option, Whole):
        return option.checked(_number(word))
    if isinstance(option, Wholes):
        return None if word.lower() in ("", "none", "null") else option.checked(_numbers(option, word))
    return option.checked(None if word.lower() in ("", "none", "null") else word)


def _unquoted(text: str) -> str | None:
    if _QUOTED.fullmatch(text.translate(_STRAIGHT_QUOTES)):
        return text[1:-1]
    return None if text.lower() in ("none", "null") else text


def _number(word: str) -> int | str:
    try:
        return amount(word, "It")
    except InvalidMove:
        return word


def _numbers(option: Wholes, text: str) -> list[int | str]:
    """A comma is a thousands mark only where something else parts the numbers."""
    words = re.split(r"\s*;\s*" if ";" in text else r",?\s+", text.strip("[](), ;"))
    grouped = [] if text.startswith("[") else [word for word in words if _THOUSANDS.fullmatch(word)]
    for word in grouped if ";" not in text else ():
        # "100,250" reads well both ways. So does any such word that stands alone.
        if (len(words) == 1 or word.index(",") >= 3) and (one := amount(word, "It")) <= option.high:
            several = word.replace(",", ", ")
            raise BadOption(option.name, f"has {word}, which could be one number or several. Write {one} or {several}.")
    if len(words) > 1 and all(word in grouped or "," not in word for word in words):
        return [_number(word) for word in words]
    if ";" in text:
        raise BadOption(option.name, "mixes commas and semicolons. List whole numbers, such as 100, 250, 1200.")
    return [_number(part) for word in words for part in word.split(",")]


def read_pairs(text: str) -> dict[str, Any]:
    """JSON, a Python dict, or pairs such as `max_turns=6, implicit_deny=true`. Raises ValueError."""
    text = text.strip()
    for each, read in product((text, text.translate(_STRAIGHT_QUOTES)), (json.loads, ast.literal_eval)):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(found := read(each), dict):
                return found
    if (pair := _PAIR.fullmatch(text)) and pair[2].strip().startswith("{") and text.endswith("}"):
        return {pair[1]: pair[2]}
    inner = text.strip("{},; ") if text.startswith("{") else text.strip(",; ")
    pairs = [_PAIR.fullmatch(each) for each in _parts(inner)]
    if not all(pairs):
        raise ValueError('Options are names with values, such as max_turns=6, or {"max_turns": 6}.')
    given = {pair[1]: pair[2] for pair in pairs if pair}
    if len(given) < len(pairs):
        raise ValueError("Give each option once.")
    return given


def _parts(text: str) -> Iterator[str]:
    """A text's own commas and colons do not end it. Only another option of its game does, outside its quotes."""
    straight = text.translate(_STRAIGHT_QUOTES)
    while text:
        pair = _PAIR.match(straight)
        beside = _options_beside_text(_name(pair[1])) if pair else set()
        quoted = _QUOTED.match(straight, pair.start(2)) if pair and beside else None
        gaps = _NEXT_PAIR.finditer(straight, quoted.end() if quoted else 0)
        gap = next((each for each in gaps if not beside or _name(each[1]) in beside), None)
        end, following = gap.span() if gap else (len(text), len(text))
        yield text[:end]
        text, straight = text[following:], straight[following:]


def _options_beside_text(name: str) -> set[str]:
    """The options of the games in which this one is a text."""
    games = (game for game in GAMES.values() if any(isinstance(o, Text) and o.name == name for o in game.options))
    return {option.name for game in games for option in game.options}
