"""Policies written as Python functions."""

import numpy as np
import pytest
import rules

import lightloom
from lightloom import Policy

pytestmark = pytest.mark.filterwarnings("ignore:a warm-up", "ignore:one replication")

CROWDED = {"slots": 30, "loads": 60, "requests": 400, "warmup": 100, "replications": 1}


def measured(results):
    return [point | {"policy": None} for point in results.to_dict()["results"]]


@pytest.mark.parametrize("scenario", ["deeprmsa-nsfnet", "zhou-nsfnet"])
def test_first_fit_in_python_blocks_exactly_the_requests_that_ksp_ff_blocks(scenario):
    blocked = []

    def watched(batch):
        placements = rules.first_fit(batch)
        blocked.extend(number for number, placed in zip(batch.number, placements, strict=True) if placed is None)
        return placements

    settings = CROWDED | {"warmup": 0, "requests": 150, "loads": 90}
    lightloom.simulate(scenario, policies=Policy(watched, k=3, order="km"), **settings)
    # A run that is one request longer blocks one more just when that request is blocked.
    loaded = lightloom.Scenario(scenario, slots=settings.pop("slots"))
    runs = (
        lightloom.simulate(loaded, policies="ksp-ff:k=3:order=km", **settings | {"requests": n}) for n in range(1, 151)
    )
    counts = [0] + [run.to_dict()["results"][0]["blocked"] for run in runs]
    assert counts[-1] > 10
    assert [number for number in blocked if number < 150] == list(np.flatnonzero(np.diff(counts)))


@pytest.mark.parametrize("scenario", ["deeprmsa-nsfnet", "zhou-nsfnet"])
def test_a_bare_function_has_the_routes_and_every_measure_of_ksp_ff(scenario):
    results = lightloom.simulate(scenario, policies=["ksp-ff", rules.first_fit], **CROWDED)
    theirs, ours = measured(results)
    assert ours == theirs
    assert ours["blocked"] > 0
    assert list(results.to_pandas()["policy"]) == ["ksp-ff", "first_fit"]
    assert "first_fit" in results.report()


def test_a_function_has_the_capacity_of_its_built_in_twin():
    policies = ["sp-ff", Policy(rules.first_fit, k=1, order="km")]
    network = [("a", "b", 10)]
    found = lightloom.capacity(
        "ptrnet40-nsfnet", network=network, policies=policies, blocking=0.2, requests=500, replications=2
    )
    theirs, ours = measured(found)
    assert ours == theirs


def test_the_arrays_describe_the_network():
    seen = []

    def watch(batch):
        seen.append((batch, batch.free.copy(), batch.starts(0)))
        return [(1, 2) if len(seen) == 1 else None]

    links = [("a", "b", 100), ("b", "c", 600), ("c", "a", 1300)]
    trace = [(0, 9, "c", "a", 100), (1, 9, "c", "a", 100)]
    policy = Policy(watch, k=3, order="km")
    lightloom.simulate("deeprmsa-nsfnet", network=links, trace=trace, slots=12, policies=policy)
    batch, free, starts = seen[1]
    assert (batch.number, batch.source, batch.target, batch.gbps) == (1, 2, 0, 100)
    assert batch.km.tolist() == [[700, 1300, 0]]
    assert batch.hops.tolist() == [[2, 1, 0]]
    assert batch.widths.tolist() == [[4, 5, 0]]
    assert batch.routes[0, :2].tolist() == [[3, 1], [4, 4]]
    assert np.argwhere(~free).tolist() == [[4, slot] for slot in range(2, 7)]
    assert [np.flatnonzero(row).tolist() for row in starts] == [list(range(9)), [7], []]


def test_random_numbers_and_memory_belong_to_one_run():
    draws = []

    def watch(batch):
        if not batch.memory:
            draws.append(batch.memory.setdefault("draw", batch.rng.random()))
        return [None] * len(batch)

    lightloom.simulate(policies=watch, loads=[5, 6], requests=10, warmup=0, replications=2)
    # Both loads of a replication run before the next replication.
    assert draws[0] == draws[1] != draws[2] == draws[3]


def test_timing_covers_a_function():
    results = lightloom.simulate(policies=Policy(rules.first_fit, k=2), timing=True, **CROWDED)
    assert results.to_pandas()["run_seconds"][0] > 0


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([(0, 99)], "slots from 99 are not all free on route 0"),
        ([(0, 2**16)], "slots from 65536 are not all free"),
        ([(7, 0)], "route 7 is not among the 2 candidates"),
        ([(-1, 0)], r"its placement is \(-1, 0\)"),
        ([(0.0, 1.5)], r"its placement is \(0.0, 1.5\)"),
        ([0], "its placement is 0"),
        ((0, 0), r"it returned \[0, 0\]; return a list of 1"),
        (None, "it returned None; return a list of 1"),
    ],
)
def test_an_illegal_answer_stops_the_run_and_names_the_request(answer, message):
    policy = Policy(lambda batch: answer if batch.number[0] == 12 else [None], "mine", k=2)
    place = r"policy `mine`, load 60, replication 0, request 12 \(\d+ Gb/s from `\d+` to `\d+`\): .*"
    with pytest.raises(lightloom.PolicyError, match=place + message):
        lightloom.simulate("deeprmsa-nsfnet", policies=["sp-ff", policy], **CROWDED)


def test_two_placements_of_one_batch_may_not_overlap():
    with pytest.raises(lightloom.PolicyError, match="request 1 .* not all free"):
        lightloom.simulate(network=[("a", "b", 1)], policies=rules.overlapping, loads=500)


@pytest.mark.parametrize(
    ("provisioning", "named"), [("immediate", r"request 0 \("), ("periodic", r"requests 0 to \d+")]
)
def test_an_exception_stops_the_run_and_is_kept_as_the_cause(provisioning, named):
    with pytest.raises(lightloom.PolicyError, match=named + ".*it raised ZeroDivisionError") as caught:
        lightloom.capacity(policies=lambda batch: 1 / 0, provisioning=provisioning)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("policies", [[lambda _: [], lambda _: []], [Policy(rules.first_fit, "ksp-ff:k=5")]])
def test_a_function_may_not_take_another_policys_name(policies):
    with pytest.raises(lightloom.InputError, match="another policy is named"):
        lightloom.simulate(policies=policies)
