"""Whether a model can be relied on, and what staff are told when it cannot."""

import logging
import re
from pathlib import Path
from urllib.parse import urlsplit

from django.db.models import F, QuerySet

from games.agents.providers.replies import Outcome
from games.models import LanguageModel, Match, ModelCall
from games.play import model_faults, moves
from games.play.series import preparations

logger = logging.getLogger(__name__)

# Trying again cannot help with these: someone has to change a setting.
NEEDS_STAFF = (Outcome.BAD_KEY, Outcome.NO_CREDIT, Outcome.BAD_REQUEST, Outcome.CAPPED)
_LASTING_AT_ONCE = (Outcome.BAD_KEY, Outcome.NO_CREDIT, Outcome.UNREACHABLE, Outcome.BAD_REQUEST)
# Any other fault is lasting once it has cost this many turns in a row, or cost the model its seat.
LASTING_AFTER_TURNS = 3
_NOT_THE_MODELS_FAULT = (Outcome.REFUSAL, Outcome.CAPPED, Outcome.NO_ALLOWANCE)
# What one person types can bring these about, which must not stop a study.
_DEPENDS_ON_THE_PROMPT = (Outcome.BAD_REQUEST, Outcome.OVERFLOW, Outcome.PROMPT_CUT, Outcome.EMPTY, Outcome.CUT)
_WELL = {"problem": "", "problem_outcome": "", "cut_to_tokens": None, "turns_lost": 0, "is_down": False}
_CONTAINER_MARK = Path("/.dockerenv")

_ADVICE: dict[str, str] = {
    Outcome.BAD_KEY: "Check the key in the server's environment.",
    Outcome.NO_CREDIT: "Add credit, or raise the limit, at the provider.",
    Outcome.BAD_REQUEST: "Check the base URL, the model ID and the parameters.",
    Outcome.UNREACHABLE: "Check the base URL, and that the model's server is running.",
    Outcome.RATE_LIMITED: "Lower the concurrency, or try again later.",
    Outcome.BUSY: "Try again in a moment, or lower the concurrency.",
    Outcome.CUT: "Raise the token limit.",
    Outcome.OVERFLOW: "Raise the context size, or lower the token limit.",
    Outcome.PROMPT_CUT: (
        "Raise the server's context length (for Ollama, OLLAMA_CONTEXT_LENGTH), and give the model that context size."
    ),
    Outcome.TIMED_OUT: "Raise the time-out, or the table's time per turn.",
}


def explained(call: ModelCall) -> str:
    """The fault, with its likely cause."""
    fault = call.fault if call.fault.endswith(".") else f"{call.fault}."
    if call.outcome == Outcome.BAD_REQUEST and re.search(r"(?i)schema|grammar|response_format", call.error):
        return f"{fault} Its server may not take this schema: set its replies to text."
    if call.outcome == Outcome.UNREACHABLE and call.model.local_source:
        return "It is not running. See model.log in the data folder, and start Parley again with --model."
    return " ".join(filter(None, (fault, _about_the_address(call), _ADVICE.get(call.outcome))))


def _about_the_address(call: ModelCall) -> str:
    model = call.model
    if call.outcome == Outcome.BAD_KEY and not model.key_env:
        return "The model has no key variable."
    parts = urlsplit(model.base_url)
    if (
        call.outcome == Outcome.UNREACHABLE
        and parts.hostname in ("localhost", "127.0.0.1")
        and _CONTAINER_MARK.exists()
    ):
        return "In a container, localhost is the container itself: try host.docker.internal."
    if "DeploymentNotFound" in call.error:
        return "On Azure, the model ID is the name of your deployment."
    is_about_the_model = re.search(rf"(?<!\w){re.escape(model.model_id)}(?!\w)", call.error)
    if is_about_the_model or not call.error.startswith(("HTTP 404", "HTTP 405", "The reply is not")):
        return ""
    path = parts.path.rstrip("/")
    if path.endswith(ends := ("/chat/completions", "/messages", "/responses")):
        return f"Leave {next(filter(path.endswith, ends))} out of the base URL."
    if model.provider != LanguageModel.Provider.OPENAI or parts.query:
        return ""
    if model.server == LanguageModel.Server.AZURE and not path.endswith("/openai/v1"):
        return f"Azure answers at {parts.scheme}://{parts.netloc}/openai/v1. A gateway may want ?api-version=… instead."
    return "" if "/v1" in path else f"The base URL probably lacks /v1: try {model.base_url.rstrip('/')}/v1."


