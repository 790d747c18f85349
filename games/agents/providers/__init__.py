"""One module per provider's SDK. Each has `request_body` and `send`."""

import asyncio
from importlib import import_module
from typing import Any, Protocol, cast

from games.agents.providers.replies import Reply
from games.models import LanguageModel


class Provider(Protocol):
    def request_body(self, model: LanguageModel, prompt: str) -> dict[str, Any]: ...

    async def send(self, model: LanguageModel, key: str, body: dict[str, Any]) -> Reply: ...


_loaded: dict[str, Provider] = {}


async def provider_of(model: LanguageModel) -> Provider:
    if model.provider not in _loaded:
        # An SDK takes seconds to import, which must stall neither start-up nor the sockets.
        module = await asyncio.to_thread(import_module, f"{__name__}.{model.provider}_sdk")
        _loaded[model.provider] = cast(Provider, module)
    return _loaded[model.provider]
