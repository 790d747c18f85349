from games.models.agents import LanguageModel, ModelCall, Worker
from games.models.contests import Rating, Tournament
from games.models.desk import Code, Codebook, Coding, CodingRun, Fork
from games.models.goods import Bid, Item, Offer, Resource, Valuation, Vote
from games.models.log import Message, Move
from games.models.matches import Guess, Match, Player

__all__ = [
    "Bid",
    "Code",
    "Codebook",
    "Coding",
    "CodingRun",
    "Fork",
    "Guess",
    "Item",
    "LanguageModel",
    "Match",
    "Message",
    "ModelCall",
    "Move",
    "Offer",
    "Player",
    "Rating",
    "Resource",
    "Tournament",
    "Valuation",
    "Vote",
    "Worker",
]
