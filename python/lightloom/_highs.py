"""The integer program of `exact`, solved with HiGHS."""

import json
import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from . import _native
from ._files import Files
from ._plans import Plan
from .errors import SolverError

_Status = highspy.HighsModelStatus


def solve(program: _native.IntegerProgram, seconds: float | None, progress: _native.Progress) -> Plan:
    if program.binaries == 0:
        return _described(program.finish([], True), value=0.0, bound=0.0, binaries=0)
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # By default it would call a plan optimal within 0.01%, which can be a demand or a slot.
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", math.inf if seconds is None else float(seconds))
    with Files() as files:
        if highs.readModel(files.write("batch.lp", program.to_lp())) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS could not read the model; upgrade highspy, or report this as a bug")
    model = highs.getLp()
    columns = {name: column for column, name in enumerate(model.col_names_)}
    binaries = [columns[f"x{index}"] for index in range(program.binaries)]
    values = _first_fit(model, binaries, columns.get("highest"))
    start = highspy.HighsSolution()
    start.col_value = values.tolist()
    highs.setSolution(start)
    for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        callback.subscribe(lambda event: event.interrupt(progress.is_stopped()))
    highs.run()

    status, info, gains = highs.getModelStatus(), highs.getInfo(), np.asarray(model.col_cost_)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt):
        raise SolverError(f"HiGHS ended with `{highs.modelStatusToString(status)}`; give fewer demands or a lower k")
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = max(np.round(highs.getSolution().col_value), values, key=lambda each: float(gains @ each))
    value, is_optimal = float(gains @ values), status == _Status.kOptimal
    bound = value if is_optimal else info.mip_dual_bound
    text = program.finish(values[binaries].tolist(), is_optimal)
    return _described(text, value, bound if math.isfinite(bound) and bound >= value else None, program.binaries)


def _first_fit(model: Any, binaries: list[int], highest: int | None) -> NDArray[np.float64]:
    """Takes each binary that still fits, in order, so that there is a fair plan however early the search ends."""
    matrix = model.a_matrix_
    starts, rows, factors = np.asarray(matrix.start_), np.asarray(matrix.index_), np.asarray(matrix.value_)
    # The other rows, which have 0 as their limit, hold `highest` above each block.
    is_exclusive = np.asarray(model.row_upper_) == 1
    values, sums = np.zeros(model.num_col_), np.zeros(model.num_row_)
    for column in binaries:
        span = slice(starts[column], starts[column + 1])
        if not (sums[rows[span]] * is_exclusive[rows[span]]).any():
            values[column] = 1
            sums[rows[span]] += factors[span]
    if highest is not None:
        values[highest] = sums[~is_exclusive].max(initial=model.col_lower_[highest])
    return values


def _described(text: str, value: float, bound: float | None, binaries: int) -> Plan:
    document = json.loads(text)
    if not document["summary"]["optimal"]:
        document["summary"]["cut_short"] = True
    gap = None if bound is None else (bound - value) / max(abs(bound), 1.0)
    document["solver"] = {"name": "highs", "binaries": binaries, "value": value, "bound": bound, "gap": gap}
    return Plan(json.dumps(document, indent=2, ensure_ascii=False) + "\n")
