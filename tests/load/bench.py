"""scripts/bench: see docs/performance.md."""

import argparse
import asyncio
import json
import re
import resource
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from tests.load import driver, peers
from tests.load.cluster import ROOT, Process, cluster
from tests.load.prepare import prepare

TALK = {"variant": "CharacterConclave-v0", "seats": 3, "options": {"character_budget": 100_000}}
TABLES = 100


def say(text):
    print(text, flush=True)


def spread(values):
    return f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


async def parley(running, name, *, services, processes=1, tables=TABLES):
    env = running.installation(name, services=services)
    seats = prepare(env, count=tables, **TALK)
    webs = [running.web(env) for _ in range(processes)]
    return env, webs, await driver.sit_down([web.port for web in webs], seats)


async def moves(running, quick):
    setups = {"otree": await peers.otree_tables(running, TABLES)}
    for name, services, processes in (("sqlite", False, 1), ("postgres", True, 1), ("postgres_x2", True, 2)):
        setups[name] = (await parley(running, name, services=services, processes=processes))[2]
    rates = {name: [] for name in setups}
    for _ in range(3 if quick else 5):
        for name, tables in setups.items():
            rates[name].append(await driver.throughput(tables, 3 if quick else 6))
    for name, tables in setups.items():
        latency = "" if quick else f", p95 {await driver.p95_ms(tables, 50, 12):.1f} ms at 50 moves/s"
        say(f"{name}: {median(rates[name]):.0f} moves/s ({min(rates[name]):.0f} to {max(rates[name]):.0f}){latency}")
    peer = rates.pop("otree")
    multiples = {name: [ours / theirs for ours, theirs in zip(own, peer, strict=True)] for name, own in rates.items()}
    for name, each in multiples.items():
        say(f"{name}: {spread(each)} times oTree, round by round")
    return {name: round(median(each), 2) for name, each in multiples.items()}


async def idle(running, quick):
    _, _, alone = await parley(running, "alone", services=False)
    env, (web,), crowded = await parley(running, "crowded", services=False)
    await driver.throughput(crowded, 2)
    seats = prepare(env, count=667, **TALK)
    before = web.kib()
    waiting = [socket for table in await driver.sit_down([web.port], seats) for socket in table.sockets]

    async def ping_like_pages():
        while True:
            for start in range(0, len(waiting), 10):
                await asyncio.gather(*(socket.send('{"type": "ping"}') for socket in waiting[start : start + 10]))
                await asyncio.sleep(0.1)

    kib, rates = (web.kib() - before) / len(waiting), []
    for _ in range(5):
        rate = await driver.throughput(alone, 4)
        pings = asyncio.create_task(ping_like_pages())
        rates.append(await driver.throughput(crowded, 4) / rate)
        pings.cancel()
    return {"kib_per_idle_socket": round(kib, 1), "throughput_beside_2000": round(median(rates), 2)}


async def rest(running, quick):
    """Two servers with no visitor, over the same seconds. One holds fifty live sessions that nobody ended."""
    envs = {name: running.installation(name, services=False) for name in ("empty", "fifty_sessions")}
    fill = [sys.executable, "-m", "tests.load.forgotten"]
    await asyncio.to_thread(subprocess.run, fill, cwd=ROOT, env=envs["fifty_sessions"], check=True)
    webs = {name: running.web(env) for name, env in envs.items()}
    # Each chore runs once at the start.
    await asyncio.sleep(5)
    before, started = {name: web.processor_seconds() for name, web in webs.items()}, time.monotonic()
    await asyncio.sleep(20 if quick else 60)
    seconds = time.monotonic() - started
    return {
        f"{name}_percent_of_a_core": round(100 * (web.processor_seconds() - before[name]) / seconds, 1)
        for name, web in webs.items()
    }


