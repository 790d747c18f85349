"""Reads the TOML files that hold what bots say, and the numbers that they play by."""

import tomllib
from pathlib import Path
from typing import Any

# A bot draws from these by its seed, so their order is part of its play.
Lines = tuple[str, ...]


def read(beside: str, name: str) -> dict[str, Any]:
    """The file of this name beside a module's `__file__`, with its arrays as tuples."""
    path = Path(beside).with_name(name)
    try:
        tables = tomllib.loads(path.read_text("utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{path} is not valid TOML: {error}") from error
    return {key: _with_tuples(value) for key, value in tables.items()}


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(each) for key, each in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
