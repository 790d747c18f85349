"""A hundred matches against a model that takes 2 s, and a person playing beside them."""

import asyncio
import json
import logging
import sys
import time
from statistics import quantiles

import django

from tests.load import driver
from tests.support.model_server import ModelServer

ANSWER_SECONDS, MATCHES, TURNS = 2, 100, 10


async def beside_a_person(port, table, start_matches, is_over):
    (person,) = await driver.sit_down([port], [table])
    await asyncio.to_thread(start_matches)
    waits = []
    while not await asyncio.to_thread(is_over):
        for _ in range(5):
            waits.append((await person.move())[0])
            await asyncio.sleep(0.1)
    return 1000 * quantiles(waits, n=20)[-1]


def main(port):
    from django.db.models import Max, Min

    from games.models import LanguageModel, Match, Tournament
    from tests.load.prepare import seat_people
    from tests.support.matches import negotiation

    with ModelServer(delay=ANSWER_SECONDS) as provider:
        provider.usual = "[Deny] [Offer: 1 Wheat -> 1 Wood]"
        model = LanguageModel.objects.create(name="Slow", base_url=provider.url, model_id="m", concurrency=MATCHES)
        # The first call imports the SDK.
        warm_up = negotiation(model, model, turns=1)
        while not warm_up.moves.exists():
            time.sleep(0.1)
        (table,) = seat_people(1, "CharacterConclave-v0", 3, {"character_budget": 100_000})
        design = {"variant": "Negotiation-v0", "options": {"max_turns": TURNS}, "agents": ["Slow"], "players": 2}

        def start():
            Tournament.objects.create(**design, deals=MATCHES, concurrency=MATCHES)

        p95 = asyncio.run(beside_a_person(port, table, start, Tournament.objects.filter(status="finished").exists))
    span = Match.objects.exclude(tournament=None).aggregate(start=Min("created_at"), end=Max("finished_at"))
    assert len(provider.requests) == MATCHES * TURNS + 1
    ratio = (span["end"] - span["start"]).total_seconds() / (TURNS * ANSWER_SECONDS)
    return {"time_over_waiting": round(ratio, 2), "person_p95_ms": round(p95)}


if __name__ == "__main__":
    django.setup()
    logging.disable(logging.INFO)
    print(json.dumps(main(int(sys.argv[1]))))
