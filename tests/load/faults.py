"""scripts/faults: see docs/deploying.md."""

import argparse
import asyncio
import logging
import os
import subprocess
import sys
import time
from collections import Counter
from itertools import cycle
from random import Random

import django

from tests.load.cluster import ROOT, cluster
from tests.load.player import Player
from tests.support.model_server import HANG, ModelServer, error

TURN_SECONDS = 25


def say(text):
    print(text, flush=True)


class Storm:
    """Kills and restarts one part after another. Its first round has every kind of fault."""

    def __init__(self, running, env, services):
        self.webs = [running.web(env) for _ in range(2 if services else 1)]
        workers = [running.worker(env, number) for number in range(2 if services else 0)]
        self.faults = [(f"web {number}", [web], 1) for number, web in enumerate(self.webs)]
        self.faults += [(f"worker {number}", [worker], 1) for number, worker in enumerate(workers)]
        if services:
            self.faults += [("Redis", [running.redis], 4), ("PostgreSQL", [running.postgres], 2)]
        self.outage = ("every web process, for longer than a turn", self.webs, TURN_SECONDS + 2)
        self.counts = Counter()

    async def rage(self, is_calm):
        for name, victims, seconds in (*self.faults, self.outage):
            await self._strike(name, victims, seconds)
        for fault in cycle(self.faults):
            if is_calm():
                return
            await self._strike(*fault)

    @property
    def has_tried_everything(self):
        return len(self.counts) > len(self.faults)

    async def _strike(self, name, victims, seconds):
        await asyncio.sleep(4)
        for victim in victims:
            await asyncio.to_thread(victim.kill)
        await asyncio.sleep(seconds)
        await asyncio.gather(*(asyncio.to_thread(victim.start) for victim in victims))
        self.counts[name] += 1


def new_table(number, model):
    from django.db import close_old_connections, transaction

    from accounts.models import User
    from tests.support import matches

    close_old_connections()
    with transaction.atomic():
        people = [User.objects.create_user(f"u{time.time_ns()}-{seat}") for seat in range(3)]
        agent, clock = (model, matches.BOT)[number // 3 % 2], {"turn_seconds": TURN_SECONDS}
        if number % 3 == 0:
            match = matches.auction(*people, agent, rounds=2, options={"starting_capital": 90_000}, **clock)
        elif number % 3 == 1:
            match = matches.conclave(people[0], agent, people[1], budget=60, **clock)
        else:
            values = [hand | {"Ore": 8880 + seat} for seat, hand in enumerate(matches.TRADE_DEAL["values"])]
            pair = (people[0], people[1] if number % 4 else agent)
            deal = matches.TRADE_DEAL | {"values": values}
            match = matches.seat("Negotiation-v0", *pair, deal=deal, options={"max_turns": 6}, **clock)
        seats = {player.seat: matches.session_of(player.user) for player in match.players.exclude(user=None)}
        return match, {"key": match.key, "sessions": seats, "seats": match.players.count()}


async def play(storm, model, wanted, at_once):
    from asgiref.sync import sync_to_async
    from django.db import Error

    played, numbers = [], iter(range(10**6))

    def is_enough():
        return len(played) >= wanted and storm.has_tried_everything

    async def keep_a_table_busy():
        while not is_enough():
            try:
                match, table = await sync_to_async(new_table)(next(numbers), model)
            except Error:
                await asyncio.sleep(1)
                continue
            players = [Player([web.port for web in storm.webs], table, seat) for seat in table["sessions"]]
            played.append((match, players))
            _, stuck = await asyncio.wait([asyncio.create_task(player.play()) for player in players], timeout=240)
            for task in stuck:
                task.cancel()

    await asyncio.gather(storm.rage(is_enough), *(keep_a_table_busy() for _ in range(at_once)))
    return played


def run(wanted, services):
    with cluster() as running, ModelServer() as provider:
        env = running.installation("faults", services=services, PARLEY_BOT_PAUSE="0.1", PARLEY_AGENTS="workers")
        os.environ.clear()
        os.environ.update(env)
        django.setup()
        logging.disable(logging.WARNING)
        from django.db import connections

        from games.models import LanguageModel, ModelCall
        from tests.load.audit import audit

        rng = Random(0)
        provider.usual = lambda _: rng.choices([None, HANG, error(500, "Oops"), error(429, "Later")], [15, 1, 3, 1])[0]
        model = LanguageModel.objects.create(name="Flaky", base_url=provider.url, model_id="m", timeout_seconds=2)
        storm = Storm(running, env, services)
        played = asyncio.run(play(storm, model, wanted, at_once=min(20, wanted // 2)))

        connections.close_all()
        problems = [f"{match}: {problem}" for match, players in played for problem in audit(match, players)]
        acknowledged = sum(len(player.acknowledged) for _, players in played for player in players)
        say(f"{'Services' if services else 'SQLite'}: {len(played)} matches, {acknowledged} acknowledgements.")
        say(f"Killed: {dict(storm.counts)}")
        say(f"Model calls: {dict(Counter(ModelCall.objects.values_list('outcome', flat=True)))}")
        say("\n".join(problems[:30]) + f"\n{len(problems)} problems." if problems else "No problem found.")
        return bool(problems)


def main():
    parser = argparse.ArgumentParser(prog="scripts/faults")
    parser.add_argument("--quick", action="store_true", help="At least 20 matches, not 200.")
    parser.add_argument("--only", choices=["services", "sqlite"], help="By default, one after the other.")
    arguments = parser.parse_args()
    if arguments.only:
        return run(20 if arguments.quick else 200, services=arguments.only == "services")
    # Django's settings can be read only once in a process.
    command = [sys.executable, "-m", "tests.load.faults", *sys.argv[1:], "--only"]
    return max(abs(subprocess.run([*command, part], cwd=ROOT).returncode) for part in ("services", "sqlite"))


if __name__ == "__main__":
    sys.exit(main())
