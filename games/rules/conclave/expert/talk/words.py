"""Cuts text in any script into sentences and words."""

import re

from games.rules import talk
from games.rules.text import narrowed

Words = tuple[str, ...]

_PLAIN = str.maketrans("。؟।۔։።’、،", ".?....',,", "\u00ad\u200b\u200c\u200d\u2060\ufeff")
# Python's \w leaves out the marks with which many scripts write their vowels.
_MARKS = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0970-\u0dff"
_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff"
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17d3"
_LETTER = rf"(?:[^\W\d_{_IDEOGRAPHS}{_UNSPACED}]|[{_MARKS}])"
# Scripts without spaces are cut into pieces of about a word's length.
_WORD = re.compile(rf"{_LETTER}++(?:'{_LETTER}++)?|[{_IDEOGRAPHS}]{{1,2}}|[{_UNSPACED}]{{1,5}}")
_ASCII_WORD = re.compile(r"[a-z]++(?:'[a-z]++)?")
_ENDING = re.compile(r"(?<=...)(?:'s|ies|ied|ing|ed|es|e|y|(?<!s)s)$")
# What a translated page calls a seat.
_PLAYER = re.compile(
    r"(?:jugadora?|joueur|spieler|giocatore|jogadora?|speler|gracz|oyuncu|pemain|игрок|гравець|玩家|プレイヤー|플레이어)"
    r"\w{0,2}? ?(\d{1,2})",
    re.IGNORECASE,
)


def listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


FUNCTION_WORDS = listed(
    """a an the my your our their its his her every each this that these those some any no all both either neither
    i you he she it we they me him us them who what which whose when where why how there here one ones
    of to in on at for with from by about into onto over under after before between through without within than as
    like up down out off around against during until since and or but so because if though although while unless
    whether then am is are was were be been being do does did have has had will would can could should may might must
    shall not never also just only very too more most less much many even still always often ever again now yet
    i'm i've i'd i'll you're you've you'd you'll we're we've we'd we'll they're they've it's that's there's he's she's
    what's who's let's don't doesn't didn't isn't aren't wasn't can't won't wouldn't couldn't shouldn't haven't cannot
    im ive dont doesnt didnt isnt cant wont thats whats u ur yours mine myself yourself itself other another such own
    something anything everything somebody anybody everybody someone anyone everyone nobody else"""
)
# Courtesy, praise and talk of the match. They say nothing about any subject.
_EMPTY_WORDS = listed(
    """player players seat vote votes voted voting hi hello hey thanks thank please sorry yes yeah yep ok okay lol haha
    good great nice cool best better worth well wow amazing awesome brilliant excellent wonderful fantastic smart
    interesting true right agree agreed disagree point points really totally absolutely quite maybe probably actually
    think thinks guess say says said make makes made get gets got go goes thing things stuff way lot bit sure idk
    hmm hmmm
    know topic question answer mention mentioned"""
)
_WITHOUT_CONTENT = FUNCTION_WORDS | _EMPTY_WORDS


def sentences_in(text: str) -> list[str]:
    if not text.isascii():
        text = narrowed(text).translate(_PLAIN)
    return talk.sentences(_PLAYER.sub(r" Player \1 ", text))


def words_in(text: str) -> Words:
    return tuple((_ASCII_WORD if text.isascii() else _WORD).findall(text.casefold()))


def has_content(word: str) -> bool:
    return word not in _WITHOUT_CONTENT and (len(word) > 2 or not word.isascii())


def stem(word: str) -> str:
    """Crude, but enough to match "cooking" with "cooks"."""
    return _ENDING.sub("", word)


def stems_of(text: str) -> frozenset[str]:
    return frozenset(stem(word) for word in words_in(text) if has_content(word))
