"""The policies that tuning tries. The forecast is not among them, since `auto` weighs its own candidates."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Candidate:
    solver: str = "auto"
    parameter: str = ""  # a setting, such as tro.alpha
    value: float = 0.0

    @property
    def changes(self) -> dict[str, str | float | int | bool]:
        """As a `Tuning` stores it."""
        solver = {} if self.solver == "auto" else {"planning.solver": self.solver}
        return {**solver, **({self.parameter: self.value} if self.parameter else {})}

    def describe(self) -> str:
        name = "the default" if self.solver == "auto" else self.solver
        return f"{name}, {self.parameter.split('.')[1]} {self.value:g}" if self.parameter else name


DEFAULT = Candidate()
# It has no parameter fitted to the history, so it needs no allowance for luck.
FAVOURITE = Candidate("sampled")
# Each changes one thing, since a short history cannot tell many combinations apart.
CANDIDATES = [
    DEFAULT,
    FAVOURITE,
    *(Candidate("sampled", "sampled.shortage_weight", weight) for weight in (0.55, 0.75, 1.35)),
    *(Candidate("tro", "tro.alpha", alpha) for alpha in (0.6, 0.7, 0.8)),
]
