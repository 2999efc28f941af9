"""Settings for reading the user's own database."""

from typing import Literal

from pydantic import Field, SecretStr

from replen.kinds import KINDS, Kind
from replen.settings.section import Section


class Source(Section):
    url: SecretStr | None = Field(None, description="Any SQLAlchemy URL. replen only reads from it")
    look_back_days: int = Field(35, ge=0, le=36500, description="Days read again each time, to pick up corrections")
    timeout_seconds: float = Field(600, gt=0, description="Time limit of one query")
    retries: int = Field(3, ge=0, le=20, description="Further tries after a passing fault")
    retry_seconds: float = Field(2, ge=0, description="The wait before the first retry; it doubles each time")
    max_bad_share: float = Field(0.2, ge=0, le=1, description="A run fails when more of the items have a bad row")
    max_shrink: float = Field(
        0.5, ge=0, le=1, description="A scheduled run stops when demand, products or stock lose this share of rows"
    )
    date_order: Literal["dmy", "mdy"] | None = Field(None, description="For dates that the source holds as text")
    timestamps_in_utc: bool = Field(False, description="Timestamps with no zone are UTC, and not local time")
    language: str = Field("en", description="For names that the source holds as JSON by language, such as de or fr_CA")

    demand: str | None = None
    products: str | None = None
    stock: str | None = None
    purchase_orders: str | None = None
    availability: str | None = None
    suppliers: str | None = None
    sources: str | None = None
    locations: str | None = None
    exchange_rates: str | None = None
    shutdowns: str | None = None
    capacities: str | None = None
    price_breaks: str | None = None
    customer_orders: str | None = None
    forecast_overrides: str | None = None
    promotions: str | None = None
    prices: str | None = None
    forecasts: str | None = None
    lead_time_scenarios: str | None = None
    crashing_options: str | None = None
    bills_of_materials: str | None = None

    def queries(self) -> list[tuple[Kind, str]]:
        return [(kind, query) for kind in KINDS.values() if (query := getattr(self, kind.identifier))]


class WriteBack(Section):
    table: str | None = Field(None, description="A table of your own that gets a copy of the recommendations")
    url: SecretStr | None = Field(None, description="The database that holds it; needed with `table`")
