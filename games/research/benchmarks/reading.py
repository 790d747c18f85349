"""Has a benchmark's reader read its matches, once they are played."""

from games.models import Benchmark, CodingRun, Tournament
from games.play.errors import surviving
from games.research.benchmarks import results
from games.research.coding import runs


def run_for(benchmark: Benchmark, *, in_server: bool) -> CodingRun:
    """Not yet saved. Its calls count toward the benchmark's cap."""
    assert benchmark.reader
    concurrency = min(benchmark.reader.concurrency, runs.MOST_AT_ONCE)
    return CodingRun(model=benchmark.reader, benchmark=benchmark, concurrency=concurrency, is_run_by_server=in_server)


def start_due() -> None:
    """For those that the server has played."""
    due = Benchmark.objects.filter(
        status=Tournament.Status.FINISHED, is_run_by_server=True, reader__isnull=False, readings=None
    )
    for benchmark in due:
        with surviving(f"Starting to read {benchmark}"):
            runs.start(run_for(benchmark, in_server=True), results.matches_of(benchmark))
