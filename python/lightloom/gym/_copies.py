"""What the single and the vector environment share: some copies of one task in Rust."""

from __future__ import annotations

import json
import secrets
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

import gymnasium
import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._checks import whole
from .._policy import Policy
from .._scenario import Overrides, Scenario, Source, with_settings
from ..errors import InputError
from ._agent import Agent, Choose

if TYPE_CHECKING:
    from typing_extensions import Unpack

Flags = NDArray[np.bool_]
Observations = NDArray[np.float32]

_ENDLESS = 10**12


class Copies:
    def __init__(
        self,
        count: int,
        scenario: Source = "deeprmsa-nsfnet",
        *,
        load: float | None = None,
        requests: int | None = None,
        warmup: int | None = None,
        k: int = 5,
        order: str = "km",
        action: Literal["route", "route-slot"] = "route",
        observation: Literal["summary", "slots", "network"] | None = None,
        reward: Literal["requests", "gbps", "spectrum"] = "requests",
        allow_reject: bool = False,
        render_mode: None = None,
        **overrides: Unpack[Overrides],
    ) -> None:
        if render_mode is not None:
            raise InputError(f"render_mode is {render_mode!r}; this environment draws nothing, so leave it out")
        self.scenario = Scenario(scenario, **overrides)
        steps = whole("requests", requests, 1, _ENDLESS - 1)
        if steps is None:
            is_replayed = self.scenario._inner.is_replayed
            steps = _ENDLESS if is_replayed else json.loads(self.scenario._inner.settings())["requests"]
        if load is None:
            sweep = _native.Sweep(with_settings(self.scenario, policies=["ksp-ff"]), [])
            load = max(json.loads(sweep.scenario().settings())["loads"])
        # The run outlasts the episode, so that the last observation is a real one to estimate a value from.
        settled = with_settings(self.scenario, policies=["ksp-ff"], loads=[load], warmup=warmup, requests=_ENDLESS)

        k = whole("k", k, 1, 1000)
        layout = (k, action, observation or ("summary" if action == "route" else "slots"), bool(allow_reject))
        view = _native.View(settled, *layout)
        self.count = whole("num_envs", count, 1, 2**16)
        sweep = _native.Sweep(settled, [])
        self._players = _native.Players(sweep, f"ksp-ff:k={k}:order={order}", view, reward, steps, self.count)
        self._shapes = view.observed, view.actions
        self._seeds: list[tuple[int, int] | None] = [None] * self.count
        self.is_over = np.ones(self.count, np.bool_)
        self.masks = np.zeros((self.count, view.actions), np.bool_)
        self.observation_space = gymnasium.spaces.Box(0, 1, (view.observed,), np.float32)
        self.action_space: gymnasium.spaces.Discrete[np.int64] = gymnasium.spaces.Discrete(view.actions)
        self.as_policy: Callable[[Choose, str], Policy] = lambda choose, name: Agent(
            choose, name, order, layout, self._shapes
        )

    def restart(self, copy: int, seed: int | None = None, replication: int | None = None) -> None:
        """With a seed, that seed's first replication; without, the next one."""
        last = self._seeds[copy]
        if seed is None:
            seed, following = (last[0], last[1] + 1) if last else (secrets.randbits(63), 0)
        else:
            seed, following = whole("seed", seed), 0
        self._seeds[copy] = traffic = seed, following if replication is None else whole("replication", replication)
        self._players.restart(copy, *traffic)
        self.is_over[copy] = False

    def check_started(self) -> None:
        if None in self._seeds:
            raise gymnasium.error.ResetNeeded("the environment has not been reset; call `reset` first")

    def step(self, actions: Any) -> tuple[NDArray[np.float64], Flags, Flags]:
        """The rewards, terminations and truncations. A copy whose episode is over ignores its action."""
        array = np.asarray(actions)
        if array.dtype.kind not in "iu" or array.ndim != 1:
            raise InputError(f"the actions are {actions!r}; give one whole number for each environment")
        rewards, terminated, truncated = self._players.step(array.astype(np.int64, copy=False))
        self.is_over = terminated | truncated
        return rewards, terminated, truncated

    def observe(self) -> tuple[Observations, dict[str, NDArray[Any]]]:
        """New arrays, with a row for each copy."""
        observations = np.zeros((self.count, self._shapes[0]), np.float32)
        self.masks = np.zeros_like(self.masks)
        self._players.observe(observations, self.masks)
        scores = zip(("blocked", "blocking", "bandwidth_blocking"), self._players.scores(), strict=True)
        return observations, {"action_mask": self.masks.copy(), **dict(scores)}

    def suggest(self, policy: str) -> NDArray[np.int64]:
        self.check_started()
        return self._players.suggest(policy)
