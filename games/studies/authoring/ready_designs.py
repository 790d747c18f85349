"""Designs to start from. Each is a value like a design file's, and is loaded in the same way.

Their texts leave out the number of rounds, the partners and the bonus rule, which a researcher may well change.
"""

from dataclasses import dataclass
from typing import Any

from accounts.models import User
from games.play.occupants import USUAL_BOT
from games.studies.authoring import design_loading
from games.studies.design.draft import is_model

# The number of deals caps the degrees of freedom of every interval.
USUAL_DEALS = 30


@dataclass(frozen=True)
class ReadyDesign:
    name: str
    question: str
    about: str
    value: dict[str, Any]

    @property
    def variant(self) -> str:
        return str(self.value["conditions"][0]["variant"])

    @property
    def seats_an_agent(self) -> bool:
        return any(each.get("agents") for each in self.value["conditions"])

    def start(self, user: User, agent: str = USUAL_BOT) -> design_loading.Loaded:
        """A new pilot, with this bot or model in every seat that is not a person's, or else as their assistant."""
        conditions = self.value["conditions"]
        if any("assistant" in each for each in conditions):
            chosen = {"assistant": agent if is_model(agent) else ""}
            conditions = [each | chosen if "assistant" in each else each for each in conditions]
        else:
            conditions = [each | {"agents": [agent] * len(each.get("agents", []))} for each in conditions]
        return design_loading.load([self.value | {"conditions": conditions}], user)[0]


def _consent(task: str, minutes: int, *, with_ai: bool = False, is_paid: bool = True) -> str:
    others = "Another player may be a person or an AI (a computer program)." if with_ai else ""
    provider = " If you play an AI, your moves and messages may be sent to the company that runs it." if with_ai else ""
    bonus = " You can earn a bonus, which the instructions explain." if is_paid else ""
    paragraphs = (
        "You are invited to take part in a research study of how people make decisions in games.",
        f"**What you will do.** You will {task}, and answer a few questions. It takes about {minutes} minutes, and "
        f"you may have to wait a few minutes for other players.{bonus} {others}".strip(),
        "**Your data.** We store your moves, messages and answers, and your recruiter's id if you came with one. "
        "Other players see what you send them, so please write nothing that could identify you. Results may be "
        f"published, and the data shared with other researchers, without your id.{provider}",
        "**Your choice.** Taking part is voluntary, and we expect no risks beyond those of everyday life online. You "
        "can withdraw at any step, which removes what you wrote and gives up any bonus. If you have questions, write "
        "to the researchers through the site or the message that invited you.",
        "By agreeing, you confirm that you are at least 18 years old and have read this page.",
    )
    return "\n\n".join(paragraphs)


def _check(name: str, text: str, choices: list[str], right: int) -> dict[str, Any]:
    lines = "\n".join(choices)
    return {"name": name, "kind": "comprehension", "text": text, "choices": lines, "right_answer": choices[right]}


def _scale(name: str, text: str, low: str = "Not at all", high: str = "Completely") -> dict[str, Any]:
    return {"name": name, "kind": "scale", "text": text, "choices": f"{low}\n{high}"}


def _free(name: str, text: str) -> dict[str, Any]:
    return {"name": name, "kind": "text", "text": text}


_USUAL = {"target_size": 120, "deals": USUAL_DEALS, "currency": "USD"}
_ATTENTION = {
    "name": "attention",
    "kind": "attention",
    "text": "To show that you are reading, please choose “Rarely”.",
    "choices": "Never\nRarely\nOften\nAlways",
    "right_answer": "Rarely",
}
_TRUST = _scale("trust", "How much did you trust the other player?")
_FAIRNESS = _scale("fairness", "How fair was the result?")

_TRADING: dict[str, Any] = {"variant": "Negotiation-v0-short", "options": {"goal": "score"}, "turn_seconds": 90}
_TRADING_BONUS = {"bonus_rate": "0.01", "bonus_cap": "3"}
_TRADING_TASK = "play a short trading game with one other player"
_TRADING_INSTRUCTIONS = (
    "You and one other player each hold five kinds of goods, and take turns to offer trades. The goods are worth "
    "different amounts to each of you, so a trade can leave you both better off.\n\n"
    "**Your aim is to raise the value of your own goods.** Your score is that gain, at your own values. It does not "
    "matter whether the other player gains more or less than you."
)
_TRADING_CHECK = _check(
    "check_score",
    "What is your score in the game?",
    ["The number of trades that I make", "How much my goods gain in value, at my own values", "The goods that I hold"],
    right=1,
)
_PERSON_OR_AI = [
    _TRADING | {"name": "with a person", "people": 2},
    _TRADING | {"name": "with an AI", "people": 1, "agents": [USUAL_BOT]},
]
_AUCTION_OPTIONS = {"goal": "score", "conversation_rounds": 0, "num_items": 3, "starting_capital": 2000}
_AUCTION = {"variant": "BlindAuction-v0-fast", "people": 3, "turn_seconds": 90}

