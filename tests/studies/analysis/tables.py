"""Finished tables of a study, placed by hand."""

from accounts.models import User
from games.play import occupants
from games.play.lobby.setup import create_match
from games.studies.design import design
from games.studies.design.cohort import Cohort
from tests.support.matches import occupant, play_out


def finished_table(condition, number, **changes):
    """The condition's nth table, with no draw to decide who sits where. Returns its participants."""
    study, (deal, rotation) = condition.study, design.deal_and_rotation(condition.study, condition, number)
    users = [User.objects.create(username=f"u{User.objects.count()}") for _ in range(condition.people)]
    lineup = [*map(occupant, users), *(occupants.Occupant("bot", name) for name in condition.agents)]
    settings = {name: getattr(condition, name) for name in ("options", "is_blind", "turn_seconds")} | changes
    match = create_match(
        condition.variant,
        [lineup[(seat - rotation) % len(lineup)] for seat in range(len(lineup))],
        seed=design.seed_of_deal(study, deal),
        purpose=Cohort.current(study).purpose,
        **settings,
    )
    study.tables.create(match=match, condition=condition, deal=deal, rotation=rotation)
    people = []
    for user in users:
        player = match.players.get(user=user)
        place = {"player": player, "condition": condition, "is_pilot": not study.is_frozen}
        people.append(study.participants.create(user=user, **place))
        people[-1].sittings.create(player=player)
    play_out(match)
    return people
