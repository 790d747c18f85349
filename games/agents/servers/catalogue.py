"""The providers that Parley knows by name."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from games.models import LanguageModel

Server = LanguageModel.Server


@dataclass(frozen=True)
class Entry:
    # Its usual address. A word in capitals is for the administrator to fill in.
    base_url: str
    key_env: str = ""
    hint: str = ""
    # How its hosts' names end.
    hosts: tuple[str, ...] = ()


ENTRIES = {
    Server.OPENAI: Entry("https://api.openai.com/v1", "OPENAI_API_KEY", hosts=("api.openai.com",)),
    Server.ANTHROPIC: Entry("https://api.anthropic.com", "ANTHROPIC_API_KEY", hosts=("api.anthropic.com",)),
    Server.GEMINI: Entry(
        "https://generativelanguage.googleapis.com/v1beta/openai",
        "GEMINI_API_KEY",
        hosts=("generativelanguage.googleapis.com",),
    ),
    Server.AZURE: Entry(
        "https://RESOURCE.openai.azure.com/openai/v1",
        "AZURE_OPENAI_API_KEY",
        "Put your resource's name for RESOURCE. For Claude, use https://RESOURCE.services.ai.azure.com/anthropic. "
        "A gateway's address may end in ?api-version=…",
        hosts=("azure.com", "azure-api.net"),
    ),
    Server.BEDROCK: Entry(
        "https://bedrock-mantle.REGION.api.aws/v1",
        "AWS_BEARER_TOKEN_BEDROCK",
        "Put your region, such as us-east-1, for REGION. For Claude, end it in /anthropic in place of /v1.",
        hosts=("api.aws",),
    ),
    Server.OPENROUTER: Entry("https://openrouter.ai/api/v1", "OPENROUTER_API_KEY", hosts=("openrouter.ai",)),
    Server.OLLAMA: Entry("http://localhost:11434/v1", hint="Ollama must be running, with a model pulled."),
    Server.LLAMA_CPP: Entry("http://localhost:8080/v1", hint="Where llama-server listens."),
    Server.LM_STUDIO: Entry("http://localhost:1234/v1", hint="Start its server, and load the model."),
    Server.VLLM: Entry("http://localhost:8000/v1", hint="Parley uses port 8000 too, so one of them must move."),
    Server.OTHER: Entry("", hint="Any server that speaks OpenAI's protocol. Its address usually ends in /v1."),
}
_BLANKS = ("RESOURCE", "REGION")
_OLLAMA_PORT = 11434


def blank_in(base_url: str) -> str:
    """The word of a usual address that is still to be filled in, if any."""
    return next((word for word in _BLANKS if word in urlsplit(base_url).netloc.split(".")), "")


def server_at(base_url: str) -> Server:
    """As far as the address alone tells."""
    parts = urlsplit(base_url)
    host = f".{parts.hostname}"
    named = (server for server, entry in ENTRIES.items() if host.endswith(tuple(f".{end}" for end in entry.hosts)))
    return next(named, Server.OLLAMA if parts.port == _OLLAMA_PORT else Server.OTHER)


def protocol_of(server: str, base_url: str) -> str:
    """Azure and Bedrock serve Claude at a path of its own."""
    is_claudes = server in (Server.AZURE, Server.BEDROCK) and "anthropic" in urlsplit(base_url).path.split("/")
    is_anthropic = is_claudes or server == Server.ANTHROPIC
    return LanguageModel.Provider.ANTHROPIC if is_anthropic else LanguageModel.Provider.OPENAI


def is_nearby(base_url: str) -> bool:
    """On this machine, or on its own network."""
    host = urlsplit(base_url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_private
    except ValueError:
        return "." not in host or host.endswith((".local", ".localhost", ".internal"))
