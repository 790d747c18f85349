"""One module per provider's SDK. Each has `request_body` and `send`."""

import asyncio
from importlib import import_module
from typing import Any, Protocol, cast

from games.agents.prompting.prompts import Prompt
from games.agents.providers.replies import Reply
from games.models import LanguageModel


class Provider(Protocol):
    def request_body(self, model: LanguageModel, prompt: Prompt) -> dict[str, Any]: ...

    async def send(self, model: LanguageModel, key: str, body: dict[str, Any]) -> Reply: ...


_loaded: dict[str, Provider] = {}


def load_provider(model: LanguageModel) -> Provider:
    if model.provider not in _loaded:
        _loaded[model.provider] = cast(Provider, import_module(f"{__name__}.{model.provider}_sdk"))
    return _loaded[model.provider]


async def provider_of(model: LanguageModel) -> Provider:
    # An SDK takes seconds to import, which must stall neither start-up nor the sockets.
    return _loaded.get(model.provider) or await asyncio.to_thread(load_provider, model)
