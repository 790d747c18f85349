"""The loop of `games.env`, against a Parley server. Needs only the standard library."""

import json
import secrets
import time
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import Request, urlopen

from games.rules.options import without_numpy

__all__ = ["RemoteEnv", "ServerError", "make"]

_WAIT_SECONDS = 25


class ServerError(RuntimeError):
    """The server refused a request, or stayed out of reach. `status` is the HTTP status, if there was one."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def make(
    variant: str = "", *, env_id: str = "", server: str, token: str, patience: float = 300, **options: Any
) -> "RemoteEnv":
    """`patience` is how many seconds the server may be out of reach, say for a restart."""
    if bool(variant) == bool(env_id):
        raise TypeError("Name the variant once: as the first argument, or as env_id.")
    return RemoteEnv(variant or env_id, server, token, patience, options)


class RemoteEnv:
    def __init__(self, variant: str, server: str, token: str, patience: float, options: dict[str, Any]) -> None:
        self._variant, self._options = variant, options
        self._api, self._token, self._patience = f"{server.rstrip('/')}/api/v1", token, patience
        self._state: dict[str, Any] | None = None

    @property
    def state(self) -> dict[str, Any]:
        """The API's latest reply about the match, with `invite_url` and the structured `view`."""
        if self._state is None:
            raise RuntimeError("Call reset() first.")
        return self._state

    def reset(
        self, num_players: int | None = None, *, seats: list[str] | None = None, invite: str | None = None, **setup: Any
    ) -> None:
        """Take an invite, or create a match with these seats, or else queue for the variant.

        With `seats`, `setup` takes the API's seed, deal, turn_seconds, public, blind and reveal_afterwards.
        """
        if seats is None and (setup or self._options):
            raise ValueError("Options and set-up are for a match of your own: give seats too.")
        wish = {"variant": self._variant, "request_id": secrets.token_hex(16)}
        if invite:
            self._state = self._request(f"/invites/{quote(invite.rstrip('/').rpartition('/')[2])}", {})
        elif seats is None:
            self._state = self._request("/queue", {**wish, "players": num_players})
        else:
            self._state = self._request("/matches", {**wish, "seats": seats, "options": self._options, **setup})

    def get_observation(self) -> tuple[int, str]:
        """Wait for this agent's turn, or the end, and return its seat and text."""
        self._await_turn()
        return self.state["seat"], self.state["observation"]

    def step(self, action: str) -> tuple[bool, dict[str, Any]]:
        """Move, then wait for the next turn or the end. `info["invalid"]` is the cause of a refusal, or None."""
        self._await_turn()
        invalid = None
        if not self._is_over:
            try:
                played = self._request(f"{self._path}/moves", {"turn": self.state["turn"], "text": action})
                self._state, invalid = played["state"], played["invalid"]
            except ServerError as error:
                if error.status != 409:
                    raise
                # Too late: the clock has played this turn.
                self._state, invalid = self._request(f"{self._path}?wait=1"), str(error)
            self._await_turn()
        return self._is_over, {"invalid": invalid}

    def close(self) -> tuple[dict[int, int], dict[int, dict[str, Any]]]:
        """Each seat's reward and result."""
        if self.state["results"] is None:
            raise RuntimeError(f"The match has no results: it is {self.state['status']}.")
        results = {seat: dict(result) for seat, result in enumerate(self.state["results"])}
        return {seat: result.pop("reward") for seat, result in results.items()}, results

    @property
    def _path(self) -> str:
        return f"/matches/{self.state['key']}"

    @property
    def _is_over(self) -> bool:
        return self.state["status"] in ("finished", "cancelled")

    def _await_turn(self) -> None:
        while not (self.state["your_turn"] or self._is_over):
            self._state = self._request(f"{self._path}?wait={_WAIT_SECONDS}")

    def _request(self, path: str, body: dict[str, Any] | None = None) -> Any:
        """Every request is safe to repeat, so one that fails on the way is simply sent again."""
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        request = Request(self._api + path, None if body is None else json.dumps(without_numpy(body)).encode(), headers)
        failing_since = None
        while True:
            try:
                with urlopen(request, timeout=_WAIT_SECONDS + 20) as response:
                    return json.load(response)
            except HTTPError as error:
                if error.code < 500:
                    raise ServerError(_detail(error), error.code) from None
                failure: Exception = error
            except (OSError, HTTPException) as error:
                failure = error
            failing_since = failing_since or time.monotonic()
            if time.monotonic() - failing_since >= self._patience:
                raise ServerError(f"{self._api} is out of reach: {failure}") from failure
            time.sleep(0.5)


def _detail(error: HTTPError) -> str:
    try:
        return str(json.load(error)["detail"])
    except (ValueError, KeyError, TypeError):
        return f"HTTP {error.code} from {error.url}"
