"""A line of the benchmark's table: both sides of a ratio."""

from dataclasses import dataclass

from benchmarks.measuring import Cost

HEADER = "| Work | replen | Compared with | Ratio | Peak memory |\n" + "|---" * 5 + "|"


@dataclass(frozen=True)
class Line:
    work: str
    ours: str
    theirs: str
    ratio: str = ""
    mebibytes: float | None = None

    def __str__(self) -> str:
        memory = "" if self.mebibytes is None else f"{self.mebibytes:,.0f} MiB"
        return f"| {' | '.join((self.work, self.ours, self.theirs, self.ratio, memory))} |"


def duration(seconds: float) -> str:
    scale, unit = next(step for step in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if seconds >= step[0] / 10)
    return f"{seconds / scale:.3g} {unit}"


def beside(work: str, cost: Cost, other: str, seconds: float) -> Line:
    ours = f"{duration(cost.seconds)} ({duration(cost.cpu_seconds)} of CPU)"
    return Line(work, ours, f"{other} {duration(seconds)}", f"{cost.seconds / seconds:.2f} × the time", cost.mebibytes)
