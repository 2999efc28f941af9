"""Settings of the target-oriented robust solvers."""

from typing import Literal

from pydantic import Field

from replen.settings.section import Section


class Tro(Section):
    alpha: float = Field(0.7, ge=0, le=1, description="How tight the cost target is: 0 guards against most demand")
    target: float | None = Field(
        None, ge=0, description="A cost target over the horizon, in place of alpha, for each group that shares γ"
    )
    gamma: Literal["item", "supplier", "all"] = Field(
        "item", description="Who shares one γ and one cost target: item, supplier or all"
    )
    engine: Literal["auto", "ortools", "dp"] = Field("auto", description="auto, ortools or dp")
    time_limit: float = Field(30, gt=0, description="Seconds for each set of items that share a limit")
    gap: float | None = Field(
        None, ge=0, le=1, description="Stop a joint plan this near the optimum. Unset: 0.05; 0.001 for `tro-paper`"
    )
    paper_horizon: int | None = Field(
        None, ge=1, le=1100, description="Periods that `tro-paper` plans over. Unset: the lead time plus 2"
    )
