"""The names of the solvers and forecasts, and where each is defined. Another package adds one by an entry point."""

from collections.abc import Collection, Iterator
from functools import cached_property
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from replen.errors import InvalidInput, ReplenError
from replen.messages import Message

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

AUTO, IMPORTED = "auto", "imported"
NETWORK = "network"  # in place of the name of a warehouse's forecast, which is made of its shops'
_NOT_INSTALLED = Message(
    "not-installed",
    "There is no {what} {name!r}. Install its package, or change the products or settings that name it to one of "
    "{names}.",
)
_NOT_LOADED = Message(
    "not-loaded", "The {what} {name!r} could not be loaded from {place}: {cause}. Mend its package, or choose another."
)
_INSTALLED_TWICE = Message(
    "installed-twice", "Several packages add the {what} {name!r}: {places}. Uninstall all but one."
)


class Registry(Collection[str]):
    """The built-in names, then the installed ones. Nothing is imported until it is used."""

    def __init__(self, what: str, group: str, built_in: dict[str, str], reserved: Collection[str] = ()) -> None:
        self._what, self._group, self._reserved = what, group, reserved
        self.built_in = built_in

    @cached_property
    def _installed(self) -> dict[str, dict[str, "EntryPoint"]]:
        """By name and place. A built-in name cannot be taken over, or installing a package would change every plan."""
        from importlib.metadata import entry_points  # Reading every package's metadata is slow.

        found: dict[str, dict[str, EntryPoint]] = {}
        for point in entry_points(group=self._group):
            found.setdefault(point.name.lower(), {})[point.value] = point
        return {name: found[name] for name in sorted(found.keys() - {*self.built_in, *self._reserved})}

    def __contains__(self, name: object) -> bool:
        return name in self.built_in or name in self._installed

    def __iter__(self) -> Iterator[str]:
        yield from self.built_in
        yield from self._installed

    def __len__(self) -> int:
        return len(self.built_in) + len(self._installed)

    def rank(self, name: str) -> tuple[int, str]:
        """Sorts names as they are listed."""
        return list(self.built_in).index(name) if name in self.built_in else len(self.built_in), name

    def load(self, name: str, expected: type[Any], *, or_function: bool = False) -> Any:
        """The object of that name. One from another package must be an `expected`, or a function if that will do."""
        if name in self.built_in:
            return resolve_name(self.built_in[name])
        if name not in self._installed:
            raise InvalidInput(_NOT_INSTALLED.of(what=self._what, name=name, names=", ".join(self)))
        place, *others = sorted(self._installed[name])
        if others:
            raise ReplenError(_INSTALLED_TWICE.of(what=self._what, name=name, places=", ".join([place, *others])))
        failure = _NOT_LOADED.of(what=self._what, name=name, place=place)
        try:
            found = self._installed[name][place].load()
        except Exception as error:  # Importing runs another package's code, which may raise anything.
            raise ReplenError(failure.of(cause=f"{type(error).__name__}: {error}".rstrip(". "))) from error
        if not (isinstance(found, expected) or (or_function and callable(found))):
            raise ReplenError(failure.of(cause=f"it is not a {'function' if or_function else expected.__name__}"))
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
        "perishable": "replen.solvers.perishable.adapter:PERISHABLE",
        "dual-index": "replen.solvers.dual_index.adapter:DUAL_INDEX",
    },
    reserved=["to-order"],  # plans the items that are not stocked
)
FORECASTS = Registry(
    "forecast",
    "replen.forecasters",
    {
        AUTO: "replen.forecast.methods.auto:AUTO",
        "moving-average": "replen.forecast.methods.averages:MOVING_AVERAGE",
        "weekday": "replen.forecast.methods.averages:WEEKDAY",
        "smoothing": "replen.forecast.methods.smoothing:SMOOTHING",
        "intermittent": "replen.forecast.methods.intermittent:INTERMITTENT",
        IMPORTED: "replen.forecast.methods.auto:AUTO",  # for the periods that no imported forecast covers
    },
)
