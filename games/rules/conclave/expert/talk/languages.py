"""Recognises that a text is in some language other than English, by its commonest words."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache

from games.rules.conclave.expert.talk.words import Words, listed

_COMMONEST = {
    "Spanish": "el la los las un una de del que y en es no por con para se lo su más pero como porque mi muy cuando al",
    "French": "le la les un une de des du que qui et en est ne pas pour avec je il on ce dans mais plus c'est à vous",
    "German": "der die das ein eine einen und ist nicht ich zu mit von den dem für auf es sich auch aber wenn man dass",
    "Italian": "il la le gli un una di del che e è non per con si in ma più come perché mi sono della quando chi ci",
    "Portuguese": "o a os as um uma de do da que e é não por com para se em no na mais mas como porque eu quando",
    "Dutch": "de het een en is niet ik van dat die te met voor op je zijn maar ook als om er wat omdat aan",
    "Nordic": "och og att at det en ett et är er inte ikke jag jeg som på med för for av af til till har men om når",
    "Polish": "i w na nie się z że to jest do jak ale co o po tak dla czy bo gdy kiedy który jego są od mnie",
    "Czech": "a v na ne se že to je do jak ale co o pro když který jsem jsou s z si tak protože by sa ako nie",
    "South Slavic": "i u na ne se da je su za od sa što koji ali kao to sam kad jer ili bi ki pa",
    "Romanian": "și în un o de la cu că este e nu pe care mai dar pentru din ce se să sunt când",
    "Hungarian": "a az egy és hogy nem is van de meg ha mert csak mint én ez aki ami vagy nagyon szerintem",
    "Finnish": "ja on ei se että kun mutta hän minä olen ole ovat oli joka myös niin kuin jos koska vain sen mitä",
    "Turkish": "bir ve bu da de için ile çok ama ben ne gibi daha en değil çünkü her o var mi bence olan zaman",
    "Indonesian": "yang dan di ini itu dengan untuk tidak saya dari ke adalah karena kita ada akan bisa juga lebih",
    "Vietnamese": "là và của có không một tôi người những được cho với trong khi vì nhưng này các rất",
    "Swahili": "na ya wa kwa ni za katika la kuwa lakini sana mimi hii kama cha kwamba sababu",
    "Tagalog": "ang ng sa na mga ay at ko ako hindi para siya ito dahil pero kung may mo",
    "Russian": "и в не на я что с это как а но по к у он она мы то за из для когда если потому так кто все от бы",
    "Ukrainian": "і й в у не на я що з це як а але до він ми та за для коли якщо бо хто е да се че от је",
    "Greek": "και το η ο να της του την τα είναι δεν που με για σε από ένα μια ότι αλλά οι στο τον όταν",
    "Hebrew": "של את לא זה הוא היא אני על עם כי אבל גם מה יש כל אם או יותר הם מי כמו לי אותו אלא רק",
    "Arabic": "في من على أن إلى لا ما هو هي هذا هذه أنا مع عن التي الذي كل لكن لأن كان عندما بل أو",
    "Persian": "و در به از که این را است با من یک برای اور کے کی ہے میں سے کا کو نہیں",
    "Hindi": "है हैं और का की के में से को नहीं यह एक कि पर मैं भी जो तो हो वह आहे आणि छ र",
}
_LISTS = [listed(words) for words in _COMMONEST.values()]
# Chinese, Japanese, Korean and Thai join such words to their neighbours.
_PARTICLES = re.compile(
    r"[的是了不我在有和也就都很这這们們吗嗎为為会會要のはをにがでとも]|です|ます"
    r"|[은는이가을를에다요고]\b|ที่|และ|เป็น|ไม่|การ|ว่า|ของ|ได้|มี|คือ"
)
# Alphabets that people write in. Unicode has many more, which turn up only in noise.
_OTHER_SCRIPTS = listed(
    """ARMENIAN GEORGIAN ETHIOPIC BENGALI GURMUKHI GUJARATI ORIYA TAMIL TELUGU KANNADA MALAYALAM SINHALA LAO KHMER
    MYANMAR TIBETAN THAANA"""
)


@lru_cache(maxsize=4096)
def script_of(letter: str) -> str:
    name = unicodedata.name(letter, "").partition(" ")[0]
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA")) else name


def common_words(words: Words) -> int:
    """How many different ones are among the commonest of the one other language that fits best."""
    different = set(words)
    return max(len(set(_PARTICLES.findall(" ".join(words)))), *(len(different & each) for each in _LISTS))


def is_beyond_the_lists(words: Words) -> bool:
    """In a living script of which the bot knows no word. It gets the benefit of the doubt."""
    script, count = Counter(script_of(word[0]) for word in words).most_common(1)[0]
    return script in _OTHER_SCRIPTS and count >= 0.7 * len(words)
