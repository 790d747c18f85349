"""Makes a study's tables."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from urllib.parse import urlsplit

from django.db.models import Q
from django.utils import timezone

from games.agents import kept_settings
from games.models import Condition, LanguageModel, Match, Participant, Player, Study, StudyTable, Wait
from games.play import occupants
from games.play.lobby import neighbours
from games.play.lobby.setup import create_match, prompt_version_of
from games.play.occupants import USUAL_BOT, Occupant
from games.rules import game_of
from games.studies.design import briefing, design
from games.studies.design.cohort import Cohort
from games.studies.seating import groups, regrouping


def seat(cohort: Cohort, condition: Condition, places: Sequence[Participant | None], now: datetime) -> None:
    """A filler takes the places of any who are missing."""
    study, game = cohort.study, game_of(condition.variant)
    places = [*places, *[None] * (condition.people - len(places))]
    people = [each for each in places if each]
    round_, first = people[0].round, groups.table_to_follow(people[0])
    lineup = [_as_occupant(each) if each else occupants.named(study.filler or USUAL_BOT, game, None) for each in places]
    lineup += _agents(condition, people[0])
    called = Q(pk__in={each.called_model_id or 0 for each in lineup}) | Q(name=design.assistant_of(condition))
    models = LanguageModel.objects.filter(called)
    settings = {model.name: _settings(study, model) for model in models}
    lineup = [replace(each, replies=settings[each.name]["replies"]) if each.model_id else each for each in lineup]
    number = cohort.tables.filter(condition=condition, round=round_).count()
    deal, rotation = (first.deal, first.rotation) if first else design.deal_and_rotation(study, condition, number)
    # Each round has deals of its own, so that nobody meets values that they have seen.
    deal, rotation = deal % study.deals + study.deals * (round_ - 1), rotation % len(lineup)
    ring = first.ring if first else design.ring_of(study, condition, number)
    by_seat = _places_by_seat(len(lineup), ring, rotation)
    match = _create(condition, [lineup[place] for place in by_seat], cohort.purpose, people, deal, by_seat.index(0))
    group = people[0].group or groups.for_first_table(cohort, people)
    study.tables.create(
        match=match,
        condition=condition,
        round=round_,
        deal=deal,
        rotation=rotation,
        ring=ring,
        group=group,
        told=condition.told,
        model_settings=settings,
    )
    filled = [by_seat.index(place) for place, each in enumerate(places) if each is None]
    match.players.filter(seat__in=filled).update(is_filler=True)
    for participant in people:
        participant.end_wait(Wait.Ending.SEATED, now)
        participant.group = group
        sit_down(participant, match.players.get(user=participant.user_id))
        participant.save()


def _places_by_seat(size: int, ring: int, rotation: int) -> list[int]:
    """Places in a condition's line-up, which has its people first."""
    return [neighbours.ring(size, ring)[(seat - rotation) % size] for seat in range(size)]


def seat_a_group(cohort: Cohort, condition: Condition, present: list[Participant], now: datetime) -> None:
    """One table, from those of one group who wait for one round."""
    first = groups.table_to_follow(present[0]) if cohort.study.partners == Study.Partners.SAME else None
    places = _as_at(first, condition, present) if first else None
    seat(cohort, condition, places or regrouping.next_table(present, condition.people), now)


def _as_at(table: StudyTable, condition: Condition, present: list[Participant]) -> list[Participant | None] | None:
    """The same partners keep their seats' numbers, by which the others know them."""
    by_seat = _places_by_seat(table.match.players.count(), table.ring, table.rotation)
    held = dict(
        table.match.players.filter(sitting__participant__in=present).values_list("sitting__participant", "seat")
    )
    by_place = {by_seat[held[each.pk]]: each for each in present if each.pk in held}
    # A pilot's design can change between rounds.
    if len(by_place) < len(present) or max(by_place) >= condition.people:
        return None
    return [by_place.get(place) for place in range(condition.people)]


def sit_down(participant: Participant, player: Player) -> None:
    """For the caller to save."""
    participant.step = Participant.Step.BRIEFING if briefing.is_due(participant) else Participant.Step.MATCH
    if participant.player and participant.player.missed_turns:
        # Turns in a row, also where a round has only one.
        Player.objects.filter(pk=player.pk).update(missed_turns=participant.player.missed_turns)
    participant.player = player
    participant.sittings.create(player=player, round=participant.round)


def seat_with_bots(participant: Participant, purpose: str) -> Player:
    """A table outside the data, with a deal that is not one of the study's."""
    condition = participant.preview_of or participant.study.conditions.all()[0]
    seats = [_as_occupant(participant), *[occupants.STOCK_BOT] * (design.seats_in(condition) - 1)]
    return _create(condition, seats, purpose, [participant]).players.get(seat=0)


def _agents(condition: Condition, company: Participant) -> list[Occupant]:
    """A model remembers the seat that it had at this person's last table, if that was of the same condition."""
    agents = [occupants.named(name, game_of(condition.variant), None) for name in condition.agents]
    last = condition.tables.filter(match=company.player.match_id).first() if company.player else None
    seated = list(last.match.players.order_by("seat")) if last and condition.has_memory else []
    held = dict(zip(_places_by_seat(len(seated), last.ring, last.rotation), seated, strict=True)) if last else {}
    for place, agent in enumerate(agents):
        if agent.model_id:
            then = held.get(condition.people + place)
            remembers = then.pk if then and then.model_id == agent.model_id else None
            prompt = condition.prompt_of(place)
            agents[place] = replace(agent, prompt=prompt, has_memory=condition.has_memory, remembers=remembers)
    return agents


def _settings(study: Study, model: LanguageModel) -> kept_settings.Settings:
    """A pilot follows its models as they change. A model may move, so each table notes where it was."""
    if study.is_frozen and model.name not in study.model_settings:
        study.model_settings[model.name] = kept_settings.of_model(model)
        study.save(update_fields=["model_settings"])
    in_use = kept_settings.applied(model, study.model_settings.get(model.name, {}))
    return kept_settings.of_model(in_use) | {"host": urlsplit(model.base_url).netloc}


def _as_occupant(participant: Participant) -> Occupant:
    return Occupant(Player.Kind.PERSON, "Participant", participant.user_id)


def _create(
    condition: Condition,
    seats: list[Occupant],
    purpose: str,
    people: list[Participant],
    deal: int | None = None,
    first_persons_seat: int = 0,
) -> Match:
    study, counts = condition.study, purpose != Match.Purpose.PRACTICE
    is_blind = counts and condition.hides_identities
    is_briefed = counts and any(map(briefing.is_due, people))
    to_read = briefing.time_before_the_clock(condition, is_briefed=is_briefed) if counts else None
    terms = design.help_of(condition, first_persons_seat) if counts else None
    match = create_match(
        condition.variant,
        seats,
        options=design.options_of_deal(condition, deal),
        seed=None if deal is None else design.seed_of_deal(study, deal),
        turn_seconds=condition.turn_seconds,
        is_blind=is_blind,
        stays_blind=is_blind and (bool(condition.told) or people[0].total_rounds > 1),
        reading_until=timezone.now() + to_read if to_read else None,
        help=terms.stored() if terms else None,
        has_reviews=study.shows_reviews,
        purpose=purpose,
        prompt_version=prompt_version_of(Cohort(study, is_pilot=False).matches),
        continue_url=study.get_absolute_url(),
    )
    if is_blind and not condition.is_blind:
        # A cover story hides who is who, and asks nobody to guess.
        match.players.update(has_guessed=True)
    return match
