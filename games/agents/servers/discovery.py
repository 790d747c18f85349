"""Asks a server which models it has, and what it tells of them. It asks only the host of the model's own address."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import httpx2

from games.agents.asking import key_of, key_problem
from games.agents.providers import connection
from games.agents.providers.failures import failure
from games.models import LanguageModel
from games.rules.text import clean

Server = LanguageModel.Server

_WAIT_SECONDS = 10
_SERVER_OF_OWNER = {"llamacpp": Server.LLAMA_CPP, "vllm": Server.VLLM}
_CONTEXT_FIELDS = ("max_model_len", "context_length", "max_input_tokens")
_SMALLEST_CONTEXT, _LARGEST_COUNT = 1024, 10**9
# Ollama's own defaults. Through OpenAI's protocol it takes 1 for either, unless it is sent.
OLLAMA_SAMPLING = {"temperature": 0.8, "top_p": 0.9}


class NoList(Exception):
    """The message says why, for an administrator."""


@dataclass(frozen=True)
class Offer:
    """One of a server's models. None is what the server does not tell."""

    model_id: str
    context_tokens: int | None = None
    concurrency: int | None = None


@dataclass(frozen=True)
class Listing:
    server: str
    offers: list[Offer]

    def offer(self, model_id: str) -> Offer:
        alike = (each for each in self.offers if each.model_id in (model_id, f"{model_id}:latest"))
        # llama.cpp answers with its one model, whatever name is asked for.
        only = self.offers[0] if self.server == Server.LLAMA_CPP and len(self.offers) == 1 else Offer(model_id)
        return next(alike, only)


def listing(model: LanguageModel) -> Listing:
    """For a model that need not be saved, or have an ID yet. Raises NoList."""
    if problem := key_problem(model):
        raise NoList(problem)
    is_anthropic = model.provider == LanguageModel.Provider.ANTHROPIC
    address = (
        _root(model) + "/v1/models?limit=1000" if is_anthropic else connection.split(model.base_url)[0] + "/models"
    )
    answer = _fetch(model, address)
    if not (isinstance(answer, dict) and "data" in answer):
        raise NoList("The server's answer is not a list of models. Check the address.")
    entries = [each for each in _rows(answer, "data") if isinstance(each.get("id"), str)]
    server = _recognised(model, entries) if model.server == Server.OTHER else model.server
    offers = {
        (name := clean(each["id"])): Offer(name, _context(next(filter(None, map(each.get, _CONTEXT_FIELDS)), None)))
        for each in entries
    }
    if server in _IN_DETAIL:
        with suppress(NoList):
            offers = _IN_DETAIL[server](model, offers)
    return Listing(server, sorted(offers.values(), key=lambda offer: offer.model_id))


def ollama_sampling(model: LanguageModel) -> dict[str, float]:
    """What Ollama itself would use for this model."""
    try:
        shown = _fetch(model, f"{_root(model)}/api/show", {"model": model.model_id})
    except NoList:
        shown = {}
    own = dict(re.findall(r"^(\w+) +([01](?:\.\d+)?)$", str(_part(shown, "parameters")), re.MULTILINE))
    return {name: float(own.get(name, usual)) for name, usual in OLLAMA_SAMPLING.items()}


def _recognised(model: LanguageModel, entries: list[dict[str, Any]]) -> str:
    owners = {str(each.get("owned_by")) for each in entries}
    if named := owners & _SERVER_OF_OWNER.keys():
        return _SERVER_OF_OWNER[named.pop()]
    if "organization_owner" in owners:
        return Server.LM_STUDIO
    with suppress(NoList):
        # Ollama gives a model's publisher as its owner, so it is known by an address of its own.
        if entries and "models" in _fetch(model, f"{_root(model)}/api/ps"):
            return Server.OLLAMA
    return Server.OTHER