READY = {
    "people-and-model": ReadyDesign(
        "People against a model",
        "Do people gain more from a person or from a model?",
        "Each person bargains once, with another person or with a model, on the same deals. They know which.",
        _USUAL
        | _TRADING_BONUS
        | {
            "slug": "trading",
            "title": "A trading game",
            "consent": _consent(_TRADING_TASK, 10, with_ai=True),
            "instructions": f"{_TRADING_INSTRUCTIONS}\n\nYou will see whether the other player is a person or an AI.",
            "debrief": (
                "Thank you. Some participants traded with another person, and others with an AI, as decided by "
                "chance. Both groups started from the same goods and values. We are studying whether people gain "
                "more with one kind of partner, and whether they trust them differently."
            ),
            "outcome": "score",
            "conditions": _PERSON_OR_AI,
            "questions": [
                _TRADING_CHECK,
                _TRUST,
                _FAIRNESS,
                _ATTENTION,
                _free("strategy", "How did you decide what to offer and what to accept?"),
            ],
        },
    ),
    "human-or-ai": ReadyDesign(
        "Human or AI",
        "Can people tell who they are bargaining with?",
        "Each person bargains once at a blind table, with a person or a model, then guesses which. A right guess pays.",
        _USUAL
        | _TRADING_BONUS
        | {
            "slug": "trading-and-guessing",
            "title": "Who are you trading with?",
            "consent": _consent(_TRADING_TASK, 12, with_ai=True),
            "instructions": (
                f"{_TRADING_INSTRUCTIONS}\n\n**The other player may be a person or an AI**, and you will not be told "
                "which. After the game you will guess."
            ),
            "debrief": (
                "Thank you. Chance decided whether you traded with another person or with an AI. An AI's replies "
                "were slowed to a person's pace, so that speed gave nothing away. We are studying how well people "
                "can tell the two apart, and which cues they use."
            ),
            "outcome": "guess_accuracy",
            "bonus_guess": "0.5",
            "conditions": [each | {"is_blind": True} for each in _PERSON_OR_AI],
            "questions": [
                _TRADING_CHECK,
                _check("check_partner", "Who is the other player?", ["A person", "An AI", "It could be either"], 2),
                _scale("ai_use", "How often do you use AI chatbots?", "Never", "Every day") | {"when": "before"},
                _ATTENTION,
                _free("cues", "What made you think that the other player was, or was not, a person?"),
            ],
        },
    ),
    "auction-prices": ReadyDesign(
        "First against second price",
        "Do people bid closer to their values when they pay the second price?",
        "Three people bid in five sealed auctions under one of the two rules. One round, drawn at random, is paid.",
        _USUAL
        | {
            "slug": "auctions",
            "title": "Sealed-bid auctions",
            "consent": _consent("bid in short auctions, each against two other people", 15),
            "instructions": (
                "You will bid in auctions, each against two other people. Each auction has three items, and "
                "you start each one with 2,000 coins. An item is worth a different amount to each of you, and only "
                "you see your own values.\n\n"
                "Everyone bids once, in secret, and the highest bid buys the item. You will be told how its price "
                "is set before the first auction.\n\n"
                "**Your score is the coins that you keep, plus your value of what you buy.** Paying more than an "
                "item is worth to you lowers it."
            ),
            "debrief": (
                "Thank you. In some groups the buyer paid their own bid, and in others the next highest bid, as "
                "decided by chance. Theory says that it pays to bid below your value under the first rule, and "
                "exactly your value under the second. We are studying whether people do so, and whether they learn to."
            ),
            "outcome": "bid_to_value",
            "rounds": 5,
            "wait_seconds": 300,
            "paid_rounds": "random",
            # Below the starting coins, so that overpaying costs real money too.
            "bonus_baseline": 1900,
            "bonus_rate": "0.01",
            "bonus_cap": "4",
            "conditions": [
                _AUCTION
                | {
                    "name": "first price",
                    "options": _AUCTION_OPTIONS,
                    "instructions": (
                        "The highest bidder buys the item and **pays their own bid**. If the bids are 300, 250 and "
                        "200, the player who bid 300 buys it for 300."
                    ),
                },
                _AUCTION
                | {
                    "name": "second price",
                    "options": _AUCTION_OPTIONS | {"price": "second"},
                    "instructions": (
                        "The highest bidder buys the item and **pays the next highest bid**. If the bids are 300, "
                        "250 and 200, the player who bid 300 buys it for 250."
                    ),
                },
            ],
            "questions": [
                _check(
                    "check_profit",
                    "An item is worth 300 to you, and you buy it for 260. What happens to your score?",
                    ["It rises by 300", "It rises by 40", "It falls by 260"],
                    right=1,
                ),
                _scale("risk", "How willing are you to take risks, in general?") | {"when": "before"},
                _scale("understood", "How well did you understand how the price was set?"),
                _ATTENTION,
                _free("strategy", "How did you decide what to bid?"),
            ],
        },
    ),
    "talk": ReadyDesign(
        "Talk against no talk",
        "Do pairs find better trades when they can talk?",
        "Two people bargain once, either with messages or with offers alone, on the same deals.",
        _USUAL
        | _TRADING_BONUS
        | {
            "slug": "trading-in-pairs",
            "title": "Trading in pairs",
            "consent": _consent("play a short trading game with one other person", 10),
            "instructions": _TRADING_INSTRUCTIONS,
            "debrief": (
                "Thank you. Some pairs could write to each other, and others could only make and answer offers, as "
                "decided by chance. We are studying whether talking helps people to find trades that benefit both."
            ),
            "outcome": "joint_gain",
            "conditions": [
                _TRADING
                | {
                    "name": "no talk",
                    "people": 2,
                    "options": _TRADING["options"] | {"talk": False},
                    "instructions": "You can make, accept and deny offers. You cannot send messages.",
                },
                _TRADING
                | {
                    "name": "talk",
                    "people": 2,
                    "instructions": "You can make, accept and deny offers. You can also send messages.",
                },
            ],
            "questions": [
                _TRADING_CHECK,
                _TRUST,
                _FAIRNESS,
                _ATTENTION,
                _free("strategy", "How did you work out what the other player wanted?"),
            ],
        },
    ),
}

