"""The names of the solvers and forecasts, and where each is defined. Another package adds one by an entry point."""

from collections.abc import Collection, Iterator
from functools import cached_property
from pkgutil import resolve_name
from typing import Any

from replen.errors import InvalidInput, ReplenError
from replen.messages import Message

AUTO = "auto"
_NOT_INSTALLED = Message("not-installed", "There is no {what} {name!r}. Install its package, or use one of {names}.")
_NOT_LOADED = Message("not-loaded", "The {what} {name!r} could not be loaded from {place}: {cause}.")


class Registry(Collection[str]):
    """The built-in names, then the installed ones. Nothing is imported until it is used."""

    def __init__(self, what: str, group: str, built_in: dict[str, str]) -> None:
        self._what, self._group, self._built_in = what, group, built_in

    @cached_property
    def _installed(self) -> dict[str, str]:
        """A built-in name cannot be taken over, or installing a package would change every plan."""
        from importlib.metadata import entry_points  # Reading every package's metadata is slow.

        found = {point.name.lower(): f"{point.module}:{point.attr}" for point in entry_points(group=self._group)}
        return {name: found[name] for name in sorted(found.keys() - self._built_in.keys())}

    def __contains__(self, name: object) -> bool:
        return name in self._built_in or name in self._installed

    def __iter__(self) -> Iterator[str]:
        yield from self._built_in
        yield from self._installed

    def __len__(self) -> int:
        return len(self._built_in) + len(self._installed)

    def rank(self, name: str) -> tuple[int, str]:
        """Sorts names as they are listed."""
        return list(self._built_in).index(name) if name in self._built_in else len(self._built_in), name

    def load(self, name: str, expected: type[Any]) -> Any:
        """The object of that name, which must be an `expected`."""
        if name not in self:
            raise InvalidInput(_NOT_INSTALLED.of(what=self._what, name=name, names=", ".join(self)))
        place = self._built_in.get(name) or self._installed[name]
        failure = _NOT_LOADED.of(what=self._what, name=name, place=place)
        try:
            found = resolve_name(place)
        except (ImportError, AttributeError, ValueError) as error:
            raise ReplenError(failure.of(cause=str(error))) from error
        if not isinstance(found, expected):
            raise ReplenError(failure.of(cause=f"it is no {expected.__name__}"))
        return found


SOLVERS = Registry(
    "solver",
    "replen.solvers",
    {
        AUTO: "replen.solvers.tro.daily.adapter:TRO",  # `planning.policy` picks one for each item, and mostly this
        "tro": "replen.solvers.tro.daily.adapter:TRO",
        "tro-paper": "replen.solvers.tro.daily.adapter:TRO_PAPER",
        "myopic": "replen.solvers.baselines.adapter:MYOPIC",
        "stochastic-dp": "replen.solvers.baselines.adapter:STOCHASTIC_DP",
        "dynamic-rq": "replen.solvers.dynamic_rq.adapter:DYNAMIC_RQ",
        "scenario-rq": "replen.solvers.scenario_rq.adapter:SCENARIO_RQ",
        "crashing-rq": "replen.solvers.crashing.adapter:CRASHING_RQ",
        "crashing-periodic": "replen.solvers.crashing.adapter:CRASHING_PERIODIC",
        "assembly-rq": "replen.solvers.assembly_rq.adapter:ASSEMBLY_RQ",
        "min-max": "replen.solvers.min_max:MIN_MAX",
        "sampled": "replen.solvers.sampled.adapter:SAMPLED",
    },
)
FORECASTS = Registry(
    "forecast",
    "replen.forecasters",
    {
        AUTO: "replen.forecast.blend:AUTO",
        "moving-average": "replen.forecast.averages:MOVING_AVERAGE",
        "weekday": "replen.forecast.averages:WEEKDAY",
        "smoothing": "replen.forecast.smoothing:SMOOTHING",
        "intermittent": "replen.forecast.intermittent:INTERMITTENT",
    },
)
