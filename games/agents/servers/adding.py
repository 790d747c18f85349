"""Fills in a new model's settings, from what its server tells and from the table of prices."""

import re
from contextlib import suppress

from games.agents import prices
from games.agents.servers import catalogue, discovery
from games.agents.servers.discovery import NoList, Offer
from games.models import LanguageModel

Server = LanguageModel.Server

_LONGEST_NAME = 60
_OLLAMA_CONTEXT = 4096
_SMALLEST_CONTEXT = (
    f"The context size is taken to be Ollama's smallest default, {_OLLAMA_CONTEXT:,} tokens. To keep long matches "
    "whole, start Ollama with a larger OLLAMA_CONTEXT_LENGTH, and set that size in the admin."
)


def name_from(title: str) -> str:
    """A name that a model may have, from its ID or the name of its file."""
    last = title.rpartition("/")[2].removesuffix(".gguf")
    name = " ".join(re.sub(r"[^\w.:+ -]", " ", last).split()).lstrip(".:+ -")[:_LONGEST_NAME].strip()
    return f"Model {name}".strip() if re.fullmatch(r"(?i)|me|invite|bot:.*", name) else name


def fill_in(model: LanguageModel, *, asks_the_server: bool = True) -> list[str]:
    """Leaves alone what was given. Returns what it assumed, in words."""
    if model.server == Server.OTHER:
        model.server = catalogue.server_at(model.base_url)
    offer = Offer(model.model_id)
    if asks_the_server:
        with suppress(NoList):
            listing = discovery.listing(model)
            model.server, offer = listing.server, listing.offer(model.model_id)
    assumed = _take(model, offer)
    if model.server == Server.OLLAMA:
        assumed += _for_ollama(model, asks_the_server)
    return assumed + _price(model)


def recognise(model: LanguageModel) -> None:
    """For a saved model that was filled in by hand, and is about to have its way of replying settled."""
    if model.server == Server.OTHER and model.replies == LanguageModel.Replies.AUTO:
        with suppress(NoList):
            model.server = discovery.listing(model).server
            model.save(update_fields=["server"])


def ask_again(model: LanguageModel, assumed: list[str]) -> list[str]:
    """Some servers tell a model's context size only once a test call has loaded it. Returns what is assumed now."""
    is_unknown = _SMALLEST_CONTEXT in assumed or (model.server == Server.LM_STUDIO and model.context_tokens is None)
    offer = None
    with suppress(NoList):
        offer = discovery.listing(model).offer(model.model_id) if is_unknown else None
    if not (offer and offer.context_tokens):
        return assumed
    model.context_tokens = None
    told = _take(model, offer)
    model.save(update_fields=["context_tokens", "concurrency"])
    return [*(line for line in assumed if line != _SMALLEST_CONTEXT), *told]


def _take(model: LanguageModel, offer: Offer) -> list[str]:
    told = []
    if offer.context_tokens and model.context_tokens is None:
        model.context_tokens = offer.context_tokens
        told.append(f"Its server gives its context size as {offer.context_tokens:,} tokens.")
    if offer.concurrency:
        model.concurrency = offer.concurrency
        told.append(f"Calls that its server takes at once: {offer.concurrency}.")
    return told


def _for_ollama(model: LanguageModel, asks_the_server: bool) -> list[str]:
    model.concurrency = 1
    sampling = discovery.ollama_sampling(model) if asks_the_server else discovery.OLLAMA_SAMPLING
    for name, value in sampling.items():
        if getattr(model, name) is None:
            setattr(model, name, value)
    assumed = [f"Ollama gets one call at a time, at a temperature of {model.temperature:g}."]
    if model.context_tokens is None:
        model.context_tokens = _OLLAMA_CONTEXT
        assumed.append(_SMALLEST_CONTEXT)
    return assumed


def _price(model: LanguageModel) -> list[str]:
    # A gateway nearby that bills for a hosted model would ask for a key.
    is_free = model.is_local or (catalogue.is_nearby(model.base_url) and not model.key_env)
    if is_free or model.input_price is not None or model.output_price is not None:
        return []
    listing = prices.listed(model.model_id, model.base_url)
    if listing is None:
        return []
    for field, price in listing.prices.items():
        if getattr(model, field) is None:
            setattr(model, field, price)
    return [f"The prices are those of {listing.source} in the genai-prices table. Check them."]


def lacks_a_cap(model: LanguageModel) -> bool:
    """Whether it seems to be paid for, with nothing to limit its bill."""
    is_paid = bool(model.input_price or model.output_price) if model.has_prices else bool(model.key_env)
    return is_paid and not model.is_local and model.daily_cap_dollars is None and model.daily_cap_tokens is None
