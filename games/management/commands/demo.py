from typing import Any

from django.db import transaction

from games.agents.turns import bot_move
from games.management.base import DatabaseCommand
from games.models import Match, Move, Study
from games.play import knowledge, moves, occupants
from games.play.lobby.setup import create_match
from games.play.readings import Spoken
from games.play.storage import snapshot
from games.play.storage.pacing import Pace
from games.research import ratings
from games.rules import GAMES
from games.rules.core import AnyGame
from games.studies.authoring.demo import create_demo_study

_MATCHES_PER_GAME = 8


class Command(DatabaseCommand):
    help = "Fill a new installation with bot matches of each game, and open a study at /s/demo/."

    def handle(self, *args: Any, **options: Any) -> None:
        # Someone who has only tried the lobby still has an installation to fill.
        if Match.objects.filter(host=None).exists():
            self.stdout.write("There are matches here already, so none were added. Try another PARLEY_DATA_DIR.")
        else:
            pace = Pace()
            for game in GAMES.values():
                for seed in pace(range(_MATCHES_PER_GAME)):
                    _play(game, seed)
            ratings.count_all_new_matches()
            self.stdout.write(f"Played {len(GAMES) * _MATCHES_PER_GAME} matches. Read them at /admin/games/match/.")
        if not Study.objects.filter(slug="demo").exists():
            self.stdout.write(f"Opened a study at {create_demo_study().get_absolute_url()}.")


@transaction.atomic
def _play(game: AnyGame, seed: int) -> None:
    names = occupants.bot_names(game)
    bots = [names[(seat + seed) % len(names)] for seat in range(game.usual_seats)]
    seats = [occupants.named(name, game, None) for name in bots]
    match = create_match(next(iter(game.variants)), seats, seed=seed, turn_seconds=None, reveal_afterwards=True)
    while (now := snapshot.load(pk=match.pk)).position and (waiting := now.referee.waiting(now.position)):
        seat = waiting[0]
        spoken = Spoken(bot_move(bots[seat], knowledge.of_seat(now, seat), seed))
        moves.play_bot(match.pk, seat, now.position.entries[seat], Move.Author.BOT, spoken)
