"""Asks a model for a value: by schema where its server enforces one, and otherwise by reading its reply tolerantly."""

import ast
import json
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from typing import Any, Generic, TypeVar

from games.agents.asking import ask
from games.agents.ledger import Purpose
from games.agents.prompting.prompts import Prompt
from games.models import LanguageModel, ModelCall
from games.rules.core import Replies
from games.rules.reader.replies import parted
from games.rules.text import clean

Value = TypeVar("Value")
Fields = dict[str, Any]

_TRIES = 2
_OPENING = re.compile(r"[{\[]")
_BRACKET_OR_STRING = re.compile(r"""[{}\[\]]|"(?>(?:[^"\\]|\\.)*)"|'(?>(?:[^'\\\n]|\\.)*)'""", re.DOTALL)
_CONSTANT_OR_STRING = re.compile(rf"\b(true|false|null)\b|{_BRACKET_OR_STRING.pattern}", re.DOTALL)
_IN_PYTHON = {"true": "True", "false": "False", "null": "None"}
# Each may be read to the end of the reply.
_MOST_OPENINGS = 200


@dataclass(frozen=True)
class Answer(Generic[Value]):
    # None if there is a fault.
    value: Value | None
    call: ModelCall
    fault: str = ""


async def ask_for(
    model: LanguageModel,
    prompt: Prompt,
    key: str,
    read: Callable[[Fields], Value],
    purpose: Purpose,
    deadline: datetime | None = None,
) -> Answer[Value]:
    """`read` gets the reply's object that has `key`."""
    return await ask_until_read(model, prompt, lambda reply: read(fields_in(reply, key)), purpose, deadline)


async def ask_until_read(
    model: LanguageModel,
    prompt: Prompt,
    read: Callable[[str], Value],
    purpose: Purpose,
    deadline: datetime | None = None,
    tries: int = _TRIES,
) -> Answer[Value]:
    """If `read` raises ValueError, the model is told why and asked again.

    With a deadline somebody is waiting, so a server's fault is not retried.
    """
    prompt = prompt if model.reply_mode == Replies.SCHEMA else replace(prompt, schema=None)
    for _ in range(tries):
        call = await ask(model, prompt, purpose, deadline, retries=deadline is None)
        if call.outcome != ModelCall.Outcome.OK:
            return Answer(None, call, call.fault)
        try:
            return Answer(read(call.text), call)
        except ValueError as error:
            fault = " ".join(clean(str(error)).split())
        prompt = replace(prompt, tail=f"[GAME] Your last reply could not be used. {fault}\n{prompt.tail}")
    return Answer(None, call, fault)


def fields_in(reply: str, key: str) -> Fields:
    """Of several objects the last, since models write drafts first. A bare value stands for the key's."""
    # A tag inside the JSON is only a word.
    text = reply.strip() if reply.lstrip().startswith("{") else parted(reply).said
    values = list(_values_in(text))
    for value in reversed(values):
        if isinstance(value, dict) and key in (fields := {str(name).lower(): each for name, each in value.items()}):
            return fields
    if not re.search(rf"(?i){key}\W?\s*:\s*[\[{{].*[{{\[]", text) and (bare := [each for each in values if each != {}]):
        return {key: bare[-1]}
    raise ValueError(f'It must be one JSON object with "{key}".')


def _values_in(text: str) -> Iterator[Any]:
    """Each outermost object or list. Quotes may be single, and commas may trail."""
    position = 0
    for opening in islice(_OPENING.finditer(text), _MOST_OPENINGS):
        if opening.start() >= position and (end := _end_of(text, opening.start())):
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                yield _parsed(text[opening.start() : end])
                position = end


def _end_of(text: str, start: int) -> int | None:
    depth = 0
    for token in _BRACKET_OR_STRING.finditer(text, start):
        depth += (token[0] in "{[") - (token[0] in "}]")
        if not depth:
            return token.end()
    return None


def _parsed(written: str) -> Any:
    with suppress(ValueError):
        return json.loads(written, strict=False)
    with warnings.catch_warnings(action="ignore"):
        return ast.literal_eval(_CONSTANT_OR_STRING.sub(lambda each: _IN_PYTHON.get(each[1], each[0]), written))
