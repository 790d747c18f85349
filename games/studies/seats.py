"""Makes a study's tables."""

from datetime import datetime
from urllib.parse import urlsplit

from games.agents import kept_settings
from games.models import Condition, LanguageModel, Match, Participant, Player, Study, Wait
from games.play import occupants
from games.play.occupants import Occupant
from games.play.setup import create_match, prompt_version_of
from games.rules import game_of
from games.studies import design
from games.studies.cohort import Cohort


def seat(cohort: Cohort, condition: Condition, group: list[Participant], now: datetime) -> None:
    """The study's filler takes the places of any who are missing."""
    study, game, missing = cohort.study, game_of(condition.variant), condition.people - len(group)
    agents = [occupants.named(name, game, None) for name in (*[study.filler] * missing, *condition.agents)]
    lineup = [*map(_as_occupant, group), *agents]
    deal, rotation = design.deal_and_rotation(study, condition, cohort.tables.filter(condition=condition).count())
    seats = [lineup[(place - rotation) % len(lineup)] for place in range(len(lineup))]
    match = _create(condition, seats, cohort.purpose, design.seed_of_deal(study, deal))
    models = LanguageModel.objects.filter(pk__in={agent.model_id or 0 for agent in agents})
    settings = {model.name: _settings(study, model) for model in models}
    study.tables.create(match=match, condition=condition, deal=deal, rotation=rotation, model_settings=settings)
    filled = [(place + rotation) % len(lineup) for place in range(len(group), condition.people)]
    match.players.filter(seat__in=filled).update(is_filler=True)
    for participant in group:
        participant.end_wait(Wait.Ending.SEATED, now)
        participant.step, participant.player = Participant.Step.MATCH, match.players.get(user=participant.user_id)
        participant.sittings.create(player=participant.player)
        participant.save()


def seat_with_bots(participant: Participant, purpose: str) -> Player:
    """A table outside the data, with a deal that is not one of the study's."""
    condition = participant.preview_of or participant.study.conditions.all()[0]
    seats = [_as_occupant(participant), *[occupants.STOCK_BOT] * (design.seats_in(condition) - 1)]
    return _create(condition, seats, purpose).players.get(seat=0)


def _settings(study: Study, model: LanguageModel) -> kept_settings.Settings:
    """A pilot follows its models as they change. A model may move, so each table notes where it was."""
    if study.is_frozen and model.name not in study.model_settings:
        study.model_settings[model.name] = kept_settings.of_model(model)
        study.save(update_fields=["model_settings"])
    in_use = kept_settings.applied(model, study.model_settings.get(model.name, {}))
    return kept_settings.of_model(in_use) | {"host": urlsplit(model.base_url).netloc}


def _as_occupant(participant: Participant) -> Occupant:
    return Occupant(Player.Kind.PERSON, "Participant", participant.user_id)


def _create(condition: Condition, seats: list[Occupant], purpose: str, seed: int | None = None) -> Match:
    return create_match(
        condition.variant,
        seats,
        options=condition.options,
        seed=seed,
        turn_seconds=condition.turn_seconds,
        is_blind=condition.is_blind and purpose != Match.Purpose.PRACTICE,
        purpose=purpose,
        prompt_version=prompt_version_of(Cohort(condition.study, is_pilot=False).matches),
        continue_url=condition.study.get_absolute_url(),
    )
