"""Has a model label many messages: with a codebook's codes, or with their claims and promises."""

import asyncio
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from statistics import fmean

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from games.agents.background_db import in_turn
from games.agents.health import LASTING_AFTER_TURNS, NEEDS_STAFF
from games.agents.ledger import Purpose
from games.agents.prompting.prompts import size
from games.agents.runner import Runner
from games.agents.talk.reader import USUAL_REPLY_TOKENS
from games.models import Coding, CodingRun, Match, Message, MessageReading, ModelCall
from games.models.agents import Usage
from games.play.errors import StaleTurn, surviving
from games.play.locking import exclusively
from games.research.claims import samples
from games.research.coding import jobs
from games.research.coding.jobs import Job
from games.rules import GAMES

Status = CodingRun.Status

MOST_AT_ONCE = 500
_IDLE_SECONDS = 2
_STOPS_THE_RUN = (*NEEDS_STAFF, ModelCall.Outcome.UNREACHABLE, ModelCall.Outcome.RATE_LIMITED)
_SERVERS_FAULTS = (ModelCall.Outcome.SERVER_ERROR, ModelCall.Outcome.BUSY, ModelCall.Outcome.TIMED_OUT)
# For each call at once. Runs take turns by the batch, and a batch waits for its slowest call.
_BATCH = 8
_PROMPTS_MEASURED, _RECENT_CALLS = 25, 200
_LOCK = "coding runs"


@dataclass(frozen=True)
class Forecast:
    messages: int
    usage: Usage
    # Without any saving from a cache. None if the model has no prices.
    cost: Decimal | None

    def __str__(self) -> str:
        tokens = f"about {self.usage.input:,} tokens in and {self.usage.output:,} out"
        cost = "The model has no prices." if self.cost is None else f"Likely cost: ${self.cost:,.2f}."
        return f"Messages to label: {self.messages:,}, at one call for each that has words, with {tokens}. {cost}"


@dataclass
class _Batch:
    run: CodingRun
    # Its callers share this.
    waiting: Iterator[Job]
    # Its last message.
    cursor: int
    unreadable: int = 0
    faults_in_a_row: int = 0
    is_whole: bool = True


def wanted(run: CodingRun, matches: QuerySet[Match]) -> QuerySet[Message]:
    talking = [slug for slug, game in GAMES.items() if game.talk or run.codebook]
    return samples.to_label(matches.filter(game__in=talking), run.codebook)


def unlabelled(run: CodingRun, matches: QuerySet[Match]) -> QuerySet[Message]:
    """So no message is paid for twice, whichever run it is in. The run need not be saved."""
    own: QuerySet[Coding] | QuerySet[MessageReading] = MessageReading.objects.filter(reader=run.model.name)
    if run.codebook:
        own = Coding.objects.filter(codebook=run.codebook, coder=run.model.name)
    return wanted(run, matches).filter(~Exists(own.filter(message=OuterRef("pk"), is_model_labelled=True)))


