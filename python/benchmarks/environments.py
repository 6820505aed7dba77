"""Steps a second of the Gymnasium environments on one core, as a Markdown table. Install a release build first.

Each row is first fit over 5 routes on `deeprmsa-nsfnet` at a true load of 172 Erlang, with an observation at each step.
The time includes choosing the actions and, for lightloom, the warm-up after each episode.
"""

import argparse
import pickle
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gymnasium

import lightloom.gym

Step = Callable[[], int]


def rate(step: Step, seconds: float) -> float:
    """`step` returns how many requests it decided."""
    steps, began = 0, time.process_time()
    while (elapsed := time.process_time() - began) < seconds:
        steps += step()
    return steps / elapsed


def single() -> Step:
    env: Any = gymnasium.make("lightloom/RMSA-v0", load=250)
    env.reset(seed=1)

    def step() -> int:
        if env.step(env.unwrapped.action_masks().argmax())[3]:
            env.reset()
        return 1

    return step


def vector(copies: int, **options: Any) -> Step:
    envs = lightloom.gym.RMSAVectorEnv(copies, load=250, autoreset_mode="SameStep", **options)
    envs.reset(seed=1)
    # The lowest action that the mask allows is first fit, in both modes.
    return lambda: len(envs.step(envs.action_masks().argmax(axis=1))[1])


def peer(checkout: Path) -> Step:
    sys.path.insert(0, str(checkout))
    from optical_rl_gym.envs.deeprmsa_env import DeepRMSAEnv, shortest_available_path_first_fit

    topology = pickle.loads((checkout / "examples/topologies/nsfnet_chen_5-paths_6-modulations.h5").read_bytes())
    env = DeepRMSAEnv(topology, mean_service_holding_time=17.2, mean_service_inter_arrival_time=0.1, seed=1)

    def step() -> int:
        if env.step(shortest_available_path_first_fit(env))[2]:
            env.reset()
        return 1

    # It starts from an empty network.
    for _ in range(1000):
        step()
    return step


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="of processor time for each row")
    parser.add_argument("--peer", type=Path, help="a checkout of optical-rl-gym, to time beside; it needs gym<0.24")
    arguments = parser.parse_args()

    rows = {"optical-rl-gym, `DeepRMSA-v0`": peer(arguments.peer)} if arguments.peer else {}
    rows["`gymnasium.make`, route"] = single()
    rows |= {f"vector of {copies}, route": vector(copies) for copies in (16, 64, 256)}
    rows["vector of 64, route and slot"] = vector(64, action="route-slot")
    rates = {name: rate(step, arguments.seconds) for name, step in rows.items()}
    first = next(iter(rates.values()))
    print("| Environment | Steps/s | Times the first |\n|---|---:|---:|")
    for name, steps in rates.items():
        print(f"| {name} | {steps:,.0f} | {steps / first:,.1f} |")


if __name__ == "__main__":
    main()
