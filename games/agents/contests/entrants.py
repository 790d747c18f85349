"""Who plays in a tournament: bots, models, and models with a prompt, each under a name of its own."""

from collections.abc import Sequence
from dataclasses import replace

from games.agents.prompting import seat_prompts
from games.agents.prompting.prompts import Prompt
from games.models import Entrant, Tournament
from games.models.agents import folded
from games.play import occupants
from games.play.errors import Refused
from games.play.occupants import Occupant
from games.rules import game_of, observation
from games.rules.core import Replies
from games.rules.referee import Referee
from games.rules.text import clean

LONGEST_NAME = 60
LONGEST_PROMPT = 20_000


def of_tournament(tournament: Tournament) -> list[Entrant]:
    return list(tournament.entrants.select_related("model")) if tournament.pk else []


def check(entrants: Sequence[Entrant]) -> None:
    """Tidies them, and gives each its title. Raises ValueError, naming what is wrong."""
    for number, entrant in enumerate(entrants):
        entrant.name, entrant.prompt = " ".join(clean(entrant.name).split()), clean(entrant.prompt).strip()
        # No model's own name has parentheses.
        entrant.title = f"{entrant.model.name} ({entrant.name})"
        if not (0 < len(entrant.name) <= LONGEST_NAME and entrant.name.isprintable()):
            raise ValueError(f"Give each prompt of {entrant.model} a name of 1 to {LONGEST_NAME} printable characters.")
        if not entrant.prompt:
            raise ValueError(f"The prompt of {entrant} is empty. For a model with no prompt, list it as an agent.")
        if len(entrant.prompt) > LONGEST_PROMPT:
            length = len(entrant.prompt)
            raise ValueError(f"The prompt of {entrant} has {length:,} characters; the limit is {LONGEST_PROMPT:,}.")
        for other in entrants[:number]:
            if folded(other.title) == folded(entrant.title):
                raise ValueError(f"Two prompts of {entrant.model} are named “{entrant.name}”. Rename one.")
            if (other.model_id, other.prompt) == (entrant.model_id, entrant.prompt):
                raise ValueError(f"{other} and {entrant} have the same prompt.")


def check_room(entrant: Entrant, referee: Referee, seats: int) -> None:
    """Raises ValueError if the model could make no move with this prompt."""
    start = referee.view(referee.start_unchecked(seats, referee.deal(seats, 0)), 0).game
    least = Prompt(observation.briefing(referee, start), tail=observation.asking(referee, start))
    context = entrant.model.context_tokens
    if context and least.fitted(seat_prompts.instructed(entrant.model, entrant.prompt), context) is None:
        raise ValueError(f"A context of {context:,} tokens cannot hold the prompt of {entrant}, the rules and a reply.")


def seated(tournament: Tournament, entrants: Sequence[Entrant]) -> list[Occupant]:
    """One for each of its agents, in order, replying as when it was made. Raises Refused for an unknown name."""
    game = game_of(tournament.variant)
    if cause := next(filter(None, (each.model.why_unplayable for each in entrants)), ""):
        raise Refused(cause)
    prompted = {
        each.title: replace(occupants.of_model(each.model), name=each.title, prompt=each.prompt) for each in entrants
    }
    agents = [prompted.get(name) or occupants.named(name, game, None) for name in tournament.agents]
    if not tournament.pk:
        return agents
    kept = tournament.replies
    return [replace(each, replies=kept.get(each.name, Replies.TEXT)) if each.model_id else each for each in agents]


def are_the_same(some: Sequence[Entrant], others: Sequence[Entrant]) -> bool:
    return [(each.title, each.prompt) for each in some] == [(each.title, each.prompt) for each in others]
