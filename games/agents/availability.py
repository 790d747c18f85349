"""Whether a model could see a new table through. A table that is made in one click asks first."""

from decimal import Decimal
from random import SystemRandom

from accounts.models import User
from games.agents import caps, pace
from games.models import LanguageModel
from games.models.agents import Usage
from games.play import model_faults
from games.play.lobby import allowance
from games.play.lobby.setup import USUAL_TURN_SECONDS
from games.rules.referee import Referee


def obstacle(model: LanguageModel, user: User, referee: Referee, *, seats: int, held: int) -> str:
    """Why the model cannot hold so many of a table's seats for this user. Empty if it can."""
    if model.is_down:
        return model_faults.out_of_order(model)
    need = allowance.need_of(model, referee, seats, held)
    if _passes(need, model, model.match_cap_dollars, model.match_cap_tokens):
        return f"A match of {referee.game.title} would pass the spending cap of {model}. Play a bot instead."
    if model.daily_cap_dollars is not None or model.daily_cap_tokens is not None:
        spent = caps.spending(model.calls.filter(created_at__gte=allowance.midnight()))
        if _passes(need, model, model.daily_cap_dollars, model.daily_cap_tokens, spent):
            return f"{model} is at its daily spending cap until midnight UTC. Play a bot meanwhile."
    return "" if user.is_staff else allowance.shortfall(model, user.pk, need)


def any_model(user: User, referee: Referee, *, seats: int, held: int) -> LanguageModel | None:
    """For a blind table: one of those that are open to the user, fast enough and have no obstacle, drawn by lot."""
    models = [each for each in LanguageModel.objects.open_to(user) if not pace.too_slow_for(each, USUAL_TURN_SECONDS)]
    SystemRandom().shuffle(models)
    return next((model for model in models if not obstacle(model, user, referee, seats=seats, held=held)), None)


def _passes(
    need: Usage,
    model: LanguageModel,
    dollars: Decimal | None,
    tokens: int | None,
    spent: tuple[Decimal, int] = (Decimal(0), 0),
) -> bool:
    if dollars is not None and spent[0] + (model.cost_of(need) or 0) > dollars:
        return True
    return tokens is not None and spent[1] + need.input + need.output > tokens
