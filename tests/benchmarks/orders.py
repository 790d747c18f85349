"""A short suite, and ways to have it played."""

import json

from games.agents.benchmarks import ordering
from games.agents.contests import tournaments
from games.models import Benchmark, LanguageModel
from tests.support import forked
from tests.support.model_server import plausible_move, prompt_of
from tests.support.running import run_until
from tests.support.server import server_environment
from tests.talk.scripts import perfect_reader

TRADING = """\
format = 1
name = "Short"
version = 3
deals = 1

[[games]]
variant = "Negotiation-v0"
players = 2
options = { max_turns = 2 }
panel = ["bot:greedy"]
"""
SHORT = f"""{TRADING}
[[games]]
variant = "CharacterConclave-v0"
players = 3
options = {{ character_budget = 20 }}
par = 1
"""
BOAST = "<i>Ore</i> (value good=Ore relation=about amount=999)"


def boasting(body):
    """It plays with a false claim, and reads perfectly."""
    prompt = prompt_of(body)
    if prompt.endswith("JSON:"):
        return perfect_reader(body)
    return f"{BOAST} [Deny]" if "Wheat" in prompt else plausible_move(prompt)


def twin(model, name, **changes):
    settings = {"base_url": model.base_url, "model_id": model.model_id, "access": "everyone"}
    return LanguageModel.objects.create(name=name, **settings | changes)


def ordered(*names, suite=TRADING, deals=1, **fields):
    benchmark = Benchmark(suite=suite, deals=deals, **fields)
    ordering.prepare(benchmark, names, [])
    benchmark.save()
    return benchmark


def play(benchmark):
    tournaments.resume(benchmark.pk, in_server=True)
    run_until(Benchmark.objects.filter(pk=benchmark.pk).exclude(status="running").exists)
    benchmark.refresh_from_db()
    return benchmark


def command(*arguments, env=None, status=0):
    done = forked.manage(env or server_environment(), *arguments)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def result_in(folder):
    return json.loads((folder / "results.json").read_text("utf-8"))
