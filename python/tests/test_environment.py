"""The single Gymnasium environment."""

import gymnasium
import numpy as np
import pytest
import rules
from gymnasium.utils.env_checker import check_env, data_equivalence

import lightloom
from lightloom.gym import RMSAEnv

MODES = ["route", "route-slot"]
SMALL = {"slots": 30, "requests": 300}
TRIANGLE = {"network": [("a", "b", 100), ("b", "c", 600), ("c", "a", 1300)], "slots": 12, "k": 3}


def play(env, choose, **reset):
    """The info after each step of an episode."""
    _, info = env.reset(**reset)
    infos, is_over = [], False
    while not is_over:
        _, _, terminated, truncated, info = env.step(choose(info["action_mask"]))
        infos.append(info)
        is_over = terminated or truncated
    return infos


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("observation", ["summary", "slots", "network"])
@pytest.mark.parametrize("action", MODES)
def test_gymnasiums_checker_passes(action, observation):
    check_env(gymnasium.make("lightloom/RMSA-v0", action=action, observation=observation, load=20, **SMALL).unwrapped)


@pytest.mark.parametrize("scenario", ["deeprmsa-nsfnet", "zhou-nsfnet"])
@pytest.mark.parametrize("action", MODES)
def test_first_fit_through_the_environment_blocks_exactly_the_requests_that_ksp_ff_blocks(scenario, action):
    loaded = lightloom.Scenario(scenario, slots=30)
    infos = play(RMSAEnv(loaded, action=action, load=60, requests=80), np.argmax, seed=9)
    settings = {"policies": "ksp-ff:k=5:order=km", "loads": 60, "seed": 9, "replications": 1}
    points = [lightloom.simulate(loaded, requests=n, **settings).to_dict()["results"][0] for n in range(1, 81)]
    assert points[-1]["blocked"] > 5
    assert np.cumsum([info["blocked"] for info in infos]).tolist() == [point["blocked"] for point in points]
    for name in ("blocking", "bandwidth_blocking"):
        assert infos[-1][name] == pytest.approx(points[-1][name]["mean"])


def test_later_episodes_are_later_replications():
    env = RMSAEnv(load=60, **SMALL)
    episodes = [
        play(env, np.argmax, **reset) for reset in ({"seed": 4}, {}, {"seed": 4, "options": {"replication": 1}})
    ]
    first, second, picked = ([info["blocked"] for info in infos] for infos in episodes)
    assert first != second == picked
    settings = {"policies": "ksp-ff:k=5:order=km", "loads": 60, "seed": 4, "replications": 2}
    assert sum(first + second) == lightloom.simulate("deeprmsa-nsfnet", **settings, **SMALL).to_pandas()["blocked"][0]


@pytest.mark.filterwarnings("ignore:a warm-up")
@pytest.mark.parametrize("policy", ["mscl", "last-fit", "ff-ksp", "random-fit"])
def test_following_a_built_in_policy_blocks_what_it_blocks(policy):
    env = RMSAEnv(action="route-slot", load=60, warmup=0, **SMALL)
    infos = play(env, lambda _: env.action_of(policy), seed=2)
    settings = {"policies": f"{policy}:k=5:order=km", "loads": 60, "warmup": 0, "seed": 2, "replications": 1}
    point = lightloom.simulate("deeprmsa-nsfnet", **settings, **SMALL).to_dict()["results"][0]
    assert infos[-1]["bandwidth_blocking"] == pytest.approx(point["bandwidth_blocking"]["mean"])
    assert point["blocked"] > 0


@pytest.mark.parametrize("policy", lightloom._native.policy_names())
def test_any_built_in_policy_gives_an_allowed_action_and_asking_changes_nothing(policy):
    env, advice = RMSAEnv(action="route-slot", load=40, slots=30, requests=30), []

    def ask(mask):
        advice.append(env.action_of(policy))
        assert mask[advice[-1]] or advice[-1] == len(mask) - 1
        return mask.argmax()

    unasked = play(env, np.argmax, seed=1)
    assert data_equivalence(play(env, ask, seed=1), unasked, exact=True)
    assert advice.count(env.action_space.n - 1) < 15


