"""How long a table waits while the desk's heavy jobs run beside it, on SQLite."""

import asyncio
import json
import logging
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace
from uuid import uuid4

import django

from tests.load import driver
from tests.load.cluster import ROOT
from tests.support.model_server import ModelServer, completion

IMPORTED, LONG_MATCH = 1800, 1000
OFFER = "[Offer: 1 Wheat -> 1 Wood]"


def manage(*command):
    """Returns its peak memory in MB."""
    process = subprocess.Popen([sys.executable, "manage.py", *map(str, command)], cwd=ROOT, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return round(usage.ru_maxrss * 1024 / 1e6)


def long_match():
    from games.models import LanguageModel
    from tests.support.matches import is_finished, negotiation

    with ModelServer() as provider:
        provider.usual = lambda body: provider.requests.clear() or answer(body)
        model = LanguageModel.objects.create(name="Talker", base_url=provider.url, model_id="m")
        match = negotiation(model, model, turns=LONG_MATCH, turn_seconds=None)
        while not is_finished(match):
            time.sleep(0.5)
    match.refresh_from_db()
    return match


def answer(body):
    speech = "I have thought it over, and here is where I stand today. " * 7
    return completion(f"<move>{speech}[Deny] {OFFER}</move>", usage=None)


def unreviewed(person):
    """A long match of a person's. One that is given up has no loss to measure, so the server has not reviewed it."""
    from games.play import moves
    from games.play.lobby import seating
    from tests.support.matches import negotiation

    rival = type(person).objects.create_user("rival")
    match = negotiation(person, rival, turns=LONG_MATCH, turn_seconds=None)
    for number in range(LONG_MATCH - 1):
        moves.play_text(match.pk, number % 2, number // 2, "person", ("[Deny] " if number else "") + OFFER)
    seating.leave(match.pk, rival)
    return match


def until_measured():
    from games.models import Match

    while Match.objects.filter(lacks_costly_measures=True).exists():
        time.sleep(0.5)


def copies(folder, count):
    from tests.support.matches import BOT, negotiation, play_out

    play_out(negotiation(BOT, BOT, turns=10))
    manage("export", "--out", folder / "one.jsonl")
    record = json.loads((folder / "one.jsonl").read_text())
    (folder / "many.jsonl").write_text("".join(f"{json.dumps(record | {'uid': str(uuid4())})}\n" for _ in range(count)))
    return folder / "many.jsonl"


async def longest_waits(port, table, jobs):
    (person,), results = await driver.sit_down([port], [table]), {}
    for name, job in jobs.items():
        running, waits, started = asyncio.create_task(asyncio.to_thread(job)), [0], time.perf_counter()
        while not running.done():
            waits.append((await person.move(12))[0])
            await asyncio.sleep(0.05)
        await running
        results[name] = f"{1000 * max(waits):.0f} ms at most, over {time.perf_counter() - started:.1f} s"
    return results


def main(port, quick, folder):
    from accounts.models import User
    from games.models import Match
    from tests.load.prepare import seat_people
    from tests.support.http import Session

    many, match = copies(folder, IMPORTED // 10 if quick else IMPORTED), long_match()
    results = {"long_export_peak_mb": manage("export", "--out", folder / "long.jsonl")}
    results["long_export_file_mb"] = round((folder / "long.jsonl").stat().st_size / 1e6)
    admin = User.objects.get(username="admin")
    desk, review = (
        Session(SimpleNamespace(url=f"http://127.0.0.1:{port}"), admin),
        f"/m/{unreviewed(admin).key}/review/",
    )
    desk.timeout = 600

    def open_review():
        assert f"Turn {LONG_MATCH - 1}" in desk.get(review).text

    def page(path, data=None):
        url = f"/admin/games/match/{path}"
        return lambda: (desk.post(url, data) if data else desk.get(url)).raise_for_status()

    fork = {"after_move": LONG_MATCH - 1, "seat-0": "bot:random", "seat-1": "bot:random", "copies": 3}
    jobs = {
        "import": lambda: manage("import_matches", many),
        "compare": page("compare/"),
        "costly_measures": until_measured,
        "first_review": open_review,
        "second_review": open_review,
        "export_jsonl": page("export/jsonl/"),
        "export_csv": page("export/csv/"),
        "rebuild_ratings": lambda: manage("rebuild_ratings"),
        "fork": page(f"{match.pk}/fork/", fork),
    }
    (table,) = seat_people(1, "CharacterConclave-v0", 3, {"character_budget": 100_000})
    results |= asyncio.run(longest_waits(port, table, jobs))
    assert Match.objects.filter(purpose="fork").count() == 3
    return results


if __name__ == "__main__":
    django.setup()
    logging.disable(logging.INFO)
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(main(int(sys.argv[1]), int(sys.argv[3]), Path(scratch))))
