"""Trains MaskablePPO to choose routes, then compares it with random choice and built-in policies on fresh traffic.

It needs `pip install 'lightloom[sb3]'`, and a few minutes on one core.
"""

import argparse
import time

import numpy as np
import torch
from numpy.typing import NDArray
from sb3_contrib import MaskablePPO

import lightloom
from lightloom.gym.sb3 import RMSAVecEnv

SCENARIO, LOAD = "deeprmsa-nsfnet", 250


def random_choice(batch: lightloom.Batch) -> list[tuple[int, int] | None]:
    """First fit on any route that has room: the agent before it has learned."""
    starts = batch.starts(0)
    routes = np.flatnonzero(starts.any(axis=1))
    if routes.size == 0:
        return [None]
    route = batch.rng.choice(routes)
    return [(route, int(starts[route].argmax()))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=1_000_000, help="steps of training")
    parser.add_argument("--requests", type=int, default=10_000, help="requests in each replication of the comparison")
    arguments = parser.parse_args()
    # So small a network gains nothing from more threads.
    torch.set_num_threads(1)

    envs = RMSAVecEnv(64, SCENARIO, load=LOAD, k=5, order="km", reward="spectrum")
    model = MaskablePPO(
        "MlpPolicy", envs, n_steps=64, batch_size=512, n_epochs=4, gamma=0.9, learning_rate=1e-3, seed=100, device="cpu"
    )
    began = time.process_time()
    model.learn(arguments.steps)
    print(f"Trained for {model.num_timesteps:,} steps in {time.process_time() - began:.0f} s of processor time.")

    def choose(observation: NDArray[np.float32], mask: NDArray[np.bool_]) -> int:
        return int(model.predict(observation, action_masks=mask, deterministic=True)[0])

    policies: list[str | lightloom.Policy] = [
        lightloom.Policy(random_choice, k=5, order="km"),
        envs.vector.as_policy(choose, "maskable-ppo"),
        "ksp-ff:k=5:order=km",
        "mscl:k=5:order=km",
    ]
    # Training used the seeds from 100 on.
    print(lightloom.simulate(SCENARIO, policies=policies, loads=LOAD, requests=arguments.requests, seed=1))


if __name__ == "__main__":
    main()