async def late(running, quick):
    env, results = running.installation("late", services=False), {}
    web = running.web(env)
    for name, variant, length, count in (
        ("auction", "BlindAuction-v0-complex", 200, 119),
        ("conclave", "CharacterConclave-v0-extreme", 200, 735),
    ):
        costs = []
        for table in await driver.sit_down([web.port], prepare(env, count=3, variant=variant, seats=15, options={})):
            await asyncio.sleep(0.5)
            costs.append([await table.move(length) for _ in range(count)])
        for index, unit in enumerate(("time", "bytes")):
            early, last = (
                median(cost[index] for run in costs for cost in run[part]) for part in (slice(1, 16), slice(-15, None))
            )
            results[f"{name}_late_over_early_{unit}"] = round(last / early, 2)
    return results


async def offline(running, quick):
    runs = [(peers.offline_steps(peer=False), peers.offline_steps(peer=True)) for _ in range(5)]
    ours, theirs = (round(median(column)) for column in zip(*runs, strict=True))
    say(f"offline: {spread([mine / peer for mine, peer in runs])} times TextArena, round by round")
    return {"offline_steps": ours, "textarena_steps": theirs}


def in_installation(module, services):
    """Parts that use the ORM run in a process whose settings point at their installation."""

    async def part(running, quick):
        env = running.installation(module, services=services, PARLEY_BOT_PAUSE="0")
        web = running.web(env)
        command = [sys.executable, "-m", f"tests.load.{module}", str(web.port), str(web.process.pid), str(int(quick))]
        return json.loads(subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.PIPE).stdout)

    return part


async def lateness(running, quick):
    running.keep(Process([sys.executable, "-c", "while True: pass"], running.folder / "hog.log").start())
    results = await in_installation("lateness", services=False)(running, quick)
    # A stalled server gives open turns their time back, which is part of the lateness.
    (log,) = running.folder.glob("web-*.log")
    stalls = [int(seconds) for seconds in re.findall(r"No clock ran for (\d+) s", log.read_text())]
    return results | {"stalls_given_back": len(stalls), "stalled_s": sum(stalls)}


async def real(running, quick):
    command = [sys.executable, "-m", "tests.load.real", *(["135M"] if quick else ["360M", "1.7B"])]
    env = running.installation("real", services=False)
    return json.loads(subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.PIPE).stdout)


async def study(running, quick):
    command = [sys.executable, "-m", "tests.load.study", "120" if quick else "2000"]
    env = running.installation("study", services=False, PARLEY_LOG_LEVEL="WARNING")
    return json.loads(subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.PIPE).stdout)


PARTS = {
    "moves": moves,
    "idle": idle,
    "rest": rest,
    "late": late,
    "lateness": lateness,
    "offline": offline,
    "hostile": in_installation("hostile", services=False),
    "models": in_installation("models", services=False),
    "jobs": in_installation("jobs", services=False),
    "study": study,
    "real": real,
    "desk": in_installation("desk", services=True),
}


def processor_ticks():
    """In all, and those that a virtual machine's host gave to others."""
    ticks = [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
    return sum(ticks), ticks[-1]


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"Any of: {', '.join(PARTS)}. By default, all.")
    parser.add_argument("--quick", action="store_true", help="Shorter runs; by default, only of the moves part.")
    parser.add_argument("--json", action="store_true", help="End with the results as one line of JSON.")
    arguments, results = parser.parse_args(), {}
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 65536), hard))
    for name in arguments.parts or (["moves"] if arguments.quick else PARTS):
        before = processor_ticks()
        with cluster() as running:
            found = asyncio.run(PARTS[name](running, arguments.quick))
        say("\n".join(f"{name}: {key} = {value}" for key, value in found.items()))
        total, stolen = (now - then for now, then in zip(processor_ticks(), before, strict=True))
        say(f"{name}: the machine's host took {stolen / total:.0%} of its processor time")
        results |= found
    if arguments.json:
        say(json.dumps(results))


if __name__ == "__main__":
    main()
