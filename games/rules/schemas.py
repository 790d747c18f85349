"""Builds JSON schemas. With no bounds given, they use only what every provider accepts."""

import json
from collections.abc import Iterable
from typing import Any

Schema = dict[str, Any]

NULL: Schema = {"type": "null"}
# A small model under a grammar would otherwise write on until its token limit, and lose the whole reply.
# llama.cpp drops the whole grammar, in silence, if a length is 2,000 or more.
LONGEST_THINKING = 400
LONGEST_MESSAGE = 1000


def text(longest: int | None = None) -> Schema:
    return {"type": "string"} if longest is None else {"type": "string", "maxLength": longest}


def whole(low: int | None = None, high: int | None = None) -> Schema:
    bounds = {"minimum": low, "maximum": high}
    return {"type": "integer"} | {name: bound for name, bound in bounds.items() if bound is not None}


def one_of(values: Iterable[str] | Iterable[int]) -> Schema:
    listed = list(values)
    return {"type": "string" if isinstance(listed[0], str) else "integer", "enum": listed}


def list_of(element: Schema, most: int | None = None) -> Schema:
    return {"type": "array", "items": element} | ({} if most is None else {"maxItems": most})


def either(*choices: Schema) -> Schema:
    return choices[0] if len(choices) == 1 else {"anyOf": list(choices)}


def record(fields: dict[str, Schema], optional: dict[str, Schema] | None = None) -> Schema:
    """A model writes the fields in this order."""
    properties = fields | {name: each for name, each in (optional or {}).items() if name not in fields}
    return {"type": "object", "properties": properties, "required": list(fields), "additionalProperties": False}


def compacted(schema: Schema) -> Schema:
    """The same schema, with each inner record and number written once, under a short name."""
    names: dict[str, str] = {}

    def shortened(part: Any, *, is_root: bool = False) -> Any:
        if isinstance(part, list):
            return list(map(shortened, part))
        if not isinstance(part, dict):
            return part
        part = {key: shortened(value) for key, value in part.items()}
        if is_root or part.get("type") not in ("object", "integer"):
            return part
        return {"$ref": f"#/$defs/{names.setdefault(json.dumps(part), f'd{len(names)}')}"}

    root: Schema = shortened(schema, is_root=True)
    return root | {"$defs": {name: json.loads(written) for written, name in names.items()}} if names else root
