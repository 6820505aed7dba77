"""The vector environment as a `VecEnv` of Stable-Baselines3."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.typing import NDArray

from .._checks import require
from .._scenario import Source
from ._copies import Flags, Observations
from ._vector import RMSAVectorEnv

require("stable_baselines3", "sb3")

from stable_baselines3.common.vec_env import VecEnv  # noqa: E402

__all__ = ["RMSAVecEnv"]

Indices = int | Iterable[int] | None


class RMSAVecEnv(VecEnv):
    """It takes the options of `RMSAEnv`. An episode's last info has its `blocking` and `bandwidth_blocking`.

    `vector` is the `RMSAVectorEnv` inside.
    """

    def __init__(self, num_envs: int = 1, scenario: Source = "deeprmsa-nsfnet", **options: Any) -> None:
        self.vector = RMSAVectorEnv(num_envs, scenario, autoreset_mode=AutoresetMode.SAME_STEP, **options)
        super().__init__(self.vector.num_envs, self.vector.single_observation_space, self.vector.single_action_space)

    def reset(self) -> Observations:
        observations, _ = self.vector.reset(seed=self._seeds, options=self._options[0])
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: NDArray[np.int64]) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[Observations, NDArray[np.float32], Flags, list[dict[str, Any]]]:
        observations, rewards, terminated, truncated, columns = self.vector.step(self._actions)
        infos: list[dict[str, Any]] = [{"TimeLimit.truncated": each} for each in truncated.tolist()]
        for copy in np.flatnonzero(terminated | truncated):
            infos[copy]["terminal_observation"] = columns["final_obs"][copy]
            infos[copy] |= {name: columns["final_info"][name][copy] for name in ("blocking", "bandwidth_blocking")}
        return observations, rewards.astype(np.float32), terminated | truncated, infos

    def close(self) -> None:
        self.vector.close()

    def env_method(self, method_name: str, *args: Any, indices: Indices = None, **kwargs: Any) -> list[Any]:
        """Calls `action_masks` or `action_of` for each copy."""
        methods: dict[str, Any] = {"action_masks": self.vector.action_masks, "action_of": self.vector.actions_of}
        if method_name not in methods:
            raise AttributeError(f"the copies have no method `{method_name}`; the choices are {', '.join(methods)}")
        rows = methods[method_name](*args, **kwargs)
        return [rows[copy] for copy in self._get_indices(indices)]

    def get_attr(self, attr_name: str, indices: Indices = None) -> list[Any]:
        return [getattr(self.vector, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Indices = None) -> None:
        raise AttributeError(f"`{attr_name}` cannot be set; give options when the environment is made")

    def env_is_wrapped(self, wrapper_class: type, indices: Indices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]
