"""The vector environment, against Gymnasium's own vector of single ones."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode, SyncVectorEnv

import lightloom
from lightloom.gym import RMSAEnv, RMSAVectorEnv

OPTIONS = {"slots": 20, "load": 15, "requests": 7, "k": 3}
TRACE = {"trace": [(time, 3, "1", "5", 100) for time in range(5)], "slots": 20}


@pytest.mark.parametrize("options", [OPTIONS, OPTIONS | {"action": "route-slot"}, TRACE])
@pytest.mark.parametrize("mode", AutoresetMode)
def test_it_acts_as_gymnasiums_vector_of_single_environments(mode, options):
    ours = gymnasium.make_vec("lightloom/RMSA-v0", 3, autoreset_mode=mode, **options)
    theirs = SyncVectorEnv([lambda: RMSAEnv(**options)] * 3, autoreset_mode=mode)
    assert isinstance(ours, RMSAVectorEnv)
    assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)

    def both(call):
        outcome = call(ours)
        assert data_equivalence(outcome, call(theirs), exact=True)
        return outcome

    both(lambda envs: envs.reset(seed=11))
    ours.action_space.seed(0)
    ends = 0
    for step in range(40):
        actions = ours.actions_of("ksp-ff") if step % 3 else ours.action_space.sample()
        _, _, terminated, truncated, _ = both(lambda envs, actions=actions: envs.step(actions))
        over = terminated | truncated
        ends += over.sum()
        # Resetting one copy early puts the episodes out of step.
        chosen = np.array([False, step == 2, False]) | (over & (mode == AutoresetMode.DISABLED))
        if chosen.any():
            both(lambda envs, chosen=chosen: envs.reset(options={"reset_mask": chosen}))
    assert ends > 9


def test_gymnasiums_statistics_wrapper_counts_its_episodes():
    envs = gymnasium.wrappers.vector.RecordEpisodeStatistics(RMSAVectorEnv(2, **OPTIONS))
    envs.reset(seed=1)
    for _ in range(16):
        envs.step(envs.unwrapped.actions_of("sp-ff"))
    assert list(envs.length_queue) == [7] * 4


def test_a_bad_action_moves_no_copy():
    envs, twin = RMSAVectorEnv(2, **OPTIONS), RMSAVectorEnv(2, **OPTIONS)
    with pytest.raises(gymnasium.error.ResetNeeded):
        envs.step([0, 0])
    envs.reset(seed=1)
    twin.reset(seed=1)
    for actions in ([0, 4], [0]):
        with pytest.raises(lightloom.InputError):
            envs.step(actions)
    assert data_equivalence(envs.step([0, 0]), twin.step([0, 0]), exact=True)


def test_the_adapter_acts_as_stable_baselines_own_vector():
    vec_env = pytest.importorskip("stable_baselines3.common.vec_env", reason="PyTorch is too large to install here")
    from lightloom.gym.sb3 import RMSAVecEnv

    ours, theirs = RMSAVecEnv(3, **OPTIONS), vec_env.DummyVecEnv([lambda: RMSAEnv(**OPTIONS)] * 3)
    assert ours.seed(5) == theirs.seed(5)
    assert np.array_equal(ours.reset(), theirs.reset())
    for _ in range(20):
        assert np.array_equal(ours.env_method("action_masks"), theirs.env_method("action_masks"))
        actions = np.array(ours.env_method("action_of", "mscl"))
        (*arrays, infos), (*expected, full_infos) = ours.step(actions), theirs.step(actions)
        assert data_equivalence(arrays, expected, exact=True)
        for info, full in zip(infos, full_infos, strict=True):
            assert ("terminal_observation" in info) == ("terminal_observation" in full)
            assert all(np.array_equal(value, full[name]) for name, value in info.items())
