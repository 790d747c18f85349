"""Makes a streamed response wait for its reader. daphne alone would buffer a slow download whole."""

import asyncio
from typing import Any


class _Valve:
    """A Twisted push producer."""

    def __init__(self) -> None:
        self.is_open = asyncio.Event()
        self.is_open.set()

    def pauseProducing(self) -> None:  # noqa: N802
        self.is_open.clear()

    def resumeProducing(self) -> None:  # noqa: N802
        self.is_open.set()

    stopProducing = resumeProducing  # noqa: N815


def with_backpressure(pages: Any) -> Any:
    async def application(scope: Any, receive: Any, send: Any) -> None:
        # daphne's `send` is a partial over Twisted's request. Other servers need no help.
        request: Any = getattr(send, "args", [None])[0]
        valve: _Valve | None = None

        async def send_when_read(message: dict[str, Any]) -> None:
            nonlocal valve
            is_connected = getattr(request, "channel", None) is not None
            if message.get("more_body"):
                if valve is None and is_connected:
                    request.registerProducer(valve := _Valve(), True)
                if valve:
                    await valve.is_open.wait()
            elif valve and is_connected:
                request.unregisterProducer()
            await send(message)

        await pages(scope, receive, send_when_read)

    return application
