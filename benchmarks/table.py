"""A line of the benchmark's table: both sides of a ratio, and its target."""

from dataclasses import dataclass

HEADER = "| Work | replen | Compared with | Ratio | Target | Peak memory | Met |\n" + "|---" * 7 + "|"


@dataclass(frozen=True)
class Line:
    work: str
    ours: str
    theirs: str
    ratio: str
    target: str = ""
    met: bool | None = None
    mebibytes: float | None = None

    def __str__(self) -> str:
        memory = "" if self.mebibytes is None else f"{self.mebibytes:,.0f} MiB"
        verdict = {True: "yes", False: "**no**", None: ""}[self.met]
        return f"| {' | '.join((self.work, self.ours, self.theirs, self.ratio, self.target, memory, verdict))} |"


def duration(seconds: float) -> str:
    scale, unit = next(step for step in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if seconds >= step[0] / 10)
    return f"{seconds / scale:.3g} {unit}"
