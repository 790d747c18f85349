"""Where a request goes, and how it carries the key."""

from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import httpx2

from games.models import LanguageModel


class LeftItsAddress(Exception):
    pass


def split(base_url: str) -> tuple[str, dict[str, str]]:
    """The address, and the parameters that every request to it carries."""
    address, _, query = base_url.partition("?")
    return address.rstrip("/"), dict(parse_qsl(query))


def key_headers(model: LanguageModel, key: str) -> dict[str, str]:
    """Those that some servers want beside a bearer token, or in its place."""
    if not key:
        return {}
    if model.provider == LanguageModel.Provider.ANTHROPIC:
        return {} if urlsplit(model.base_url).hostname == "api.anthropic.com" else {"x-api-key": key}
    return {"api-key": key} if model.server == LanguageModel.Server.AZURE or "?" in model.base_url else {}


def kept_to(base_url: str) -> dict[str, Any]:
    """An HTTP client's hooks. A redirect must not take a prompt or a key where no administrator chose to send it."""
    return {"request": [partial(_check, httpx2.URL(base_url))]}


async def _check(chosen: httpx2.URL, request: httpx2.Request) -> None:
    url = request.url
    is_upgrade = (chosen.scheme, url.scheme, url.port) == ("http", "https", None)
    if url.host != chosen.host or not (is_upgrade or (url.scheme, url.port) == (chosen.scheme, chosen.port)):
        raise LeftItsAddress(f"The server redirects to {url.scheme}://{url.netloc.decode()}, which is another address.")
