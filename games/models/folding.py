"""Text as it is searched: without case, accents, or the shape of its quotes and dashes."""

import unicodedata
from typing import Any

from django.db import models

_ALIKE = {"'": "‘’‚‛′ʼʹ`´‹›׳", '"': "“”„‟″«»「」『』〝〞״", "-": "‐‑‒–—―−"}
# Unicode does not count these strokes and ligatures as accents, but people type them without.
_PLAIN_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "ـ": ""}
_PLAIN = str.maketrans({each: plain for plain, shapes in _ALIKE.items() for each in shapes} | _PLAIN_LETTERS)
# Combining classes that make another letter or vowel: kana's voicing, the virama, and Indic and Thai vowels and tones.
_SPELLING = {0, 8, 9, *range(84, 133)}
_VARIATION_SELECTORS = range(0xFE00, 0xFE10)


def for_search(text: str) -> str:
    """Messages are stored folded, so a change here needs a migration that folds them again."""
    if not text.isascii():
        apart = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text.translate(_PLAIN)).casefold())
        text = unicodedata.normalize("NFC", "".join(filter(_is_searched, apart)))
    return " ".join(text.lower().translate(_PLAIN).split())


def _is_searched(character: str) -> bool:
    is_invisible = unicodedata.category(character) == "Cf" or ord(character) in _VARIATION_SELECTORS
    return unicodedata.combining(character) in _SPELLING and not is_invisible


class FoldedText(models.TextField[str, str]):
    """Follows its row's `text`, also in `bulk_create`."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        return for_search(model_instance.text)
