"""Refuses a request's body at the limit. daphne alone would take it in whole before Django could object."""

import json
from typing import Any

from daphne import http_protocol
from django.conf import settings
from django.template.loader import render_to_string

# Closing on unread input resets the connection, and a client that is still sending would lose the answer.
DISCARD_SECONDS = 30


class _LimitedRequest(http_protocol.WebRequest):  # type: ignore[misc]
    _received = 0
    _hang_up: Any = None

    def gotLength(self, length: int | None) -> None:  # noqa: N802
        if length is not None and length > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            self._refuse()
        else:
            super().gotLength(length)

    def handleContentChunk(self, data: bytes) -> None:  # noqa: N802
        if self._hang_up:
            return
        self._received += len(data)
        if self._received > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            self.content.close()
            self._refuse()
        else:
            super().handleContentChunk(data)

    def requestReceived(self, command: bytes, path: bytes, version: bytes) -> None:  # noqa: N802
        # The read that crossed the limit may also hold the body's end.
        if not self._hang_up:
            super().requestReceived(command, path, version)

    def connectionLost(self, reason: Any) -> None:  # noqa: N802
        if self._hang_up and self._hang_up.active():
            self._hang_up.cancel()
        super().connectionLost(reason)

    def _refuse(self) -> None:
        channel, transport = self.channel, self.channel.transport
        channel.dataReceived = lambda data: None
        self._hang_up = channel.callLater(DISCARD_SECONDS, transport.abortConnection)
        # Twisted would otherwise invite the body with "100 Continue".
        self.requestHeaders.removeHeader(b"Expect")
        # Until the body is complete, only the channel knows the request line.
        transport.write(_refusal(channel._command, channel._path))
        if hasattr(transport, "loseWriteConnection"):  # TLS has no half-close.
            transport.loseWriteConnection()


def _refusal(method: bytes, path: bytes) -> bytes:
    if path.startswith(b"/api/"):
        detail = f"The request is over the limit of {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20:g} MB."
        content_type, body = "application/json", json.dumps({"detail": detail}).encode()
    else:
        content_type, body = "text/html", render_to_string("400.html").encode()
    head = (
        "HTTP/1.1 400 Bad Request\r\n"
        f"Content-Type: {content_type}; charset=utf-8\r\n"
        f"Content-Length: {len(body)}\r\n"
        "X-Content-Type-Options: nosniff\r\n"
        "X-Frame-Options: DENY\r\n"
        "Connection: close\r\n\r\n"
    )
    return head.encode() + (b"" if method == b"HEAD" else body)


def limit_request_bodies() -> None:
    # daphne has no option for this, but looks its request class up for each connection.
    http_protocol.WebRequest = _LimitedRequest
