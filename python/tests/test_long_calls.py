"""Progress and Ctrl-C. Each call would run for hours if it held the GIL or did not stop."""

import signal
import subprocess
import sys

import pytest

import lightloom

ENDLESS = 10**11


def press_ctrl_c_after(requests):
    def watch(done, total):
        if done >= requests:
            signal.raise_signal(signal.SIGINT)

    return watch


@pytest.fixture(autouse=True)
def ctrl_c_interrupts():
    """A job in the background starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_progress_rises_to_every_request():
    seen = []
    policies = ["sp-ff", lightloom.Policy(lambda batch: [None] * len(batch), k=1)]
    lightloom.simulate(policies=policies, loads=50, requests=700, warmup=300, progress=lambda *each: seen.append(each))
    assert len(seen) > 8
    assert seen == sorted(seen)
    assert seen[-1] == (8000, 8000)


def test_ctrl_c_stops_a_sweep():
    with pytest.raises(KeyboardInterrupt) as caught:
        lightloom.simulate(policies="sp-ff", requests=ENDLESS, progress=press_ctrl_c_after(1))
    assert caught.value.partial.to_dict()["partial"]
    assert caught.value.partial.to_pandas().empty


def test_ctrl_c_keeps_the_runs_that_had_finished():
    policy = lightloom.Policy(lambda batch: [None] * len(batch), k=1)
    with pytest.raises(lightloom.Interrupted) as caught:
        lightloom.simulate(policies=policy, loads=50, requests=700, warmup=300, progress=press_ctrl_c_after(2100))
    assert [point["replications"] for point in caught.value.partial.to_dict()["results"]] == [2]


def test_ctrl_c_stops_a_search_for_capacity():
    with pytest.raises(lightloom.Interrupted) as caught:
        lightloom.capacity(policies="sp-ff", requests=ENDLESS, progress=press_ctrl_c_after(1))
    assert caught.value.partial.to_dict()["partial"]


def test_ctrl_c_stops_a_plan_and_keeps_the_best_so_far(monkeypatch):
    monkeypatch.setattr("lightloom._watch._PATIENCE_SECONDS", 600)
    demands = [(1 + n % 7, 8 + n % 5, 100) for n in range(200)]
    with pytest.raises(lightloom.Interrupted) as caught:
        lightloom.plan(
            demands=demands,
            policy="ga:threshold=0:generations=100000:patience=100000:population=1000",
            progress=press_ctrl_c_after(0),
        )
    assert caught.value.partial.to_dict()["summary"]["cut_short"]
    assert lightloom.verify(caught.value.partial)


def test_a_bar_is_drawn_and_a_real_ctrl_c_ends_the_script():
    script = f"import lightloom; lightloom.simulate(policies='sp-ff', requests={ENDLESS}, progress=True)"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        try:
            assert process.stderr.read(11) == b"\rsimulating"
            process.send_signal(signal.SIGINT)
            assert b"Interrupted" in process.stderr.read()
        finally:
            process.kill()
