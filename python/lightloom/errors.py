"""What lightloom raises and warns of."""

from typing import Any


class LightloomError(Exception):
    """The base of every error of lightloom."""


class InputError(LightloomError, ValueError):
    """A file or a value is wrong. The message has the place, the value and the remedy."""


class PolicyError(LightloomError):
    """A policy written in Python raised an exception or made an illegal placement."""


class SolverError(LightloomError):
    """An outside solver failed."""


class WorkerError(LightloomError):
    """An executor could not run a task. `partial` holds the results of those that had finished."""

    partial: Any = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the work. `partial` holds the result so far, or `None` if there is none."""

    partial: Any = None


class LightloomWarning(UserWarning):
    """Something was assumed, or a result may mislead."""