def test_the_observation_is_as_documented():
    env = RMSAEnv(
        trace=[(0, 9, "c", "a", 100), (1, 9, "c", "a", 50)], action="route-slot", observation="network", **TRIANGLE
    )
    env.reset()
    observation, *_ = env.step(1 * 12 + 3)
    source, target, rate, routes, free, crossed, network = np.split(observation, np.cumsum([3, 3, 1, 24, 36, 18]))
    assert (source.tolist(), target.tolist(), rate) == ([0, 0, 1], [1, 0, 0], 0.5)
    by_b, direct = [1, 3 / 6, 3 / 12, 1, 1, 1 / 12, 0, 3 / 12], [1, 1, 3 / 12, 1 / 2, 7 / 12, 2 / 7, 0, 1]
    assert routes.tolist() == pytest.approx(by_b + direct + [0] * 8)
    taken = [1, 1, 1, 0, 0, 0, 0, 0, 1, 1, 1, 1]
    assert free.tolist() == [1] * 12 + taken + [0] * 12
    assert np.argwhere(crossed.reshape(3, 6)).tolist() == [[0, 1], [0, 3], [1, 4]]
    assert network.tolist() == [1] * 48 + taken + [1] * 12
    assert np.flatnonzero(env.action_masks()).tolist() == [*range(10), 12, 20, 21]


@pytest.mark.filterwarnings("ignore:a warm-up")
@pytest.mark.parametrize("slots", [63, 64, 65, 128, 200])
def test_masks_and_features_equal_a_plain_count_at_any_size_of_grid(slots):
    env = RMSAEnv(action="route-slot", slots=slots, load=100, warmup=0, k=2, requests=150)
    observation, _ = env.reset(seed=1)

    def twin(batch):
        nonlocal observation
        starts, free = batch.starts(0), batch.free[batch.routes[0]].all(axis=1)
        assert env.action_masks().tolist() == [*starts.flat, not starts.any()]
        runs = (np.diff(free.astype(int), prepend=0) == 1).sum(axis=1)
        assert observation[29:45].reshape(2, 8)[:, 5] == pytest.approx(runs / free.sum(axis=1).clip(1))
        assert observation[45:].tolist() == list(free.flat)
        [placement] = rules.random_fit(batch)
        observation, *_ = env.step(placement[0] * slots + placement[1] if placement else 2 * slots)
        return [placement]

    policy = lightloom.Policy(twin, k=2, order="km")
    lightloom.simulate(env.scenario, policies=policy, loads=100, warmup=0, requests=150, replications=1)


@pytest.mark.parametrize(
    ("reward", "expected"),
    [("requests", [1, 1, -1, -1]), ("gbps", [1, 0.5, -0.25, -1]), ("spectrum", [5 / 8, 1, -1, -1])],
)
def test_rewards_and_a_trace_that_ends(reward, expected):
    env = RMSAEnv(
        trace=[(time, 9, "c", "a", gbps) for time, gbps in enumerate([100, 50, 25, 100])], reward=reward, **TRIANGLE
    )
    env.reset()
    # Two routes that fit, one that does not exist, and a rejection.
    steps = [env.step(action) for action in range(4)]
    assert [step[1] for step in steps] == expected
    assert [step[2:4] for step in steps] == [(False, False)] * 3 + [(True, False)]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


def test_rejecting_is_masked_while_a_request_fits_unless_it_is_allowed():
    assert [RMSAEnv(warmup=0, allow_reject=each).reset()[1]["action_mask"][-1] for each in (False, True)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("action", [-1, 6, 0.5, [0, 1]])
def test_an_action_outside_the_space_is_an_error(action):
    env = RMSAEnv(warmup=0)
    env.reset()
    with pytest.raises(lightloom.InputError, match="action"):
        env.step(action)


@pytest.mark.parametrize("action", MODES)
def test_an_agent_runs_as_a_policy_in_its_own_scenario(action):
    env = RMSAEnv("zhou-nsfnet", action=action, slots=30)
    settings = {"loads": 40, "requests": 200, "replications": 1}
    agent = env.as_policy(lambda observation, mask: mask.argmax())
    theirs, ours = lightloom.simulate(env.scenario, policies=["ksp-ff:k=5:order=km", agent], **settings).to_dict()[
        "results"
    ]
    assert ours == theirs | {"policy": "agent"}
    with pytest.raises(lightloom.PolicyError, match=r"request \d+ .* return one that the mask allows"):
        lightloom.simulate(env.scenario, policies=env.as_policy(lambda observation, mask: 0), **settings)
    with pytest.raises(lightloom.InputError, match="give its own scenario"):
        lightloom.simulate("zhou-us-backbone", policies=agent, **settings)
