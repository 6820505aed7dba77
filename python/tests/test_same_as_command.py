"""The package and the command give the same results and messages."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import lightloom


def test_simulate_gives_the_commands_json_csv_and_report(command, tmp_path):
    flags = "simulate --policy ga,ksp-ff:k=3 --load 40,60 --requests 300 --replications 2 --seed 7 --slots 40".split()
    results = lightloom.simulate(
        policies=["ga", "ksp-ff:k=3"], loads=[40, 60], requests=300, replications=2, seed=7, slots=40
    )
    assert results.to_dict()["results"][3]["blocked"] > 0
    assert results.to_json() == command(*flags, "--format", "json", "--report", tmp_path / "report.html")
    assert results.report() == (tmp_path / "report.html").read_text(encoding="utf-8")
    csv = pd.read_csv(io.StringIO(command(*flags, "--format", "csv")))
    pd.testing.assert_frame_equal(results.to_pandas(), csv, check_dtype=False)


@pytest.mark.filterwarnings("ignore:.*did not reach the precision")
def test_every_override_and_setting_means_what_its_flag_does(command, examples):
    given = {
        "network": examples / "network.csv",
        "matrix": examples / "demands.csv",
        "slots": 30,
        "guard": 2,
        "direction": "shared",
        "gbps": "40:80",
        "provisioning": "periodic",
        "requests": 200,
        "warmup": 150,
        "precision": 0.05,
        "max_replications": 9,
    }
    flags = [part for name, value in given.items() for part in (f"--{name.replace('_', '-')}", value)]
    results = lightloom.simulate("deeprmsa-nsfnet", policies="sp-ff", loads=25, **given | {"gbps": (40, 80)})
    assert results.to_dict()["results"][0]["replications"] > 4
    expected = command("simulate", "deeprmsa-nsfnet", "--policy", "sp-ff", "--load", 25, *flags, "--format", "json")
    assert results.to_json() == expected


def test_capacity_gives_the_commands_json_and_csv(command):
    flags = "capacity deeprmsa-nsfnet --policy sp-ff,ksp-ff:k=3 --blocking 0.02 --requests 2000".split()
    found = lightloom.capacity("deeprmsa-nsfnet", policies="sp-ff,ksp-ff:k=3", blocking=0.02, requests=2000)
    assert found.to_json() == command(*flags, "--format", "json")
    csv = pd.read_csv(io.StringIO(command(*flags, "--format", "csv")))
    pd.testing.assert_frame_equal(found.to_pandas(), csv, check_dtype=False)


def test_a_chain_of_plans_gives_the_commands_files(command, examples, tmp_path):
    scenario, demands, more = (examples / name for name in ("scenario.toml", "demands.csv", "more-demands.csv"))
    first = lightloom.plan(scenario, demands=demands, seed=3)
    assert first.to_json() == command("plan", scenario, "--demands", demands, "--seed", 3, "--format", "json")

    first.save(tmp_path / "state.json")
    lightpaths = first.to_dict()["lightpaths"]
    gone, link = lightpaths[0]["id"], lightpaths[1]["links"][0]
    second = lightloom.plan(state=first, demands=more, release=gone, down=[link], policy="ksp-ff")
    assert second.to_dict()["moved"]
    flags = ["--state", tmp_path / "state.json", "--demands", more, "--release", gone, "--down", link]
    for format in ("json", "csv", "xlsx", "gnpy"):
        ours, theirs = tmp_path / "ours", tmp_path / "theirs"
        second.save(ours, format=format)
        command("plan", *flags, "--policy", "ksp-ff", "--format", format, "--out", theirs)
        assert ours.read_bytes() == theirs.read_bytes()


def test_verify_gives_the_commands_verdict(command, examples, tmp_path):
    plan = lightloom.plan(examples / "scenario.toml", demands=examples / "demands.csv")
    assert lightloom.verify(plan)
    broken = plan.to_dict()
    broken["lightpaths"].append(broken["lightpaths"][0] | {"id": "twin"})
    (tmp_path / "plan.json").write_text(json.dumps(broken))
    verdict = lightloom.verify(broken)
    assert not verdict
    assert set(verdict.to_pandas()["rule"]) == {"overlap"}
    assert verdict.to_json() == command("verify", tmp_path / "plan.json", "--format", "json", status=1)


@pytest.mark.parametrize(
    ("flag", "keyword", "value"),
    [
        ("--policy", "policies", "ksp-f"),
        ("--policy", "policies", "ksp-ff:k=0"),
        ("--slots", "slots", 5000),
        ("--network", "network", "missing.csv"),
        ("--replications", "replications", 0),
    ],
)
def test_an_error_has_the_commands_message(command, flag, keyword, value):
    with pytest.raises(lightloom.InputError, match="; ") as caught:
        lightloom.simulate(**{keyword: value})
    assert str(caught.value) in command("simulate", flag, value, status=2)


def test_the_packages_own_command_is_the_same_one(command):
    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "lightloom", *arguments], capture_output=True, encoding="utf-8")

    assert run("network", "nsfnet").stdout == command("network", "nsfnet")
    assert run("network", "nowhere").returncode == 2