def forecast(run: CodingRun, matches: QuerySet[Match]) -> Forecast:
    """From the prompts of a few messages that are spread over all, and the model's latest replies to such prompts."""
    rows = list(unlabelled(run, matches).order_by("pk").values_list("match", "pk"))
    measured, _ = _jobs(run, rows[:: len(rows) // _PROMPTS_MEASURED + 1])
    sizes = [size(f"{run.model.system_prompt}{job.prompt}") if job.prompt else 0 for job in measured]
    past = run.model.calls.filter(
        outcome=ModelCall.Outcome.OK, player=None, match__isnull=False, usage_is_estimated=False
    )
    replies = list(past.order_by("-created_at").values_list("output_tokens", flat=True)[:_RECENT_CALLS])
    usage = Usage(*(round(len(rows) * fmean(each)) for each in (sizes or [0], replies or [USUAL_REPLY_TOKENS])))
    return Forecast(len(rows), usage, run.model.cost_of(usage))


def start(run: CodingRun, matches: QuerySet[Match]) -> CodingRun:
    """If the same model has had the same job before, that run is taken up again."""
    ids = set(matches.values_list("pk", flat=True))
    with exclusively(_LOCK):
        alike = CodingRun.objects.filter(
            model=run.model, codebook=run.codebook, benchmark=run.benchmark_id, matches=min(ids, default=0)
        )
        same = next((each for each in alike if set(each.matches.values_list("pk", flat=True)) == ids), None)
        if same is None:
            run.save()
            links = (CodingRun.matches.through(codingrun=run, match_id=pk) for pk in ids)
            CodingRun.matches.through.objects.bulk_create(links, 500)
            return run
        own = CodingRun.objects.filter(pk=same.pk)
        resume(own.exclude(status=Status.RUNNING))
        own.update(concurrency=run.concurrency, is_run_by_server=run.is_run_by_server)
        return own.get()


def stop(runs: QuerySet[CodingRun], reason: str) -> None:
    runs.filter(status=Status.RUNNING).update(status=Status.STOPPED, stop_reason=reason)


def resume(runs: QuerySet[CodingRun]) -> None:
    """On the server, and from the start, so that what could not be read is tried again."""
    runs.update(status=Status.RUNNING, stop_reason="", cursor=0, unreadable=0, is_run_by_server=True)


async def keep_coding(runner: Runner) -> None:
    while True:
        with surviving("Labelling messages"):
            if runner.plays and runner.worker_id and await code_next(runner.worker_id):
                continue
        await asyncio.sleep(_IDLE_SECONDS)


async def code_next(worker_id: int, only: int | None = None, on_each: Callable[[], object] = lambda: None) -> bool:
    """Labels a batch of the server's runs, or of `only` that one. Returns whether there was any to take."""
    batch = await in_turn(_next_batch)(worker_id, only)
    if batch is None:
        return False
    try:
        async with asyncio.TaskGroup() as callers:
            for _ in range(batch.run.concurrency):
                callers.create_task(_work_through(batch, worker_id, on_each))
    except BaseException:
        batch.is_whole = False
        raise
    finally:
        await in_turn(_close)(batch)
    return True


async def _work_through(batch: _Batch, worker_id: int, on_each: Callable[[], object]) -> None:
    running = CodingRun.objects.filter(pk=batch.run.pk, status=Status.RUNNING)
    for job in batch.waiting:
        if not (batch.is_whole and await in_turn(running.exists)()):
            batch.is_whole = False
            return
        try:
            answer = (
                await job.ask(Purpose(worker_id, job.match, read_for=batch.run.benchmark_id)) if job.prompt else None
            )
        except StaleTurn:
            # After a withdrawal in the meantime, the messages are read again.
            batch.is_whole = False
            return
        if answer:
            batch.faults_in_a_row = batch.faults_in_a_row + 1 if answer.call.outcome in _SERVERS_FAULTS else 0
        if answer and (answer.call.outcome in _STOPS_THE_RUN or batch.faults_in_a_row >= LASTING_AFTER_TURNS):
            batch.is_whole = False
            await in_turn(stop)(running, answer.fault)
            return
        if answer and answer.value is None:
            batch.unreadable += 1
        else:
            await in_turn(job.store)(answer.value if answer else None)
        on_each()


def _next_batch(worker_id: int, only: int | None) -> _Batch | None:
    """The newest run goes first, so that a player's one match does not wait for a study's thousands."""
    ours = CodingRun.objects.filter(Q(pk=only) if only else Q(is_run_by_server=True), status=Status.RUNNING)
    for run in ours.select_related("model", "codebook").order_by("-pk"):
        if not _claim(run, worker_id):
            continue
        waiting = unlabelled(run, run.matches.all()).filter(pk__gt=run.cursor).order_by("pk")
        if rows := list(waiting.values_list("match", "pk")[: _BATCH * run.concurrency]):
            found, failed = _jobs(run, rows)
            return _Batch(run, iter(found), rows[-1][1], failed)
        ours.filter(pk=run.pk, cursor=run.cursor).update(status=Status.FINISHED)
        CodingRun.objects.filter(pk=run.pk).update(claimed_by=None)
    return None


def _claim(run: CodingRun, worker_id: int) -> bool:
    """One process at a time for a model and a codebook, since two runs may share messages."""
    with exclusively(_LOCK):
        alike = CodingRun.objects.filter(model=run.model, codebook=run.codebook, claimed_by__isnull=False)
        is_taken = alike.exclude(claimed_by=worker_id).exists()
        return not is_taken and bool(CodingRun.objects.filter(pk=run.pk).update(claimed_by=worker_id))


def _jobs(run: CodingRun, rows: list[tuple[int, int]]) -> tuple[list[Job], int]:
    """Also how many of the messages could not be prepared."""
    found: list[Job] = []
    for match_id, own in groupby(sorted(rows), key=lambda row: row[0]):
        with surviving(f"Preparing the messages of match {match_id}"):
            found += jobs.of_messages(run, match_id, [pk for _, pk in own])
    return found, len(rows) - len(found)


def _close(batch: _Batch) -> None:
    own = CodingRun.objects.filter(pk=batch.run.pk)
    if batch.is_whole:
        # Unless it was sent back to the start meanwhile.
        own.filter(cursor=batch.run.cursor).update(cursor=batch.cursor, unreadable=F("unreadable") + batch.unreadable)
    own.update(claimed_by=None)
