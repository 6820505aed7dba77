"""Route, modulation and spectrum assignment in elastic optical networks.

`simulate`, `capacity`, `plan` and `verify` do what the commands of those names do. `lightloom.gym` has the Gymnasium
environments.
"""

from . import _native
from ._planning import plan, verify
from ._plans import Plan, Verdict
from ._policy import Batch, Policy
from ._results import Capacities, Results
from ._scenario import Scenario
from ._simulation import capacity, simulate
from .errors import InputError, Interrupted, LightloomError, LightloomWarning, PolicyError, SolverError, WorkerError

__version__: str = _native.VERSION

__all__ = [
    "Batch",
    "Capacities",
    "InputError",
    "Interrupted",
    "LightloomError",
    "LightloomWarning",
    "Plan",
    "Policy",
    "PolicyError",
    "Results",
    "Scenario",
    "SolverError",
    "Verdict",
    "WorkerError",
    "capacity",
    "plan",
    "simulate",
    "verify",
]
