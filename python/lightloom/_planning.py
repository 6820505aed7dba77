"""`plan` and `verify`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._checks import number, require, several, warn, whole
from ._files import File, Files
from ._plans import Plan, Verdict
from ._scenario import Overrides, Scenario, Source
from ._watch import Meter, Show, in_background
from .errors import InputError

if TYPE_CHECKING:
    from typing_extensions import Unpack

Names = str | int | Iterable[str | int]


def plan(
    scenario: Source = None,
    *,
    demands: Any = None,
    state: File | Plan | Mapping[str, Any] | None = None,
    policy: str | None = None,
    objective: Literal["requests", "gbps", "highest-slot"] = "requests",
    deadline: float | None = None,
    seed: int | None = None,
    release: Names = (),
    down: Names = (),
    up: Names = (),
    solver: Literal["highs"] | None = None,
    progress: Show = None,
    **overrides: Unpack[Overrides],
) -> Plan:
    """Places `demands` in a network that already carries `state`, as `lightloom plan` does.

    `demands` is a file, a pandas table, or rows: dicts, or `(source, target, gbps)` with an optional id in front.
    Where no scenario is given, that of the state is used. `deadline` is in seconds. With `solver="highs"`, HiGHS solves
    the integer program over the candidate routes of `policy`, and the plan gains `solver`, with the bound and the gap.
    """
    if not (policy is None or isinstance(policy, str)):
        raise InputError("`plan` takes a built-in policy; name one, and give a function to `simulate` or `capacity`")
    if solver not in (None, "highs"):
        raise InputError(f"unknown solver `{solver}`; give `highs`, or leave it out")
    if demands is None and state is None and not _names(down):
        raise InputError("there is nothing to plan; give `demands` or a `state`")
    stop = _native.Progress()
    with Files() as files:
        state_file = files.document("state", state)
        if scenario is None and state_file is not None:
            # A table has no scenario, and a broken plan gets its message when it is loaded as the state.
            with suppress(InputError):
                scenario = Plan(_native.read_plan(state_file)[0])
        order = {
            "demands": files.table("demands", demands, ("source", "target", "gbps")),
            "scale": number("scale", overrides.get("scale")),
            "state": state_file,
            "policy": policy,
            "seed": whole("seed", seed),
            "objective": objective,
            "release": _names(release),
            "down": _names(down),
            "up": _names(up),
            "deadline": number("deadline", deadline),
        }
        batch = _native.Batch(Scenario(scenario, **overrides)._inner, order, stop)
        files.warn(batch.warnings)

    def work() -> Plan:
        if solver is None:
            return Plan(batch.plan())
        require("highspy", "highs")
        from ._highs import solve

        return solve(batch.program(), _time_limit(policy, deadline), stop)

    with closing(Meter(progress, "planning", "{desc}: {elapsed}")) as meter:
        made = in_background(work, stop, meter)
    if lost := made.to_dict().get("lost"):
        warn([f"lightpaths lost with the links taken down: {', '.join(lost)}"])
    if objective != "requests" and "objective" not in made.to_dict():
        warn(["this policy follows a rule of its own, and ignores the objective; `loom` and `exact` follow it"])
    return made


def verify(plan: File | Plan | Mapping[str, Any]) -> Verdict:
    """Checks a plan against every rule, as `lightloom verify` does."""
    with Files() as files:
        text, warnings = _native.read_plan(files.document("plan", plan) or "")
        files.warn(warnings)
    violations, count = json.loads(_native.verify(text)), len(json.loads(text)["lightpaths"])
    verdict = {"schema": _native.SCHEMA, "valid": not violations, "lightpaths": count, "violations": violations}
    return Verdict(json.dumps(verdict, indent=2, ensure_ascii=False) + "\n")


def _names(names: Names) -> list[str]:
    return [str(name) for name in several(names) if name is not None]


def _time_limit(policy: str | None, deadline: float | None) -> float | None:
    """The sooner of the plan's deadline and the policy's own."""
    own = re.findall(r":\s*deadline\s*=\s*([\d.+][^:]*)", policy or "")
    return min((float(limit) for limit in (deadline, *own) if limit is not None), default=None)