def note_call(call: ModelCall) -> None:
    model = call.model
    is_failed_test = call.match_id is None and call.outcome in _LASTING_AT_ONCE and not model.is_down
    if is_failed_test or call.outcome in (*NEEDS_STAFF, Outcome.PROMPT_CUT):
        _tell_staff(call)
        if call.outcome == Outcome.PROMPT_CUT:
            _row(model).update(cut_to_tokens=call.input_tokens)
    elif call.outcome == Outcome.OK and (model.problem or model.turns_lost):
        # An answer to a shortened prompt does not mend the server that cut the long one.
        kept = ("problem", "problem_outcome", "cut_to_tokens") if model.problem_outcome == Outcome.PROMPT_CUT else ()
        _row(model).update(**{name: value for name, value in _WELL.items() if name not in kept})


def note_lost_turn(call: ModelCall) -> bool:
    """For the last call of a turn that got no answer. Returns whether its fault is a lasting one."""
    if call.outcome in _NOT_THE_MODELS_FAULT or _was_hurried(call):
        return False
    row = _row(call.model)
    row.update(turns_lost=F("turns_lost") + 1)
    if call.outcome not in _LASTING_AT_ONCE and not (_loses_its_seat(call) or is_failing_throughout(call.model)):
        return False
    if call.outcome not in NEEDS_STAFF:
        _tell_staff(call)
    if not (call.outcome in _DEPENDS_ON_THE_PROMPT and _is_unlike_a_studys(call)):
        row.update(is_down=True)
    return True


def _was_hurried(call: ModelCall) -> bool:
    """Anyone can choose a short clock, which must not put a model out of order for everyone."""
    is_casual = call.match is not None and call.match.purpose not in (*Match.STUDY_PURPOSES, Match.Purpose.TOURNAMENT)
    fair_wait_ms = 1000 * min(call.model.timeout_seconds, model_faults.FAIR_WAIT_SECONDS)
    return is_casual and call.outcome == Outcome.TIMED_OUT and (call.latency_ms or 0) < 0.99 * fair_wait_ms


def _loses_its_seat(call: ModelCall) -> bool:
    """The call's player is as it was when the turn began."""
    has_clock = call.match is not None and call.match.turn_seconds is not None
    return has_clock and call.player is not None and call.player.missed_turns + 1 >= moves.MISSED_TURNS_BEFORE_STAND_IN


def _is_unlike_a_studys(call: ModelCall) -> bool:
    """Its prompt holds what anyone typed, or a seat's own prompt or memory from outside any study."""
    if call.match is None or call.match.purpose in Match.STUDY_PURPOSES:
        return False
    return call.match.purpose == Match.Purpose.PLAY or bool(call.player and preparations.of_seat(call.player))


def is_failing_throughout(model: LanguageModel) -> bool:
    return _row(model).filter(turns_lost__gte=LASTING_AFTER_TURNS).exists()


def give_another_chance(models: QuerySet[LanguageModel]) -> None:
    models.update(**_WELL)


def _tell_staff(call: ModelCall) -> None:
    model, problem = call.model, explained(call)
    # Whoever makes a test call is shown its result.
    if call.match_id:
        logger.error("Model %s needs attention. %s", model.name, problem)
    model.problem, model.problem_outcome = problem, call.outcome
    # A cap must not hide the fault that is keeping a study stopped.
    row = _row(model).filter(is_down=False) if call.outcome == Outcome.CAPPED else _row(model)
    row.update(problem=problem, problem_outcome=call.outcome)


def _row(model: LanguageModel) -> QuerySet[LanguageModel]:
    return LanguageModel.objects.filter(pk=model.pk)
