"""Settings of the forecasts and the sampled solver."""

from datetime import date

from pydantic import Field

from replen.settings.section import Section


class Forecasting(Section):
    bound_sigmas: float = Field(3.0, ge=0, le=10, description="Demand bounds lie this many σ either side of the mean")
    average_days: int = Field(56, ge=1, le=1000, description="Daily periods that `moving-average` looks back over")
    average_weeks: int = Field(13, ge=1, le=500, description="Weekly periods that `moving-average` looks back over")
    average_months: int = Field(3, ge=1, le=120, description="Monthly periods that `moving-average` looks back over")
    weekday_weeks: int = Field(9, ge=1, le=200, description="Weeks over which `weekday` averages each day of the week")
    spike_ratio: float = Field(
        4.0, ge=1, description="A period this many times the item's other large ones is a one-off and is cut back"
    )
    holidays: str | None = Field(
        None,
        pattern=r"^[A-Za-z]{2,3}(-.+)?$",
        description="The country or region whose public holidays change demand: FR, DE-BY, GB-SCT. GB is England",
    )
    closed_dates: tuple[date, ...] = Field((), description="Days, past or coming, on which nothing can be sold")


class Sampled(Section):
    shortage_weight: float = Field(1.0, gt=0, le=100, description="Scales a given `shortage_cost`; below 1 holds less")
    supplier_cost_share: float = Field(
        0.25, ge=0, le=1, description="The share of a supplier's order cost that one line is expected to bear"
    )
