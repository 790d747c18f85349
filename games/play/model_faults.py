"""What a table does about a model that cannot answer."""

from games.models import LanguageModel, ModelCall, Player
from games.play.errors import Refused
from games.play.locking import Table

Outcome = ModelCall.Outcome

FAIR_WAIT_SECONDS = 30
_TIMES_ITS_USUAL_TURN = 3
NO_FAULT = (Outcome.OK, Outcome.PENDING, Outcome.LOST)
_IN_PLAIN_WORDS: dict[str, str] = {
    Outcome.TIMED_OUT: "no reply came in time",
    Outcome.UNREACHABLE: "its server could not be reached",
    **dict.fromkeys((Outcome.RATE_LIMITED, Outcome.BUSY), "its server is too busy"),
    **dict.fromkeys((Outcome.BAD_KEY, Outcome.BAD_REQUEST), "its provider refused this site's request"),
    Outcome.NO_CREDIT: "this site has no credit left with its provider",
    Outcome.CAPPED: "it has reached a spending cap",
    Outcome.NO_ALLOWANCE: "the host's daily allowance is spent",
    Outcome.REFUSAL: "it, or its provider's filter, refused to reply",
    **dict.fromkeys((Outcome.OVERFLOW, Outcome.PROMPT_CUT), "the match is too long for it"),
    **dict.fromkeys((Outcome.EMPTY, Outcome.CUT), "it did not finish a reply"),
}


def in_plain_words(outcome: str) -> str:
    """For players, who are not shown what the provider said."""
    return _IN_PLAIN_WORDS.get(outcome, "its server failed") if outcome else ""


def failed_call(table: Table, player: Player) -> ModelCall | None:
    """The latest of the seat's open turn."""
    return player.calls.filter(turn=table.position.entries[player.seat]).exclude(outcome__in=NO_FAULT).last()


def is_letting_down(table: Table, player: Player) -> bool:
    """Whether a model's open turn has met a fault, or has taken so long that its call seems to hang."""
    if not (player.model_id and player.thinking_since) or player.has_stand_in:
        return False
    patience = max(FAIR_WAIT_SECONDS, _TIMES_ITS_USUAL_TURN * (player.likely_seconds or 0))
    return (table.now - player.thinking_since).total_seconds() > patience or failed_call(table, player) is not None


def refuse_broken_models(table: Table) -> None:
    """For a table that someone is setting up. A study and a tournament have their own ways to stop."""
    seated = {player.model_id for player in table.players if player.model_id}
    if seated and table.match.host_id and (down := LanguageModel.objects.filter(pk__in=seated, is_down=True).first()):
        raise Refused(out_of_order(down))


def out_of_order(model: LanguageModel) -> str:
    return f"{model} is out of order. Play a bot or another model meanwhile."
