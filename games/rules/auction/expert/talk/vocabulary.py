"""The English that the bots know. Apostrophes are dropped before a word is looked up."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\S+", text))


SPELLINGS = {
    "u": "you", "ya": "you", "youll": "you", "youd": "you", "youre": "you are", "youve": "you have", "urs": "yours",
    "ur": "you",
    "ill": "i", "id": "i", "im": "i am", "ive": "i have", "gimme": "give me", "lemme": "let me", "myself": "me",
    "yourself": "you", "yourselves": "you", "wanna": "want to", "its": "it is", "thats": "that is",
    "whats": "what is", "n": "and", "&": "and", "+": "and", "plus": "and", "#": "item", "@": "player",
    "lot": "item", "lots": "items", "number": "item", "seat": "player", "p": "player", "👍": "yes", "🤝": "deal",
    "👎": "no", "pls": "please", "plz": "please", "thx": "thanks", "k": "ok", "kk": "ok", "okay": "ok",
    **dict.fromkeys(_words("dont wont cant cannot isnt arent doesnt wouldnt shouldnt shant didnt aint never"), "not"),
}  # fmt: skip
# Turns of phrase whose words would mislead one by one.
IDIOMS = {
    r"why not(?= you| i\b| we| take| let| leave)": "",
    r"how about|what about|what if|how bout|what do you say|what say you": "",
    r"no (?:problem|worries|prob)|why not|(?:sounds?|looks?|seems?) (?:good|great|fair|fine|like a plan)": "yes",
    r"(?:that |it |this )?(?:could |should )?works(?: for me)?|(?:fine|good|ok) (?:by|with|for) me|suits me": "yes",
    r"that (?:could|should|will) work|count me in|i am in(?! \w)|you are on(?! \w)|lets do (?:it|that|this)": "yes",
    r"you (?:have )?got (?:it|a deal)|go for it|of course|all right|shake on it|i can live with that": "yes",
    r"no way|no chance|forget it|count me out|not (?:going to |gonna )?happen(?:ing)?|not work(?: for me)?": "nope",
    r"(?:do )?not mind|feel free to|be my guest|go ahead(?: and)?|if you (?:like|want|wish|agree)(?= [,.?]|$)": "",
    r"let me know|no (?:fuss|hard feelings|pressure)|yes or no|not bad": "",
    r"other way (?:a?round|about)|vice versa|the (?:opposite|reverse)|(?:scratch|forget) that": "oops",
    r"not what i (?:meant|said)|i meant|you misunderstood(?: me)?|you got (?:it|that|me) wrong": "oops",
    r"in (?:exchange|return) for": "for",
    r"as long as|so long as|provided(?: that)?|on condition(?: that)?|in (?:exchange|return)": "if",
    r"instead of|rather than|(?<=\d )than|except(?: for)?|apart from|other than": ", not",
    r"(?:everything|anything|all) else|the rest|everything|all (?:of )?(?:the )?(?:other )?items|every item": "rest",
    r"help you to|you are (?:welcome|free) to": "you take",
    r"(?:^|(?<=[.,] ))(?:happy|willing|glad) to": "i",
    r"all i ask(?: for)?|i call(?= the| item)|my (?:\w+ )?(?:priority|favou?rite|choice|target) is": "i want",
    r"(?:bid|go) (?:low|small|little|less)(?= on)": "pass",
    r"(?:raise|push up|drive up|run up)(?: the price)?(?: of| on)?": "bid on",
    r"(?:mine|yours) off": "off",
    r"(?:wants|asked) (?:me|you|us) to": "said",
    r"(?:trade|swap) you": "give you",
    r"(?:nobody|no one)(?: else)?(?= (?:bid|touch|take|go)\b)": "you not",
    r"a (?:clear|free|easy) (?:run|shot|field) (?:at|on)": "",
    r"no (?:interest|use|need|plans?|intention|bids?)": "not want",
    r"a item(?: of)?": "much",
}
NUMBERS = {word: number for number, word in enumerate(re.findall(r"\w+", "zero one two three four five six seven"))}
# What people call things, by the word in an item's name.
OTHER_NAMES = {
    "chart": "map", "atlas": "map book", "dagger": "knife blade", "violin": "fiddle", "banner": "flag",
    "cloak": "cape coat", "beetle": "bug scarab", "flask": "bottle", "meteor": "meteorite", "frog": "toad",
    "vase": "urn", "clockwork": "clock", "gold": "golden",
}  # fmt: skip

TAKING = _words("""
    take takes taking get gets getting got have has having keep keeps keeping want wants wanting bid bids bidding go
    goes going grab grabs grabbing need needs like love prefer fancy after eye eyeing eyes claim claims claiming buy
    buys buying win wins interested care dibs matters keen target targeting focus focusing pick touch
    touching contest compete fight outbid settle
""")
LEAVING = _words("""
    leave leaves leaving off out skip skips skipping avoid avoids avoiding pass passing away clear drop dropping easy
    alone give gives giving concede cede yield forgo ignore abstain refrain let lets
""")
# After these, "me" or "you" is the one who gets the item.
HANDING = _words("to for give gives giving let lets letting leave leaves leaving offer")
NEGATING = _words("not nothing little useless worthless neither nor")
JOINING = _words(", . : ? and but if then while so because since unless whereas when")
YES = _words("""
    yes yeah yep yup yea aye ok sure fine deal agreed agree accept accepted done alright absolutely definitely perfect
    great good cool gladly settled confirmed
""")
NO = _words("no nope nah decline declined refuse reject rejected pass disagree")
# With one of these, a yes is hedged, sour, or only a word to the whole table.
DOUBTING = _words("""
    maybe perhaps unless but if instead later think unsure or outbid fight compete beat against whatever everyone
    everybody guys why how would should
""")
# After terms, one of these may take them back.
RETRACTING = _words("no nope nah wait oops nvm nevermind")
# With one of these, the terms in a message may not be the speaker's proposal.
DISTANCING = _words("""
    said says told tells heard claimed offered did yesterday joking kidding refuse reject doubt nobody whoever silly
    stupid crazy foolish unfair mistake jk joke bad terrible awful why know bet suspect assume he she they
    maybe might always hypothetically imagine
""")
FILLERS = _words("""
    the a an is are be am s will would can could shall should do does just also too both all only please well oh hey hi
    hello now really very much that this it we us lets one item items thanks thank on with of friend mate then lol
    actually instead sorry enough to for your offer proposal split totally happily thing there here
""")
# Words after "the" that name nothing for sale.
ORDINARY = _words("""
    table game round auction sale price prices coins money same other others best most highest lowest deal offer split
    bid bids bidding idea feeling point time chance risk lead win way end moment hint rules plan profit value values
    player players first last next top big cheap start share more less my me mine you yours i rest what which who how
""")
KNOWN = frozenset().union(TAKING, LEAVING, HANDING, NEGATING, JOINING, YES, NO, DOUBTING, FILLERS, ORDINARY, SPELLINGS)
