"""What Negotiation's bots say. No line names a quantity or holds a command, so none can be read as a move."""

from games.rules.negotiation.expert.talk.phrases import Topic, Wish

OPENINGS = {
    "loyal": ("Hello, I hope we both do well out of this.", "Good to meet you, and tell me if I can help."),
    "practical": ("Hello, let us see what we can trade.", "Right, down to business."),
    "sly": ("Hello, friend, you have come to the right stall.", "Welcome, I have just the thing for you."),
}
FAREWELLS = ("Thanks for the game.", "Good game.", "That was the last turn, so thanks for playing.")

TAKEN = (
    "Done.",
    "That works for me.",
    "Yes, gladly.",
    "You have a trade.",
    "I like that one.",
    "Sold.",
    "Fine by me.",
    "I will shake on that.",
)
GLAD = ("A pleasure doing business.", "Good, that one went through.", "Glad that suited you.", "One for the ledger.")
CANNOT_PAY = (
    "I am too short of {name} for that.",
    "That takes more {name} than I hold.",
    "I cannot cover the {name}.",
    "I do not have that much {name}.",
    "I have too little {name} for that one.",
)
WOULD_LOSE = (
    "I would gain nothing by that.",
    "That leaves me no better off.",
    "No, that costs me at least what it brings.",
    "There is nothing in that for me.",
    "Not at that price.",
    "My sums say no.",
    "That does not pay at my prices.",
    "I am better off as I am.",
    "I added it up twice, and it is still no.",
    "You would have to give more, or ask less.",
    "That one does me no good.",
    "I would rather keep what I have.",
)
UNEVEN = (
    "Close, but I suspect that does more for you than for me.",
    "Tempting, but I want a bigger share.",
    "Nearly, but it needs a little more on my side.",
    "I think you may have the better half of that.",
    "A little sweeter and I might.",
    "Not quite enough for me.",
    "I would gain, but I fear you would gain more.",
    "You are on the right track, but not there yet.",
    "The right goods, but not yet the right price.",
    "I am holding out for a little better.",
)
DOUBTED = ("I doubt that you hold that much, but put it on the table.", "Make that a real offer and I will believe it.")
# The rival may send the offer that these came with back later. See promises.py.
PROMISES = (
    "If you pass on this one, you can offer it back to me until our first trade and I will say yes.",
    "You have my word that these terms stay good until our first trade.",
)
WORD_KEPT = ("I gave you my word on that one.", "As promised.")
WORD_BROKEN = ("I know what I said, but I have changed my mind.", "That was then, I am afraid.")

PITCHES = (
    "Here is my {give} for your {get}.",
    "I can spare {give} for some {get}.",
    "Try this: {give} for {get}.",
    "I would swap {give} for {get}.",
    "See what you make of {give} for {get}.",
    "I will pay in {give} for your {get}.",
    "You can have {give} if I get {get}.",
    "I am after {get}, and I can give {give}.",
)
TERMS_TAKEN = (
    "Your terms suit me, so here they are on the table.",
    "Yes, and here it is as you put it.",
    "I can do that, so I have written it up.",
    "Good idea, here it is in writing.",
)
TOO_LATE = ("No turn is left for that, I am afraid.",)
COUNTERED = ("Here is what I can do instead.", "This is my version.", "Try these numbers.", "I could manage this.")

# An answer to a wish states no new wish, or two bots would answer each other for ever.
GRANTED = {
    Wish.WANTS: ("You asked about {name}, so here is some.", "I can let you have {name}.", "Here is {name}, then."),
    Wish.SPARES: ("I can take some {name} off your hands.", "I will take {name}, then.", "I am happy to buy {name}."),
    Wish.SHUNS: ("Understood, I have left the {name} out.", "This one spares you the {name}."),
    Wish.KEEPS: ("This one leaves your {name} alone.", "Then let us forget the {name}."),
}
DECLINED = {
    Wish.WANTS: ("I hear you on {name}, but not this turn.", "About the {name}: perhaps later."),
    Wish.SPARES: ("Good to know about the {name}, but not this turn.", "I may come back to the {name} later."),
    Wish.SHUNS: ("I heard you, but {name} is what I can spare.", "Sorry, my best offer still has {name} in it."),
    Wish.KEEPS: ("I heard you, but I still want some {name}.", "Sorry, but {name} is what I need."),
}
NOTED = ("Noted about the {name}.", "I will bear the {name} in mind.")

ANSWERS = {
    Topic.IDENTITY: ("Judge me by my offers.", "I would rather talk about the goods.", "Guessing is half the fun."),
    Topic.VALUES: ("I will not give numbers, but I like {liked} best.", "No figures, but I am fond of {liked}."),
    Topic.HOLDINGS: ("I keep my stock to myself, but I can spare {spare}.", "No counts, but {spare} is for sale."),
    Topic.NEEDS: ("I am after {liked}.", "Just now I want {liked}.", "I could use {liked}."),
    Topic.SURPLUS: ("I can spare {spare}.", "I would gladly sell {spare}.", "My {spare} is for sale."),
    Topic.COMPLAINT: ("Then name your price.", "Tell me what would be fair.", "Show me a better one, then."),
    Topic.THANKS: ("The pleasure is mine.", "Likewise.", "Same to you."),
    Topic.GREETING: ("Hello to you too.", "Hi there.", "Hello again."),
}
ASKS = ("What do you need most?", "What can you spare?")
LISTENING = ("Yes, I am listening.", "Right here.", "You have my attention.")
NOT_FOLLOWED = (
    "Sorry, I did not follow that.",
    "I am not sure what you mean, so name the goods and the numbers.",
    "You have lost me there.",
    "I did not catch your meaning.",
    "That went over my head, so try it as an offer.",
    "I only follow plain talk about the goods.",
)
