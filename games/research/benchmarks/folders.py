"""Writes a result to a folder or a zip, and reads another lab's folder back."""

import json
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from games.agents.benchmarks.roster import Agent
from games.research.archive.csv_zip import Outbox
from games.research.archive.schema import AgentRecord
from games.research.archive.text_files import read_text
from games.research.benchmarks import results, site
from games.research.benchmarks.site import File
from games.rules.text import is_storable

_LARGEST_JSON = 100_000_000


class _Heading(TypedDict):
    format: Literal["parley-benchmark"]
    version: Literal[1]
    deals: Annotated[int, Field(ge=1, lt=2**31)]
    matches: int


class _Described(AgentRecord):
    name: Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
    prompt: str


@dataclass(frozen=True)
class Shared:
    suite: str
    deals: int
    agents: list[Agent]
    matches: Path
    # How many of them its table rests on.
    counted: int


def read(folder: Path) -> Shared:
    """Raises ValueError, naming the file and the cause."""
    folder = folder.parent if folder.is_file() and any(map(folder.match, site.OWN_FILES)) else folder
    if not (folder / site.RESULTS).is_file():
        raise ValueError(f"{folder} is not a benchmark's folder: it has no {site.RESULTS}. If it is a zip, unpack it.")
    heading, agents = _json(folder / site.RESULTS, _Heading), _json(folder / site.AGENTS, list[_Described])
    suite = read_text(folder / site.SUITE, "suite")
    return Shared(
        suite, heading["deals"], [Agent(**each) for each in agents], folder / site.MATCHES, heading["matches"]
    )


def _json(path: Path, shape: Any) -> Any:
    try:
        data = json.loads(read_text(path, "result", _LARGEST_JSON))
        written = json.dumps(data, ensure_ascii=False)
        if not is_storable(written) or "\\u0000" in written:
            raise ValueError(f"{path} holds a NUL or a lone surrogate, which no result does.")
        return TypeAdapter(shape).validate_python(data)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not JSON: {error}.") from None
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"In {path}, at {'.'.join(map(str, first['loc'])) or 'the top'}: {first['msg']}.") from None


def check_room(folder: Path) -> None:
    """Raises ValueError unless a result can be written there, and would replace nothing but an earlier result."""
    try:
        if (own := _own_files(folder)) and not _holds_a_result(folder):
            raise ValueError(f"{own[0]} is not part of a benchmark's result, and would be lost. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryDirectory(dir=folder).cleanup()
    except OSError as error:
        raise ValueError(f"Cannot write to the folder {folder}: {error.strerror}.") from None


def _own_files(folder: Path) -> list[Path]:
    return [path for pattern in site.OWN_FILES for path in sorted(folder.glob(pattern))]


def _holds_a_result(folder: Path) -> bool:
    path = folder / site.RESULTS
    return path.is_file() and results.FORMAT.encode() in path.read_bytes()


def write(folder: Path, files: Iterable[File]) -> None:
    """All is made before anything is replaced, so that a failure leaves an earlier result whole. Raises OSError."""
    with TemporaryDirectory(prefix=".draft-", dir=folder) as draft:
        names = []
        for name, pieces in files:
            names.append(name)
            Path(draft, name).parent.mkdir(exist_ok=True)
            with Path(draft, name).open("wb") as file:
                file.writelines(pieces)
        for stale in set(_own_files(folder)) - {folder / name for name in names}:
            stale.unlink()
        # The results first, since they mark the folder as a benchmark's.
        for name in reversed(names):
            (folder / name).parent.mkdir(exist_ok=True)
            shutil.move(Path(draft, name), folder / name)


def zipped(files: Iterable[File]) -> Iterator[bytes]:
    outbox = Outbox()
    with ZipFile(outbox, "w", ZIP_DEFLATED) as archive:
        for name, pieces in files:
            with archive.open(name, "w", force_zip64=True) as file:
                for piece in pieces:
                    file.write(piece)
                    yield outbox.take()
    yield outbox.take()
