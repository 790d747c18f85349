"""Tells sentences from noise, with no dictionary: by spelling, and by the order of English's little words."""

import re
from enum import Enum, auto
from itertools import groupby, pairwise

from games.rules.conclave.expert.talk import languages
from games.rules.conclave.expert.talk.lines import STOCK_STEMS
from games.rules.conclave.expert.talk.words import FUNCTION_WORDS, Words, has_content, listed, stem, words_in


class Form(Enum):
    ENGLISH = auto()
    FOREIGN = auto()
    # Too short to tell, such as "Yes, thanks".
    BRIEF = auto()
    # It may be terse English or a language with no list, and it may be nonsense.
    UNCLEAR = auto()
    NOISE = auto()


_CLASSES = {
    "article": "a an the my your our their every",
    "subject": "i he she we they",
    "pronoun": "it you that this there who what which",
    "object": "me him us them",
    "of": "of",
    "preposition": "in on at for with from by about into without",
    "to": "to",
    "and": "and or but",
    "because": "because if when although unless while",
    "is": "am is are was were",
    "has": "have has had do does did don't doesn't didn't dont",
    "will": "will would can could should might must can't won't",
    "be": "be been",
    "not": "not never",
    "it's": "it's that's there's i'm you're we're they're i've i'd i'll im",
}
_CLASS_OF = {word: name for name, words in _CLASSES.items() for word in words.split()}


def _pairs(followers: dict[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset((first, second) for first, seconds in followers.items() for second in seconds.split())


# "word" is any word of no class, and "end" is a pause or a stop.
_WRONG = _pairs(
    {
        "article": "article subject pronoun object of preposition to and because is has be not it's end",
        "subject": "article subject object of to it's",
        "of": "subject of to and because has will be it's",
        "preposition": "subject of has will be it's",
        "to": "subject of to is will it's",
        "and": "of and end",
        "because": "and is has will be object",
        "is": "will has",
        "will": "is of to will object",
        "it's": "subject is will it's",
        "start": "object",
    }
)
_RIGHT = _pairs(
    {
        "subject": "is has will not word",
        "pronoun": "is has will",
        "of": "article pronoun object",
        "preposition": "article pronoun object",
        "to": "article be has object",
        "and": "subject it's",
        "because": "article subject pronoun it's",
        "is": "article not pronoun",
        "has": "article not be to",
        "will": "be not has subject pronoun",
        "it's": "article not word",
        "start": "article subject pronoun it's",
    }
)
_PAUSE = re.compile(r"[,;:()\"“”—–]| - |\d+")
_UNSAYABLE = re.compile(
    r"^[b-df-hj-np-tv-xz]{4,}$|[b-df-hj-np-tv-xz]{6}|([a-z])\1{4}|(..)\2\2|^[a-z]{25}|q[b-df-hj-np-tv-z]"
    r"|asd|sdf|dfg|fgh|hjk|jkl|lkj|kjh|qwe|zxc|xcv|cvb|vbn|uiop|йцу|фыв|ывап|ячс|олдж"
)
_FILLER = listed("lorem ipsum")


def form_of_message(sentences: list[str]) -> Form:
    """A sentence is too short to show its language, or to tell a slip from a shuffle."""
    clauses = [words_in(clause) for sentence in sentences for clause in _PAUSE.split(sentence)]
    words = tuple(word for clause in clauses for word in clause)
    if not words:
        return Form.BRIEF
    if _is_mash(words) or _FILLER.issubset(words):
        return Form.NOISE
    if not _looks_english(words):
        is_known = languages.common_words(words) >= max(2, min(5, len(words) / 14))
        return Form.FOREIGN if is_known or languages.is_beyond_the_lists(words) else Form.UNCLEAR
    pairs = [pair for clause in clauses if clause for pair in _classes_in_pairs(clause)]
    wrong, right = sum(pair in _WRONG for pair in pairs), sum(pair in _RIGHT for pair in pairs)
    if wrong >= 2 and 3 * wrong > right:
        return Form.NOISE
    return Form.ENGLISH if right - 2 * wrong >= len(words) // 16 else Form.UNCLEAR


def form_of_sentence(sentence: str, words: Words, message: Form) -> Form:
    if message is Form.NOISE or _is_mash(words) or (len(sentence) > 12 and 3 * sum(map(len, words)) < len(sentence)):
        return Form.NOISE
    if len(words) < 4:
        return Form.BRIEF
    if len(words) >= 6 and len(set(words)) <= min(len(words) / 2, 40):
        return Form.NOISE
    if message is not Form.FOREIGN and _looks_english(words) and _is_list(words):
        # With commas it may be an honest answer.
        return Form.NOISE if len(words) > 8 and 4 * sentence.count(",") < len(words) else Form.UNCLEAR
    return Form.UNCLEAR if message is Form.ENGLISH and (_is_stuffed(sentence, words) or _is_glued(words)) else message


def _classes_in_pairs(clause: Words) -> list[tuple[str, str]]:
    return list(pairwise(("start", *(_CLASS_OF.get(word, "word") for word in clause), "end")))


def _looks_english(words: Words) -> bool:
    little = len(FUNCTION_WORDS.intersection(words))
    if little >= 3 and little > languages.common_words(words):
        return True
    familiar = sum(not has_content(word) and (len(word) > 2 or word in FUNCTION_WORDS) for word in words)
    familiar += sum(stem(word) in STOCK_STEMS for word in words)
    return familiar >= (0.3 if little >= languages.common_words(words) else 0.6) * len(words)


def _is_list(words: Words) -> bool:
    little = [word for word in words if word in FUNCTION_WORDS and word not in ("and", "or")]
    return len(little) < len(words) / 8


def _is_stuffed(sentence: str, words: Words) -> bool:
    """Half of it is keywords in a row."""
    clauses = (words_in(clause) for clause in _PAUSE.split(sentence))
    runs = [len(list(run)) for clause in clauses for is_keyword, run in groupby(clause, has_content) if is_keyword]
    return 2 * sum(run for run in runs if run >= 5) >= len(words)


def _is_glued(words: Words) -> bool:
    """Nothing but nouns in a frame, as in "the meal of the food is a dinner with the taste"."""
    leads = [before for before, word in pairwise(("", *words)) if has_content(word)]
    return len(leads) >= 4 and all(_CLASS_OF.get(lead) in ("article", "of") for lead in leads)


def _is_mash(words: Words) -> bool:
    long = [word for word in words if has_content(word)]
    return 3 * sum(map(_is_unsayable, long)) > max(len(long), 2) or any(len(word) > 45 for word in long)


def _is_unsayable(word: str) -> bool:
    return bool(_UNSAYABLE.search(word)) or languages.script_of(word[0]) != languages.script_of(word[len(word) // 2])
