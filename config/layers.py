"""The channel layer of a single process."""

import time

from channels.layers import InMemoryChannelLayer


class LocalChannelLayer(InMemoryChannelLayer):
    """Sweeps for expired messages once a second. The stock layer walks every table's group on each send."""

    _next_sweep = 0.0

    def _clean_expired(self) -> None:
        if (now := time.monotonic()) >= self._next_sweep:
            self._next_sweep = now + 1
            super()._clean_expired()  # type: ignore[misc]