def _of_llama_cpp(model: LanguageModel, offers: dict[str, Offer]) -> dict[str, Offer]:
    props = _fetch(model, f"{_root(model)}/props")
    context = _context(_part(_part(props, "default_generation_settings"), "n_ctx"))
    return {name: Offer(name, context, _count(_part(props, "total_slots"))) for name in offers}


def _of_ollama(model: LanguageModel, offers: dict[str, Offer]) -> dict[str, Offer]:
    """It tells the context only of a model that is loaded."""
    loaded = {str(each.get("name")): each for each in _rows(_fetch(model, f"{_root(model)}/api/ps"), "models")}
    return {name: Offer(name, _context(loaded.get(name, {}).get("context_length"))) for name in offers}


def _of_lm_studio(model: LanguageModel, offers: dict[str, Offer]) -> dict[str, Offer]:
    for each in _rows(_fetch(model, f"{_root(model)}/api/v1/models"), "models"):
        if each.get("type") == "embedding":
            offers.pop(str(each.get("key")), None)
        for instance in _rows(each, "loaded_instances"):
            name, config = clean(str(instance.get("id"))), instance.get("config")
            offers[name] = Offer(name, _context(_part(config, "context_length")), _count(_part(config, "parallel")))
    return offers


def _of_gemini(model: LanguageModel, offers: dict[str, Offer]) -> dict[str, Offer]:
    address = connection.split(model.base_url)[0].removesuffix("/openai") + "/models?pageSize=1000"
    for each in _rows(_fetch(model, address, headers={"x-goog-api-key": key_of(model)}), "models"):
        if (name := str(each.get("name"))) in offers:
            offers[name] = replace(offers[name], context_tokens=_context(each.get("inputTokenLimit")))
    return {name: replace(offer, model_id=name.removeprefix("models/")) for name, offer in offers.items()}


_IN_DETAIL: dict[str, Callable[[LanguageModel, dict[str, Offer]], dict[str, Offer]]] = {
    Server.LLAMA_CPP: _of_llama_cpp,
    Server.OLLAMA: _of_ollama,
    Server.LM_STUDIO: _of_lm_studio,
    Server.GEMINI: _of_gemini,
}


def _root(model: LanguageModel) -> str:
    return connection.split(model.base_url)[0].removesuffix("/v1")


def _fetch(model: LanguageModel, address: str, body: Any = None, headers: dict[str, str] | None = None) -> Any:
    """Follows no redirect."""
    key = key_of(model)
    if headers is None:
        headers = {"anthropic-version": "2023-06-01"} if model.provider == LanguageModel.Provider.ANTHROPIC else {}
        headers |= ({"Authorization": f"Bearer {key}"} if key else {}) | connection.key_headers(model, key)
    try:
        url = httpx2.URL(address).copy_merge_params(connection.split(model.base_url)[1])
        response = httpx2.request("POST" if body else "GET", url, json=body, headers=headers, timeout=_WAIT_SECONDS)
    except (httpx2.HTTPError, httpx2.InvalidURL, UnicodeError) as error:
        raise NoList(f"The server could not be reached ({error}). Check the address, and that it runs.") from error
    if not response.is_success:
        said = response.text.replace(key, "[key]") if key else response.text
        said = "a web page" if said.lstrip().startswith("<") else said
        hint = ". Its address usually ends in /v1." if response.status_code == 404 and "/v1" not in address else ""
        raise NoList(f"The server gave no list. {clean(failure(response.status_code, said, {}).error)[:300]}{hint}")
    try:
        answer = response.json()
    except ValueError:
        answer = None
    return answer if isinstance(answer, dict) else {}


def _part(value: Any, name: str) -> Any:
    return value.get(name) if isinstance(value, dict) else None


def _rows(value: Any, name: str) -> list[dict[str, Any]]:
    rows = _part(value, name)
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []


def _count(value: Any, least: int = 1) -> int | None:
    return value if type(value) is int and least <= value <= _LARGEST_COUNT else None


def _context(value: Any) -> int | None:
    return _count(value, _SMALLEST_CONTEXT)
