"""All settings, as one frozen object. `replen.settings.load` fills it from flags, variables and replen.toml."""

from collections.abc import Mapping
from datetime import UTC, date, datetime
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

import tzlocal
from pydantic import Field, SecretStr

from replen.kinds import KINDS, Kind
from replen.settings.connectors import ODOO_KINDS, Odoo, Send
from replen.settings.forecasting import Forecasting, Sampled
from replen.settings.importing import Importing
from replen.settings.operations import Alerts, App, Runner, Schedule
from replen.settings.planning import Backtest, Company, Defaults, Limits, Moves, Planning, ServiceByClass
from replen.settings.reorder_point import AssemblyRq, Crashing, DynamicRq, Learning, ScenarioRq
from replen.settings.section import Section
from replen.settings.source import Source, WriteBack
from replen.settings.tro import Tro


class Settings(Section):
    database_url: SecretStr = Field(
        SecretStr("sqlite:///replen.db"), description="Where replen keeps its tables: SQLite or PostgreSQL"
    )
    database_password: SecretStr | None = Field(
        None, description="Its password as it is typed, in place of one in the URL. No other database is sent it"
    )
    planning: Planning = Field(default_factory=Planning)
    company: Company = Field(default_factory=Company)
    defaults: Defaults = Field(default_factory=Defaults)
    service_by_class: ServiceByClass = Field(default_factory=ServiceByClass)
    limits: Limits = Field(default_factory=Limits)
    moves: Moves = Field(default_factory=Moves)
    forecast: Forecasting = Field(default_factory=Forecasting)
    tro: Tro = Field(default_factory=Tro)
    sampled: Sampled = Field(default_factory=Sampled)
    dynamic_rq: DynamicRq = Field(default_factory=DynamicRq)
    scenario_rq: ScenarioRq = Field(default_factory=ScenarioRq)
    crashing: Crashing = Field(default_factory=Crashing)
    assembly_rq: AssemblyRq = Field(default_factory=AssemblyRq)
    learning: Learning = Field(default_factory=Learning)
    backtest: Backtest = Field(default_factory=Backtest)
    files: Importing = Field(default_factory=Importing)
    source: Source = Field(default_factory=Source)
    write_back: WriteBack = Field(default_factory=WriteBack)
    odoo: Odoo = Field(default_factory=Odoo)
    send: Send = Field(default_factory=Send)
    schedule: Schedule = Field(default_factory=Schedule)
    runner: Runner = Field(default_factory=Runner)
    alerts: Alerts = Field(default_factory=Alerts)
    app: App = Field(default_factory=App)

    @property
    def timezone(self) -> str:
        return self.planning.timezone or tzlocal.get_localzone_name() or "UTC"

    @property
    def source_kinds(self) -> list[Kind]:
        """Those that a plan reads from the user's own systems, in the order in which they are stored."""
        from_odoo = [kind for kind in ODOO_KINDS if self.odoo.url and kind.name not in self.odoo.skip]
        return [kind for kind in KINDS.values() if kind in from_odoo or getattr(self.source, kind.identifier)]

    @property
    def target(self) -> Literal["webhook", "table", "odoo"] | None:
        """Where approved orders are sent."""
        return "webhook" if self.send.webhook else "table" if self.send.table else "odoo" if self.odoo.url else None

    def today(self, now: datetime | None = None) -> date:
        return (now or datetime.now(UTC)).astimezone(ZoneInfo(self.timezone)).date()

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some values replaced, named as in `{"tro.alpha": 0.5}`."""
        sections: dict[str, dict[str, Any]] = {}
        for name, value in changes.items():
            section, key = name.split(".")
            sections.setdefault(section, dict(getattr(self, section)))[key] = value
        return self.model_copy(update={name: type(getattr(self, name))(**keys) for name, keys in sections.items()})
