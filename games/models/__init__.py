from games.models.agents import LanguageModel, ModelCall, Outage, Tally, Worker
from games.models.assistance import Advice, Instructions
from games.models.benchmarks import Benchmark, BenchmarkMatch
from games.models.contests import Entrant, Rating, Tournament
from games.models.desk import Code, Codebook, Coding, CodingRun, Fork
from games.models.goods import Bid, Item, Offer, Resource, Valuation, Vote
from games.models.live_sessions import LiveSession
from games.models.log import Message, Move
from games.models.matches import Guess, Match, Player, Staging
from games.models.participants import Answer, Participant, Sitting, Wait
from games.models.payments import BonusFile, Payment
from games.models.preparations import Preparation, SeatNotes
from games.models.questions import Question
from games.models.reviews import StoredReview
from games.models.scenarios import Scenario
from games.models.seekers import Seeker
from games.models.studies import Condition, Simulation, Study, StudyTable
from games.models.talk import MessageReading, Sample, SampledMessage, StoredClaims

__all__ = [
    "Advice",
    "Answer",
    "Benchmark",
    "BenchmarkMatch",
    "Bid",
    "BonusFile",
    "Code",
    "Codebook",
    "Coding",
    "CodingRun",
    "Condition",
    "Entrant",
    "Fork",
    "Guess",
    "Instructions",
    "Item",
    "LanguageModel",
    "LiveSession",
    "Match",
    "Message",
    "MessageReading",
    "ModelCall",
    "Move",
    "Offer",
    "Outage",
    "Participant",
    "Payment",
    "Player",
    "Preparation",
    "Question",
    "Rating",
    "Resource",
    "Sample",
    "SampledMessage",
    "Scenario",
    "SeatNotes",
    "Seeker",
    "Simulation",
    "Sitting",
    "Staging",
    "StoredClaims",
    "StoredReview",
    "Study",
    "StudyTable",
    "Tally",
    "Tournament",
    "Valuation",
    "Vote",
    "Wait",
    "Worker",
]
