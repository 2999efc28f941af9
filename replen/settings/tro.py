"""Settings of the target-oriented robust solvers."""

from typing import Literal

from pydantic import Field

from replen.settings.section import Section


class Tro(Section):
    alpha: float = Field(0.7, ge=0, le=1, description="How tight the cost target is: 0 guards against most demand")
    engine: Literal["auto", "ortools", "dp"] = Field("auto", description="auto, ortools or dp")
