"""The policies that tuning tries."""

from dataclasses import dataclass

from replen.periods import Calendar
from replen.settings import Settings

_SHORTAGE_WEIGHTS = (0.55, 0.75, 1.35)
_ALPHAS = (0.6, 0.7, 0.8)


@dataclass(frozen=True, slots=True)
class Candidate:
    solver: str = "auto"
    forecast: str = "auto"
    parameter: str = ""  # a setting, such as tro.alpha
    value: float = 0.0

    @property
    def changes(self) -> dict[str, str | float | int | bool]:
        """As a `Tuning` stores it."""
        names = {"planning.solver": self.solver, "planning.forecast": self.forecast}
        changes: dict[str, str | float | int | bool] = {key: name for key, name in names.items() if name != "auto"}
        return changes | ({self.parameter: self.value} if self.parameter else {})

    def describe(self) -> str:
        parts = ["the default" if self.solver == "auto" else self.solver]
        if self.parameter:
            parts.append(f"{self.parameter.split('.')[1]} {self.value:g}")
        if self.forecast != "auto":
            parts.append(f"forecast {self.forecast}")
        return ", ".join(parts)


DEFAULT = Candidate()
# It has no parameter fitted to the history, so it needs no allowance for luck.
FAVOURITE = Candidate("sampled")


def candidates_for(settings: Settings, calendar: Calendar) -> list[Candidate]:
    """Each changes one thing, since a short history cannot tell many combinations apart."""
    forecasts = ("smoothing", "intermittent", "weekday" if calendar.period == "day" else "moving-average")
    return [
        DEFAULT,
        FAVOURITE,
        *(Candidate("sampled", "auto", "sampled.shortage_weight", weight) for weight in _SHORTAGE_WEIGHTS),
        *(Candidate("tro", "auto", "tro.alpha", alpha) for alpha in _ALPHAS),
        *(Candidate("sampled", forecast) for forecast in forecasts if settings.planning.forecast == "auto"),
    ]
