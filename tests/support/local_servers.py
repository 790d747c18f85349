"""The real SmolLM2-135M, on the program that a test chooses."""

import shutil
from pathlib import Path

from games.agents.local import programs, sources
from tests.support.real_models import smollm2


def served_by(program, folder, monkeypatch):
    source = sources.named(str(smollm2("135M")), folder)
    monkeypatch.setenv("PATH", str(Path(shutil.which(program)).parent))
    monkeypatch.setenv("HOME", str(folder))
    return programs.serving(source, folder / "log")