_HELPED = {
    "variant": "Negotiation-v0-short",
    "options": {"goal": "score", "scenario": "harbour-lease"},
    "people": 1,
    "agents": ["bot:expert"],
    "turn_seconds": 180,
}
_KINDS_OF_HELP = {
    "adviser": "You have an **AI adviser**. On your turn you can ask it to propose a move, which you may send, change "
    "or ignore.",
    "coach": "You have an **AI coach**. You can ask it about a move before you send it, and about each finished round.",
    "delegate": "You have an **AI delegate**. You hand it your seat and watch it bargain for you, and its result is "
    "yours. You can take over at any time.",
}
READY["assistants"] = ReadyDesign(
    "Adviser, coach or delegate",
    "Which kind of AI help gets people the best deals?",
    "Each person bargains twice over a lease with the expert bot: alone, or with one of three kinds of assistant.",
    _USUAL
    | _TRADING_BONUS
    | {
        "slug": "bargaining-with-help",
        "title": "Bargaining over a lease",
        "target_size": 200,
        "consent": _consent("play two short bargaining games against a computer program", 20, with_ai=True)
        + " What you write to an AI assistant may be sent to its company too, and may be tried in later games.",
        "instructions": (
            "You will bargain with a computer program over the terms of a lease. Each term is worth a different amount "
            "to each of you, so a trade can leave you both better off.\n\n"
            "**Your aim is to raise the value of what you hold.** Your score is that gain, at your own values."
        ),
        "debrief": (
            "Thank you. Chance decided whether you bargained alone, or with an AI that advised you, coached you or "
            "played for you. We are studying which kind of help leads to better deals, and how people feel about them."
        ),
        "outcome": "score",
        "rounds": 2,
        "conditions": [
            _HELPED | {"name": "no help", "instructions": "You make each move yourself."},
            *(
                _HELPED | {"name": kind, f"has_{kind}": True, "assistant": "", "instructions": text}
                for kind, text in _KINDS_OF_HELP.items()
            ),
        ],
        "questions": [
            _TRADING_CHECK,
            _scale("ai_use", "How often do you use AI chatbots?", "Never", "Every day") | {"when": "before"},
            _scale("control", "How much did you feel in control of the result?"),
            _scale("satisfied", "How satisfied are you with your result?"),
            _ATTENTION,
        ],
    },
)

READY["blank"] = ReadyDesign(
    "Start from scratch",
    "Have another question?",
    "One condition and a plain consent text, with no questions and no bonus.",
    _USUAL
    | {
        "slug": "study",
        "title": "A new study",
        "consent": _consent("play a short game with other players", 15, with_ai=True, is_paid=False),
        "outcome": "score",
        "conditions": [{"name": "control", "variant": "Negotiation-v0-short", "people": 2}],
    },
)
