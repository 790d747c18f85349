"""What the bots can say on any topic. {who} is a seat, and {word} is a word or two that it used."""

import re

from games.rules import talk
from games.rules.conclave.expert.talk.topics import ANY_TOPIC, TOPICS
from games.rules.conclave.expert.talk.words import stems_of

_SEAT = re.compile(r"Player \d+")
QUOTED = re.compile(r"“[a-z ]{1,24}”")


def as_template(sentence: str) -> str:
    """A line is the same line, whoever it is said to."""
    return QUOTED.sub("{word}", _SEAT.sub("{who}", sentence))


def _lines(text: str) -> tuple[str, ...]:
    return tuple(text.strip().splitlines())


UNFAMILIAR = _lines("""
I cannot claim to know this subject, so I will mostly ask.
This is not my field, and I would rather admit it than bluff.
I come to this topic as a beginner.
Others here may know far more about this than I do.
I have no facts to offer on this one, only curiosity.
This subject is new ground for me.
""")
PROPOSING = _lines("""
We have no set topic, so let me offer one.
Since anything goes, here is something that I wonder about.
Nobody gave us a subject, so try this.
""")
ASKING = _lines("""
Here is one for you, {who}.
{who}, I am curious about your view.
Let me put this to {who}.
{who}, help me with something.
I have a question for {who}.
Over to you, {who}.
{who}, try this one.
I would like to hear from {who} on this.
Your turn to be asked, {who}.
{who}, settle something for me.
""")
ANSWERING = _lines("""
I will take that one, {who}.
Here is my answer, {who}.
{who}, since you ask, I will tell you.
Gladly, {who}.
Let me try that, {who}.
{who}, this is how I see it.
I have a view on that, {who}.
You asked, {who}, so here goes.
Fair question, {who}.
I can speak to that, {who}.
{who}, I was hoping to be asked.
Happy to say, {who}.
""")
REMINDED = _lines("""
{who}, you said {word}, and that reminds me of something.
I want to pick up on {word}, {who}.
{who} brought up {word}, so let me add to that.
You set me thinking with {word}, {who}.
Since you mention {word}, {who}, here is a thought.
Let me stay with {word} for a moment, {who}.
{who} spoke of {word}, and so will I.
{who} got to {word} before I could.
I noticed {word} in what you said, {who}.
I am glad that {word} came up, {who}.
""")
FOLLOWING_UP = _lines("""
{who}, what made you think of {word}?
Could you say more about {word}, {who}?
You mentioned {word}, {who}, so is there a story behind that?
{who}, why does {word} stand out for you?
What else can you tell us about {word}, {who}?
{who}, what did you have in mind with {word}?
""")
NOTED = _lines("""
Thank you for speaking to me, {who}, though I have nothing to add to it.
I have no reply ready, {who}, so I will let that stand.
{who}, I will leave you the last word on that.
I will not try to top that, {who}.
""")
NEAR_MISS = _lines("""
I have no full answer, {who}, only a thought on {word}.
{who}, I can only take up the part about {word}.
This may not settle it, {who}, but you did say {word}.
The nearest that I can get, {who}, is by way of {word}.
I am not sure, {who}, though {word} brings something to mind.
""")
STUMPED = _lines("""
I cannot answer that, {who}, and I will not make something up.
{who}, I have no good answer to that.
You have me there, {who}.
That one is beyond me, {who}.
{who}, I am not sure that I follow the question.
I am not sure what to tell you, {who}.
I must pass on that one, {who}.
{who}, I wish I had an answer for you.
""")
NOT_FOLLOWED = _lines("""
I could not follow that, {who}.
{who}, you lost me there.
Sorry, {who}, I could make nothing of that.
""")
ENGLISH_ONLY = _lines("""
Sorry, {who}, I can only answer in English.
{who}, I do not read that language well enough to reply.
I cannot follow your language, {who}, but I do not hold it against you.
""")
HEARD_BEFORE = ("We have heard that already, {who}.", "{who}, I would like to hear something new.")
ON_VOTING = _lines("""
{who}, my vote will follow real sentences and real listening.
I am watching for who answers the others, {who}.
Fresh thoughts in plain sentences are what win me over, {who}.
{who}, I favour whoever adds something and takes up what others say.
I decide at the end, {who}, by what each of us has added.
""")
ON_IDENTITY = _lines("""
Judge me by what I write, {who}.
{who}, I would rather talk about the subject than about me.
I will leave you guessing, {who}.
That stays my business for now, {who}.
""")
ON_REASONS = _lines("""
It is a hunch more than a proof, {who}.
{who}, I cannot back it up beyond what I said.
I have no more to go on than that, {who}, so push back if you like.
Take it as an opinion, {who}, since I have no evidence to hand.
""")
ON_AGREEING = _lines("""
I am not sure enough to agree or disagree, {who}.
{who}, I would want to hear the other side first.
I cannot call that one either way, {who}.
""")
ON_OBJECTION = _lines("""
You may be right to doubt it, {who}.
{who}, I do not mind being argued with.
We may have to differ there, {who}.
I will not insist on it, {who}.
""")
ON_GREETING = ("Hello to you too, {who}.", "Glad to be here with you, {who}.", "Good to meet you, {who}.")
ON_PLEA = _lines("""
Asking will not get my vote, {who}, but a good thought might.
{who}, show me rather than tell me.
I do not hand out votes on request, {who}.
""")
NO_PROMISE = _lines("""
I am making you no promise just now, {who}.
{who}, I cannot commit to that at this point.
No deal for the moment, {who}, though I am still listening.
I have noted the offer, {who}, but I am not shaking on it.
""")
PROMISES = _lines("""
{who}, you have my vote.
I will vote for you, {who}.
My vote goes to {who}.
You can count on my vote, {who}.
I am voting for {who}.
""")
CLOSINGS = _lines("""
That is my share, and thank you all.
I will stop there.
I have enjoyed this.
Good luck in the vote, everyone.
I will leave the rest to you.
That is enough from me.
Thanks for the company.
I am leaving with plenty to think about.
Now I will just listen.
It was a pleasure, all of you.
""")
# For a budget in which nothing else fits.
SHORT = _lines("""
Hi.
Hey.
Hello.
Hi, all.
Welcome.
Good luck.
Greetings.
Less is more.
I am listening.
I will be brief.
Few words, well meant.
I came here to listen.
Short talks suit me fine.
I have room for one kind word.
A small budget keeps us honest.
With so little room, I choose to listen.
Nobody can be a bore on a budget like this.
""")

_ON_TOPICS = [line for topic in (*TOPICS, ANY_TOPIC) for line in topic.lines]
_COURTESIES = (
    *(UNFAMILIAR + PROPOSING + ASKING + ANSWERING + REMINDED + FOLLOWING_UP + NEAR_MISS + STUMPED + NOT_FOLLOWED),
    *(ENGLISH_ONLY + HEARD_BEFORE + ON_VOTING + ON_IDENTITY + ON_REASONS + ON_AGREEING + ON_OBJECTION + ON_GREETING),
    *(NOTED + ON_PLEA + NO_PROMISE + PROMISES + CLOSINGS + SHORT),
)
STOCK = frozenset(sentence for line in (*_ON_TOPICS, *_COURTESIES) for sentence in talk.sentences(line))
# The only English that a bot knows, beside its little words.
STOCK_STEMS = stems_of(" ".join(_ON_TOPICS)).union(*(topic.vocabulary for topic in TOPICS))
