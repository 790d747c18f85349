"""A study's or a benchmark's own copy of a model's settings, which later changes to the model do not reach."""

from copy import copy
from decimal import Decimal
from typing import Any

from games.models import BenchmarkMatch, LanguageModel, Match, Player, StudyTable
from games.play.occupants import parted

Settings = dict[str, Any]

CONDUCT = (
    "model_id",
    "system_prompt",
    "temperature",
    "top_p",
    "reasoning_effort",
    "thinking_budget",
    "token_limit",
    "context_tokens",
    "replies",
)
_PRICES = ("input_price", "output_price", "cached_price", "cache_write_price")


def of_model(model: LanguageModel) -> Settings:
    prices = {name: None if (price := getattr(model, name)) is None else str(price) for name in _PRICES}
    return {name: getattr(model, name) for name in ("provider", *CONDUCT)} | {"replies": model.reply_mode} | prices


def may_have_any(match: Match) -> bool:
    return match.purpose in Match.STUDY_PURPOSES or match.tournament_id is not None


def of_seat(player: Player, name: str = "") -> Settings:
    """`name` is that of a model which does not hold the seat, but assists it."""
    if player.match.tournament_id:
        planned = BenchmarkMatch.objects.filter(match=player.match_id).first()
        return dict(planned.context["agents"][player.seat]["settings"]) if planned else {}
    return dict(StudyTable.objects.get(match=player.match_id).model_settings.get(name or parted(player.name)[1], {}))


def applied(model: LanguageModel, kept: Settings) -> LanguageModel:
    """Its address, key and caps stay the model's own. So do its prices, for as long as they are for the same id."""
    if not kept:
        return model
    changed = copy(model)
    for name in CONDUCT:
        setattr(changed, name, kept[name])
    if kept["model_id"] != model.model_id and kept["input_price"] is not None:
        for name in _PRICES:
            setattr(changed, name, None if kept[name] is None else Decimal(kept[name]))
    return changed
