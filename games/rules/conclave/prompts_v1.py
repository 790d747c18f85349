"""Version 1 of the prompt, word for word, for the matches that began with it."""

from games.rules.conclave.rules import View
from games.rules.core import Wording
from games.rules.text import counted


def briefing(view: View) -> str:
    return f"""\
You are Player {view.seat} in a conclave of {len(view.candidates)} players, numbered from 0.
Players speak in turn, to everyone, about anything. Each has {view.budget} characters for the whole discussion.
Your whole reply is your message. It is charged to your budget, and cut where the budget ends.
An empty reply gives up the rest of your budget.
When every budget is spent, each player votes in secret for the one other player who impressed them most.
To vote, put that player's number in square brackets: [Vote: N].
Whoever gets the most votes wins."""


def request(view: View) -> str:
    if view.phase == "discussion":
        return f"Your turn to speak. You have {counted(view.my_characters_left, 'character')} left."
    return f"Vote now with [Vote: N], where N is one of: {', '.join(map(str, view.others))}."


WORDING = Wording(briefing, request)
