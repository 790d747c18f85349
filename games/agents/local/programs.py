"""Starts llama.cpp's server or Ollama's on a port of its own, for as long as a `with` block lasts."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2
from django.utils.text import slugify
from tqdm import tqdm

from games.agents.local import guardian, sources
from games.agents.local.sources import CannotStart, Source
from games.models import LanguageModel

HOW_TO_GET_ONE = (
    "--model needs llama.cpp or Ollama, and neither llama-server nor ollama is on your PATH.\n"
    "Install Ollama from https://ollama.com/download, or llama.cpp by `brew install llama.cpp` or from conda-forge."
)
_CONTEXT = "8192"
# Each gives way to the same variable in the environment.
_LLAMA_CPP_DEFAULTS = {"LLAMA_ARG_CTX_SIZE": _CONTEXT, "LLAMA_ARG_N_PARALLEL": "1", "LLAMA_ARG_CACHE_RAM": "2048"}
_OLLAMA_DEFAULTS = {"OLLAMA_CONTEXT_LENGTH": _CONTEXT, "OLLAMA_KEEP_ALIVE": "-1"}
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Served:
    server: str
    base_url: str
    model_id: str


def serving(source: Source, log: Path) -> AbstractContextManager[Served]:
    """Raises CannotStart, here or on entering."""
    llama_server, ollama = shutil.which("llama-server"), shutil.which("ollama")
    if llama_server and not source.is_ollamas:
        return _llama_cpp(llama_server, source, log)
    if ollama:
        return _ollama(ollama, source, log)
    if llama_server:
        raise CannotStart(
            f"There is no file “{source.title}”, and as a name it needs Ollama, which is not on your PATH.\n"
            "llama.cpp takes a .gguf file, or a Hugging Face repository as OWNER/NAME."
        )
    raise CannotStart(HOW_TO_GET_ONE)


@contextmanager
def _llama_cpp(program: str, source: Source, log: Path) -> Iterator[Served]:
    file, port, name = sources.file_of(source), _free_port(), slugify(source.title) or "model"
    command = [program, "--model", str(file), "--alias", name, "--host", "127.0.0.1", "--port", str(port)]
    with _running(command, _LLAMA_CPP_DEFAULTS | os.environ, f"http://127.0.0.1:{port}/health", log):
        yield Served(LanguageModel.Server.LLAMA_CPP, f"http://127.0.0.1:{port}/v1", name)


@contextmanager
def _ollama(program: str, source: Source, log: Path) -> Iterator[Served]:
    file, root = None if source.is_ollamas else sources.file_of(source), f"http://127.0.0.1:{_free_port()}"
    # Another Ollama may be running on the same folder, and this one must not clear its downloads away.
    env = _OLLAMA_DEFAULTS | os.environ | {"OLLAMA_HOST": root, "OLLAMA_NOPRUNE": "1"}
    with _running([program, "serve"], env, f"{root}/api/version", log):
        name = f"parley-{slugify(source.title)[:60]}".rstrip("-_") if file else source.title
        if file:
            _import(program, file, name, env)
        elif not httpx2.post(f"{root}/api/show", json={"model": name}, trust_env=False).is_success:
            _pull(root, name)
        yield Served(LanguageModel.Server.OLLAMA, f"{root}/v1", name)


def _import(program: str, file: Path, name: str, env: dict[str, str]) -> None:
    with TemporaryDirectory() as folder:
        recipe = Path(folder, "Modelfile")
        recipe.write_text(f'FROM "{file}"\n', "utf-8")
        done = subprocess.run([program, "create", name, "-f", recipe], env=env, capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode("utf-8", "replace").rpartition("Error:")[2].strip()
        raise CannotStart(f"Ollama could not import {file}: {said}")


def _pull(root: str, name: str) -> None:
    with (
        httpx2.stream("POST", f"{root}/api/pull", json={"model": name}, timeout=None, trust_env=False) as response,
        tqdm(desc=f"Downloading {name}", unit="B", unit_scale=True) as bar,
    ):
        layers = {}
        for step in map(json.loads, filter(None, response.iter_lines())):
            if "error" in step:
                raise CannotStart(f"Ollama could not download {name}: {step['error']}")
            if "total" in step:
                layers[step.get("digest")] = step.get("completed", 0), step["total"]
                done, bar.total = map(sum, zip(*layers.values(), strict=True))
                bar.update(done - bar.n)


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _running(command: list[str], env: dict[str, str], ready_url: str, log: Path) -> Iterator[None]:
    with log.open("wb") as output:
        # In a session of its own, so that Ctrl+C lets the site finish its calls before the model goes.
        process = subprocess.Popen(
            [sys.executable, "-I", guardian.__file__, *command],
            env=env,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    # Leaving this block closes the guardian's input, and waits for it.
    with process:
        while not _answers(ready_url):
            if process.poll() is not None:
                lines = log.read_text("utf-8", "replace").splitlines()
                said = next((line for line in lines if "error" in line.lower()), "".join(lines[-1:]))
                raise CannotStart(f"{Path(command[0]).name} stopped: {said}\nIts log is {log}.")
            time.sleep(_POLL_SECONDS)
        yield


def _answers(url: str) -> bool:
    with suppress(httpx2.HTTPError):
        return httpx2.get(url, trust_env=False).is_success
    return False
