"""Gymnasium environments. Importing this module registers `lightloom/RMSA-v0`."""

from .._checks import require

require("gymnasium", "gym")

import gymnasium  # noqa: E402

from ._single import RMSAEnv  # noqa: E402
from ._vector import RMSAVectorEnv  # noqa: E402

__all__ = ["RMSAEnv", "RMSAVectorEnv"]

gymnasium.register(
    "lightloom/RMSA-v0", entry_point="lightloom.gym:RMSAEnv", vector_entry_point="lightloom.gym:RMSAVectorEnv"
)
