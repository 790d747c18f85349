"""Options as people type them, in a flag or a form."""

import ast
import json
import re
from contextlib import suppress
from typing import Any

from games.rules.core import AnyGame, InvalidMove
from games.rules.options import BadOption, Choice, Option, Options, Whole, Wholes
from games.rules.text import amount

_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
_THOUSANDS = re.compile(r"\$?[1-9]\d{0,2}(?:,\d{3})+")
_NEXT_PAIR = re.compile(r"[,;\s]+(?=[A-Za-z][\w-]*\s*[=:])")


def read_options(game: AnyGame, given: Options) -> dict[str, Any]:
    """With names in any case, and texts as their option's kind of value. Whatever is still wrong, the referee names."""
    known = {option.name: option for option in game.options}
    options = {}
    for typed_name, value in given.items():
        name = re.sub(r"[ -]", "_", str(typed_name).strip().lower())
        options[name] = read_value(known[name], value) if name in known and isinstance(value, str) else value
    return options


def read_value(option: Option, text: str) -> Any:
    """Raises BadOption."""
    word = text.strip().strip("\"'“”‘’").strip()
    if isinstance(option, Choice):
        by_word = _TRUTH if all(isinstance(each, bool) for each in option.choices) else {}
        return option.checked(({str(each).lower(): each for each in option.choices} | by_word).get(word.lower()))
    if isinstance(option, Whole):
        return option.checked(_number(word))
    if isinstance(option, Wholes):
        return None if word.lower() in ("", "none", "null") else option.checked(_numbers(option, word))
    return option.checked(word)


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
    text = text.strip().translate(str.maketrans("“”‘’", "\"\"''"))
    for read in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(found := read(text), dict):
                return found
    parts = _NEXT_PAIR.split(text.strip("{},; "))
    pairs = [re.fullmatch(r"([A-Za-z][\w-]*)\s*[=:](.*)", each, re.S) for each in parts if each]
    if not all(pairs):
        raise ValueError('Options are names with values, such as max_turns=6, or {"max_turns": 6}.')
    given = {pair[1]: pair[2] for pair in pairs if pair}
    if len(given) < len(pairs):
        raise ValueError("Give each option once.")
    return given
