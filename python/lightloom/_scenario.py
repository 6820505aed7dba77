"""A network, its equipment and its traffic."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from . import _native
from ._checks import number, several, whole
from ._files import File, Files
from .errors import InputError

if TYPE_CHECKING:
    from ._document import Document

Source: TypeAlias = "File | Scenario | Document | Mapping[str, Any] | None"


class Overrides(TypedDict, total=False):
    """The keywords of `Scenario`, which are taken wherever a scenario is."""

    network: Any
    default_km: float | None
    slots: int | None
    guard: int | None
    direction: Literal["shared", "separate"] | None
    gbps: float | tuple[float, float] | str | None
    provisioning: Literal["immediate", "periodic"] | None
    modes: Any
    matrix: Any
    trace: Any
    scale: float | None


class Scenario:
    """A built-in scenario, a TOML file, or the scenario of a result or plan, with the command line's overrides.

    `network` is a built-in name, a file, a NetworkX graph or a table of links. `modes`, `matrix` and `trace` are files
    or tables. A table is a pandas `DataFrame` or a list of rows.
    """

    def __init__(
        self,
        source: Source = None,
        *,
        network: Any = None,
        default_km: float | None = None,
        slots: int | None = None,
        guard: int | None = None,
        direction: Literal["shared", "separate"] | None = None,
        gbps: float | tuple[float, float] | str | None = None,
        provisioning: Literal["immediate", "periodic"] | None = None,
        modes: Any = None,
        matrix: Any = None,
        trace: Any = None,
        scale: float | None = None,
    ) -> None:
        if hasattr(source, "is_multigraph"):
            raise InputError("the scenario is a graph; give it as `network=`")
        if trace is not None and (matrix is not None or gbps is not None):
            raise InputError("a trace has its own pairs and rates; leave out `matrix` and `gbps`")
        with Files() as files:
            changes = {
                "network": files.network(network),
                "default_km": number("default_km", default_km),
                "slots": whole("slots", slots),
                "guard": whole("guard", guard),
                "direction": direction,
                "gbps": None if gbps is None else ":".join(map(str, several(gbps))),
                "provisioning": provisioning,
                "modes": files.table("modes", modes, ("name", "gbps", "slots", "reach_km")),
                "matrix": files.table("matrix", matrix, ("source", "target", "weight")),
                "trace": files.table("trace", trace, ("arrival", "holding", "source", "target", "gbps")),
                "scale": number("scale", scale),
            }
            if isinstance(source, Scenario) and all(change is None for change in changes.values()):
                self._inner: _native.Scenario = source._inner
            else:
                self._inner, warnings = _native.Scenario.load(files.document("scenario", source), changes)
                files.warn(warnings)

    @property
    def name(self) -> str:
        """What results call it."""
        return self._inner.name

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, in the order in which policies and agents number them."""
        return self._inner.nodes

    def to_dict(self) -> dict[str, Any]:
        """Every setting, as results hold them. Change the dict, and it is a scenario still."""
        return dict(json.loads(self.to_json()))

    def to_json(self) -> str:
        """The same as JSON."""
        return self._inner.to_json()

    def to_toml(self) -> str:
        """The scenario as a file, ready to edit."""
        return self._inner.to_toml()

    def __repr__(self) -> str:
        return f"<lightloom.Scenario {self.name!r} with {len(self.nodes)} nodes>"


def with_settings(scenario: Scenario, **given: Any) -> _native.Scenario:
    """The scenario with each setting that is not `None` in place of its own."""
    settings = json.loads(scenario._inner.settings())
    for name, value in given.items():
        if value is None:
            continue
        if name == "loads":
            settings[name] = [number("a load", load) for load in several(value)]
            if not settings[name]:
                raise InputError("`loads` is empty; give a load, or leave it out for the scenario's own")
        elif name == "precision":
            settings[name] = number(name, value)
        else:
            settings[name] = value if name == "policies" else whole(name, value)
    return scenario._inner.with_settings(json.dumps(settings))
