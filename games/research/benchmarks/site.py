"""The files of a shared result. Its pages need no server, no script and no network."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from games.agents.benchmarks import roster, suites
from games.agents.benchmarks.roster import Agent
from games.models import Benchmark, Match
from games.research.archive import records
from games.research.benchmarks import display, results, seats, transcripts
from games.research.benchmarks.results import Json

RESULTS, SUITE, AGENTS, MATCHES = "results.json", "suite.toml", "agents.json", "matches.jsonl"
PLOTS = ("honesty", "cost")
# All that a result may hold, as patterns.
OWN_FILES = (
    "index.html",
    "style.css",
    RESULTS,
    SUITE,
    AGENTS,
    MATCHES,
    "plots/*.svg",
    "agents/*.html",
    "matches/*.html",
)
_PEOPLES_KEY = "people"
_STYLES = ("tokens", "claims", "benchmark", "benchmark_site")

# Its path, and its content in pieces.
File = tuple[str, Iterable[bytes]]


class _Site:
    def __init__(self, benchmark: Benchmark, result: Json, with_people: bool) -> None:
        self.result, self.suite = result, suites.read(benchmark.suite)
        self.agents = {each.key: each for each in roster.of_benchmark(benchmark)}
        self.tables = {pk: table for table, pk in results.served(benchmark)}
        self.people = [pk for stage in self.suite.games for pk in seats.of_people(stage)] if with_people else []
        self.matches = Match.objects.filter(pk__in=[*self.tables, *self.people])
        # By key, once the transcripts have been made.
        self._listed: defaultdict[str, list[Json]] = defaultdict(list)

    def records(self) -> Iterator[Any]:
        return map(_shareable, records.records(self.matches, with_measures=True))

    def pages(self) -> Iterator[File]:
        yield from self._transcripts()
        by_name = {agent.name: agent for agent in self.agents.values()}
        agents = [by_name[row["agent"]] for row in self.result["ranking"]]
        agents += [Agent(results.PEOPLE, _PEOPLES_KEY)] * bool(self.people)
        for number, agent in enumerate(agents, start=1):
            own = sorted(self._listed[agent.key], key=lambda each: (each["stage"], each["deal"]))
            pairs = None if agent.key == _PEOPLES_KEY else display.pairs(self.result, agent.name)
            yield f"agents/{number}.html", self._page("agent", "../", agent=agent, matches=own, pairs=pairs)
        yield "index.html", self._page("index", "", agents=agents)

    def _transcripts(self) -> Iterator[File]:
        pks = dict(self.matches.values_list("uid", "pk"))
        for record in self.records():
            table, path = self.tables.get(pks[record["uid"]]), f"matches/{record['uid']}.html"
            lineup = table.lineup if table else ()
            names = {seat: self.agents[key].name for seat, key in enumerate(lineup) if key in self.agents}
            context = transcripts.of_record(record, names)
            about = {"title": context["game"].title, "stage": 0, "deal": 0}
            if table:
                about = {"title": self.suite.games[table.stage].title, "stage": table.stage, "deal": table.deal + 1}
            yield path, self._page("match", "../", **context, **about)
            for key in set(lineup) or [_PEOPLES_KEY]:
                self._listed[key].append({"path": path, "players": context["players"], **about})

    def _page(self, template: str, root: str, **context: Any) -> list[bytes]:
        return _rendered(f"site/{template}.html", result=self.result, root=root, **context)


def files(benchmark: Benchmark, result: Json, *, with_people: bool = False) -> Iterator[File]:
    """`with_people` adds the matches behind the row of people, under pseudonyms."""
    site = _Site(benchmark, result, with_people)
    agents = [{name: value for name, value in vars(each).items() if name != "is_here"} for each in site.agents.values()]
    yield from site.pages()
    for plot in PLOTS:
        yield f"plots/{plot}.svg", _rendered("plot.svg", result=result, kind=plot)
    yield "style.css", [Path(str(finders.find(f"css/{name}.css"))).read_bytes() for name in _STYLES]
    yield SUITE, [benchmark.suite.encode()]
    yield AGENTS, _json(agents)
    yield MATCHES, records.as_lines(site.records())
    yield RESULTS, _json(result)


def _shareable(record: Any) -> Any:
    """Without what may quote an address, such as a server's error, and without the coders' notes."""
    calls = (call | {"error": "", "raw_reply": ""} for call in record["calls"])
    moves = [move | {"reasoning": ""} if move["author"] == "bot" else move for move in record["moves"]]
    return record | {"calls": calls, "moves": moves, "labels": [], "codebooks": {}}


def _rendered(template: str, **context: Any) -> list[bytes]:
    return [render_to_string(f"benchmarks/{template}", context).lstrip().encode()]


def _json(value: Any) -> list[bytes]:
    return [json.dumps(value, ensure_ascii=False, indent=2).encode(), b"\n"]
