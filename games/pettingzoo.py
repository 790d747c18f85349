"""The offline loop as a PettingZoo AEC environment. Needs the extra `parley[pettingzoo]`, and no Django."""

import string
import sys
from collections.abc import Mapping
from random import Random
from typing import Any

from games.env import make
from games.rules import game_of
from games.rules.deals import MAX_SEED
from games.rules.options import without_numpy
from games.rules.referee import check_seed
from games.rules.text import MAX_MOVE_LENGTH

try:
    import numpy as np
    from gymnasium.spaces import Text
    from pettingzoo import AECEnv
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError("games.pettingzoo needs the extra parley[pettingzoo].", name=missing.name) from missing

__all__ = ["env"]

_LONGEST_SAMPLE = 60


def env(variant: str, num_players: int | None = None, render_mode: str | None = None, **options: Any) -> "_Table":
    """Raises ValueError for a bad variant, number of players or option."""
    return _Table(variant, num_players, render_mode, options)


class _Observation(str):
    """PettingZoo compares the dtype of each observation with its space's."""

    __slots__ = ()
    dtype = np.dtype(str)


class _AnyText(Text):
    """Players may write in any script, so only samples keep to the character set."""

    def __init__(self, max_length: int) -> None:
        super().__init__(max_length, min_length=0, charset=f"{string.ascii_letters} ")

    def contains(self, x: Any) -> bool:
        return isinstance(x, str) and len(x) <= self.max_length

    def sample(self, mask: Any = None, probability: Any = None) -> str:
        if mask is None and probability is None:
            mask = self.np_random.integers(1, _LONGEST_SAMPLE), None
        return super().sample(mask, probability)


class _Table(AECEnv[str, str, str]):  # type: ignore[misc]  # PettingZoo ships no types
    def __init__(self, variant: str, seats: int | None, render_mode: str | None, options: dict[str, Any]) -> None:
        super().__init__()
        self._match, game = make(variant, **options), game_of(variant)
        seats = game.seats[0] if seats is None else without_numpy(seats)
        game.check_seats(seats)
        if render_mode not in (None, "human"):
            raise ValueError(f'render_mode is "human" or None, not {render_mode!r}.')
        self.metadata = {"name": variant, "render_modes": ["human"], "is_parallelizable": False}
        self.render_mode = render_mode
        self.possible_agents = [f"player_{seat}" for seat in range(seats)]
        self.observation_spaces = {agent: _AnyText(sys.maxsize) for agent in self.possible_agents}
        self.action_spaces = {agent: _AnyText(MAX_MOVE_LENGTH) for agent in self.possible_agents}
        self.agents: list[str] = []
        self._later_seeds = Random()

    def observation_space(self, agent: str) -> Text:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Text:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        """A seed also decides the deals of the unseeded resets after it, as in Gymnasium."""
        if not isinstance(options, Mapping | None):
            raise ValueError(f"options is a dict or None, not {options!r}.")
        deal, later_seeds = (options or {}).get("deal"), self._later_seeds
        if seed is not None:
            seed = without_numpy(seed)
            check_seed(seed)
            later_seeds = Random(f"{seed}/later")
        elif deal is None:
            seed = later_seeds.randrange(MAX_SEED)
        self._match.reset(len(self.possible_agents), seed, deal)
        # Only now, so that a refused reset changes nothing.
        self._later_seeds = later_seeds
        self.agents = self.possible_agents.copy()
        self.rewards = dict.fromkeys(self.agents, 0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, Any]] = {agent: {"invalid": None} for agent in self.agents}
        self._select_mover()

    def observe(self, agent: str) -> str:
        if agent not in self.possible_agents:
            raise ValueError(f"There is no agent {agent!r}. Agents are player_0 to {self.possible_agents[-1]}.")
        return _Observation(self._match.observe(self.possible_agents.index(agent)))

    def last(self, observe: bool = True) -> Any:
        self._check_is_running()
        return super().last(observe)

    def step(self, action: str | None) -> None:
        self._check_is_running()
        mover = self.agent_selection
        if self.terminations[mover]:
            self._was_dead_step(action)
            return
        if action is None:
            raise TypeError(f"{mover} is still playing, so its move is a string, not None.")
        is_over, self.infos[mover] = self._match.step(action)
        if is_over:
            self._finish()
        else:
            self._select_mover()

    def bot_move(self, name: str) -> str:
        """The text that this bot would play for the selected agent."""
        return self._match.bot_move(name)

    def render(self) -> None:
        self._match.render()

    def close(self) -> None:
        """Nothing is held open, but PettingZoo asks for a `close` beside a `render`."""

    def _check_is_running(self) -> None:
        if not self.agents:
            raise RuntimeError("No match is being played. Call reset().")

    def _select_mover(self) -> None:
        self.agent_selection = self.possible_agents[self._match.get_observation()[0]]

    def _finish(self) -> None:
        rewards, results = self._match.close()
        for seat, agent in enumerate(self.agents):
            self.rewards[agent], self.terminations[agent] = rewards[seat], True
            self.infos[agent] = {**self.infos[agent], **results[seat]}
        self._accumulate_rewards()
        self.agent_selection = self.agents[0]
        if self.render_mode == "human":
            self.render()
