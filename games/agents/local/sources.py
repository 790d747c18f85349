"""What `--model` names: a GGUF file, a repository on Hugging Face, or a model in Ollama's library."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import httpx2
import huggingface_hub as hub
from huggingface_hub.errors import GatedRepoError, HfHubHTTPError, LocalEntryNotFoundError

_HUB_NAME = re.compile(
    r"(?:(?:https?://)?(?:hf|huggingface)\.co/)?(?P<repo>\w[\w.-]*/\w[\w.-]*)/?(?::(?P<size>[\w.-]+))?"
)
_OLLAMA_NAME = re.compile(r"\w[\w.-]*(?::[\w.-]+)?")
_PART = re.compile(r"-(\d{5})-of-\d{5}(?=\.gguf\Z)")
# The usual balance of size and quality comes first.
_PREFERRED_SIZES = ("Q4_K_M", "Q4_0", "Q8_0")


class CannotStart(Exception):
    """The message is written for whoever typed the command."""


@dataclass(frozen=True)
class Source:
    # The same model always has the same one.
    key: str
    title: str
    file: Path | None = None
    repository: str = ""
    size: str = ""

    @property
    def is_ollamas(self) -> bool:
        return not (self.file or self.repository)


def named(typed: str, folder: Path) -> Source:
    """A relative path is meant from the folder."""
    path = folder / Path(typed).expanduser()
    if typed and (path.exists() or path.suffix.lower() == ".gguf" or typed.startswith((".", "/", "~"))):
        file = _checked(path)
        return Source(str(file.resolve()), _PART.sub("", file.name).removesuffix(file.suffix), file.resolve())
    if name := _HUB_NAME.fullmatch(typed):
        repository, size = name["repo"], (name["size"] or "").upper()
        title = re.sub(r"[-_.]gguf\Z", "", repository.partition("/")[2], flags=re.IGNORECASE)
        return Source(f"{repository}:{size}", f"{title} {size}".strip(), repository=repository, size=size)
    if _OLLAMA_NAME.fullmatch(typed):
        return Source(typed.lower().removesuffix(":latest"), typed.lower())
    raise CannotStart(
        "--model takes a .gguf file, a Hugging Face repository as OWNER/NAME, or the name of an Ollama model."
    )


def _checked(path: Path) -> Path:
    if path.is_dir():
        path = path / _chosen([each.name for each in path.iterdir()], "", str(path))
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise CannotStart(f"Cannot read {path}: {error.strerror}.") from error
    if start != b"GGUF":
        raise CannotStart(f"{path} is not a GGUF model. If you downloaded it, it may be a web page about the model.")
    return path


def _chosen(names: Sequence[str], size: str, where: str) -> str:
    """A model's file or, if it has several parts, the first."""
    files = [name for name in sorted(names) if name.lower().endswith(".gguf") and "mmproj" not in name.lower()]
    files = [name for name in files if not (part := _PART.search(name)) or int(part[1]) == 1]
    if not files:
        raise CannotStart(f"{where} holds no .gguf file. Look for a copy of the model whose name ends in -GGUF.")
    for wanted in [size] if size else _PREFERRED_SIZES:
        if fitting := [name for name in files if re.search(rf"(?:\A|[-_./]){re.escape(wanted)}[-./]", name, re.I)]:
            return fitting[0]
    if len(files) == 1 and not size:
        return files[0]
    raise CannotStart(f"Name one file of {where}, or its size after a colon. It has: {', '.join(files[:12])}.")


def file_of(source: Source) -> Path:
    """Downloads it if need be, with a progress bar, into Hugging Face's own cache. Once there, it needs no network."""
    if source.file:
        return source.file
    if kept := _downloaded(source):
        return kept
    try:
        names = hub.list_repo_files(source.repository)
        first = _chosen(names, source.size, source.repository)
        parts = sorted(name for name in names if _PART.sub("", name) == _PART.sub("", first))
        # The first part last, so that it is there only when the model is whole.
        paths = [hub.hf_hub_download(source.repository, name) for name in reversed(parts)]
    except GatedRepoError as error:
        raise CannotStart(
            f"{source.repository} is gated. Accept its terms on Hugging Face, and set HF_TOKEN."
        ) from error
    except HfHubHTTPError as error:
        status = error.response.status_code
        raise CannotStart(f"Hugging Face did not give {source.repository} ({status}). Check the name.") from error
    except (httpx2.HTTPError, OSError, ValueError) as error:
        raise CannotStart(f"Could not download {source.repository}: {error}") from error
    return Path(paths[-1])


def _downloaded(source: Source) -> Path | None:
    try:
        folder = Path(hub.snapshot_download(source.repository, local_files_only=True, allow_patterns=[]))
        names = [str(each.relative_to(folder)) for each in folder.rglob("*")]
        return folder / _chosen(names, source.size, source.repository)
    except (LocalEntryNotFoundError, CannotStart, ValueError):
        return None
