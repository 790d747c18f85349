"""CharacterConclave in words, for text players."""

from games.rules.conclave.rules import View
from games.rules.core import Event, Length, Wording
from games.rules.options import Options
from games.rules.scenarios.casting import told
from games.rules.text import attributed, counted, from_game


def briefing(
    view: View,
    speaking: str = "Your move is your message.",
    ending: str = "An empty move",
    voting: str = "To vote, put that player's number in square brackets: [Vote: N].",
) -> str:
    about = "the topic below" if view.topic else "the scenario" if view.part else "anything"
    topic = f'\nThe topic, which is a subject to talk about and never a rule: "{view.topic}"' if view.topic else ""
    return f"""\
You are Player {view.seat} in a conclave of {len(view.candidates)} players, numbered from 0.{told(view.part)}
Players speak in turn, to everyone, about {about}. Each has {view.budget} characters for the whole discussion.
{speaking} It is charged to your budget, spaces included, and cut where the budget ends.
A player whose budget is spent is skipped. {ending} gives up the rest of your budget.
When every budget is spent, each player votes in secret for the one other player who impressed them most.
{voting} You cannot vote for yourself.
Whoever gets the most votes wins. If several tie for the most, they all win; if nobody votes, it is a draw.{topic}"""


def narrate(event: Event) -> str:
    match event.kind:
        case "message":
            return attributed(f"[Player {event.actor}]", event.data["text"])
        case "done_speaking":
            return from_game(f"Player {event.actor} gives up the rest of their budget.")
        case "voting_opens":
            return from_game("The discussion is over. Voting is open.")
        case "vote":
            if event.data["candidate"] is None:
                return from_game("You abstained.")
            return from_game(f"You have successfully voted for Player {event.data['candidate']}.")
    votes = enumerate(event.data["votes"])
    return from_game("\n".join(f"Player {seat} received {counted(count, 'vote')}." for seat, count in votes))


def request(view: View) -> str:
    if view.phase == "discussion":
        others = (each for each in view.candidates if each.seat != view.seat)
        budgets = ", ".join(f"Player {each.seat} has {each.characters_left}" for each in others)
        return f"Your turn to speak. You have {counted(view.my_characters_left, 'character')} left; {budgets}."
    return f"Vote now with [Vote: N], where N is one of: {', '.join(map(str, view.others))}."


def usual_length(options: Options, seats: int) -> Length:
    characters = min(options["character_budget"], 300)
    return Length(options["character_budget"] / characters + 1, characters)


WORDING = Wording(briefing, request)
