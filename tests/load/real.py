"""Small real models at each game, as text and by schema: how often they move legally, and what the cache saves."""

import asyncio
import json
import logging
import sys
from statistics import median

import django
from asgiref.sync import sync_to_async

from tests.support.real_models import smollm2

TURNS = 30
# A text reply that rambles would otherwise run to 4,096 tokens.
TEXT_TOKEN_LIMIT = 250


def start(model, game, seed):
    """Against medium bots. Only first replies are measured, so there is no second try."""
    from games.play import occupants
    from games.play.lobby.setup import create_match

    seats = [occupants.casual_bot(game)] * game.seats[0]
    seats[seed % len(seats)] = occupants.of_model(model)
    return create_match(next(iter(game.variants)), seats, options={"error_allowance": 0}, seed=seed, turn_seconds=None)


async def play(model, game):
    """Whole matches, until the model has had enough turns. Returns its moves."""
    from games.models import Match, Move

    matches = []
    while await (moves := Move.objects.filter(match__in=matches, player__model=model)).acount() < TURNS:
        matches.append(await sync_to_async(start)(model, game, len(matches)))
        while await Match.objects.filter(status="running").aexists():
            await asyncio.sleep(0.5)
    return moves


def figures(moves, game):
    turns = [(move, move.player.calls.filter(turn=move.turn).earliest("pk")) for move in moves]
    legal = [move for move, call in turns if (call.outcome, move.result) == ("ok", "played")]
    later = [call for move, call in turns if move.turn and not call.usage_is_estimated]
    acts = [[value for name, value in move.action.items() if name not in game.word_fields] for move in legal]
    return {
        "turns": len(turns),
        "legal": len(legal),
        "more_than_plain_words": sum(any(value not in (None, []) for value in act) for act in acts),
        "cut": sum(call.outcome == "cut" for _, call in turns),
        "cached": round(sum(call.cached_tokens for call in later) / sum(call.input_tokens for call in later), 3),
        "median_seconds": round(median(call.latency_ms for _, call in turns) / 1000, 1),
    }


async def measure(model, size):
    from games.agents.runner import Runner
    from games.agents.stopping import stop_other_tasks
    from games.rules import GAMES

    results, runner = {}, asyncio.create_task(Runner().run())
    for replies, limit in (("schema", model.token_limit), ("text", TEXT_TOKEN_LIMIT)):
        model.replies, model.token_limit = replies, limit
        await model.asave(update_fields=["replies", "token_limit"])
        for game in GAMES.values():
            name = f"{size}_{replies}_{game.slug}"
            results[name] = await sync_to_async(figures)(await play(model, game), game)
            print(f"{name}: {results[name]}", file=sys.stderr, flush=True)
    runner.cancel()
    await stop_other_tasks()
    return results


def main(sizes):
    from django.conf import settings

    from games.agents import asking
    from games.agents.local import hosting, sources

    asking.ATTEMPTS[asking.Outcome.CUT] = 1
    results = {}
    for size in sizes:
        with hosting.hosting(sources.named(str(smollm2(size)), settings.DATA_DIR), lambda text: None) as model:
            results |= asyncio.run(measure(model, size))
    return results


if __name__ == "__main__":
    django.setup()
    logging.disable(logging.ERROR)
    print(json.dumps(main(sys.argv[1:])))
