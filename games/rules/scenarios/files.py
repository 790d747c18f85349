"""A scenario as a file, and the ones that come with Parley."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from games.rules.scenarios.checking import Scenario

LARGEST_FILE = 500_000


@cache
def _ready() -> dict[str, str]:
    return {path.stem: path.read_text("utf-8") for path in sorted(Path(__file__).with_name("ready").glob("*.json"))}


def ready() -> dict[str, Scenario]:
    """By name. Results rest on them, so a changed one must get a new name."""
    return {name: json.loads(text) for name, text in _ready().items()}


def as_text(scenario: Scenario) -> str:
    """With a line for each field, and a role's numbers side by side."""

    def lines(fields: dict[str, Any], indent: str) -> str:
        return ",\n".join(f'{indent}"{name}": {json.dumps(each, ensure_ascii=False)}' for name, each in fields.items())

    own: Scenario = {name: scenario[name] for name in ("title", "story", "goods") if name in scenario}
    roles = ",\n".join(f"    {{\n{lines(role, '      ')}\n    }}" for role in scenario["roles"])
    return f'{{\n{lines(own, "  ")},\n  "roles": [\n{roles}\n  ]\n}}\n'


def read(content: str | bytes) -> Any:
    """Unchecked. Raises ValueError, with the cause."""
    if len(content) > LARGEST_FILE:
        raise ValueError("That is too large to be a scenario.")
    try:
        return json.loads(content.removeprefix("\ufeff") if isinstance(content, str) else content, strict=False)
    except UnicodeDecodeError:
        raise ValueError("That is not text in UTF-8. Save it in that encoding.") from None
    except json.JSONDecodeError as error:
        raise ValueError(f"That is not valid JSON: {error.msg}, in line {error.lineno}.") from None
    except (RecursionError, ValueError):
        raise ValueError("That is not valid JSON.") from None
