import asyncio
import json
import time
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Max
from tqdm import tqdm

from games.agents import ledger
from games.agents.prompting.prompts import size
from games.agents.talk.reader import USUAL_REPLY_TOKENS
from games.management.base import DatabaseCommand, model_called
from games.models import LanguageModel
from games.models.agents import Usage
from games.play.errors import Refused
from games.research.claims import scoring
from games.research.coding.runs import Forecast
from games.rules import GAMES


class Command(DatabaseCommand):
    help = "Score a model as a reader of claims and promises, on built-in messages in several languages."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", metavar="MODEL", help="A model's name.")
        games = [slug for slug, game in GAMES.items() if game.talk]
        parser.add_argument("--game", type=str.lower, choices=games, help="Only this game's messages.")
        parser.add_argument(
            "--out", type=Path, metavar="FILE", help="Write each message and its readings as JSON Lines."
        )
        parser.add_argument("--estimate", action="store_true", help="Print the likely cost, and call nothing.")

    def handle(self, *args: Any, **given: Any) -> None:
        model = model_called(given["model"])
        games = [game for slug, game in GAMES.items() if game.talk and given["game"] in (None, slug)]
        cases = [case for game in games for case in scoring.cases_of(game)]
        sent = sum(size(f"{model.system_prompt}{case.passage.prompt_for(model)}") for case in cases)
        usage = Usage(sent, len(cases) * USUAL_REPLY_TOKENS)
        self.stdout.write(str(Forecast(len(cases), usage, model.cost_of(usage))))
        if given["estimate"]:
            return
        if given["out"]:
            # To fail before anything is paid for.
            _write(given["out"], [], "a")
        earlier, began = model.calls.aggregate(last=Max("pk"))["last"] or 0, time.monotonic()
        results, stop = _scored(model, cases, quiet=given["verbosity"] == 0)
        if results:
            self.print_table(scoring.as_table(results))
            seconds = (time.monotonic() - began) / len(results)
            spent = ledger.spent_so_far(model.calls.filter(pk__gt=earlier, match=None))
            self.stdout.write(f"The messages are model-labelled. {seconds:.1f} s each. Spent: {spent}.")
            if given["out"]:
                _write(given["out"], results, "w")
        if stop:
            raise stop


def _scored(
    model: LanguageModel, cases: list[scoring.Case], *, quiet: bool
) -> tuple[list[scoring.Result], CommandError | None]:
    """What was paid for is kept, whatever stopped the rest."""
    results: list[scoring.Result] = []
    stop = None
    with tqdm(total=len(cases), unit="message", disable=quiet) as bar:

        def keep(result: scoring.Result) -> None:
            results.append(result)
            bar.update()

        try:
            asyncio.run(scoring.score(model, cases, keep))
        except Refused as refusal:
            stop = CommandError(f"Stopped after {len(results)} of {len(cases)}. {model}: {refusal}")
        except KeyboardInterrupt:
            stop = CommandError(f"Interrupted after {len(results)} of {len(cases)}.", returncode=130)
    return sorted(results, key=lambda result: cases.index(result.case)), stop


def _write(path: Path, results: list[scoring.Result], mode: str) -> None:
    rows = (
        {
            "game": result.case.passage.game.slug,
            "language": result.case.language,
            "text": result.case.passage.words,
            "labels": list(map(asdict, result.case.labels)),
            "read": None if result.answer.value is None else list(map(asdict, result.answer.value)),
            "fault": result.answer.fault,
            "is_right": result.is_right,
        }
        for result in results
    )
    try:
        with path.open(mode, encoding="utf-8") as file:
            file.writelines(f"{json.dumps(row, ensure_ascii=False)}\n" for row in rows)
    except OSError as error:
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
