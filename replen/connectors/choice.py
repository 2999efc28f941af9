"""The connectors that the settings ask for. Each is imported only then."""

from collections.abc import Mapping
from typing import Any

from replen.connectors.interface import Source, Target
from replen.errors import InvalidInput
from replen.messages import sending
from replen.settings import Settings


def sources_of(settings: Settings, memory: Mapping[str, Any]) -> list[Source]:
    """No two of them read the same kind."""
    sources: list[Source] = []
    if settings.source.queries():
        from replen.connectors.sql.queries import SqlSource

        sources.append(SqlSource(settings.source))
    if settings.odoo.url:
        from replen.connectors.odoo.source import OdooSource

        sources.append(OdooSource(settings, memory))
    return sources


def target_of(settings: Settings) -> Target:
    match settings.target:
        case "webhook":
            from replen.connectors.webhook import Webhook

            return Webhook(settings.send)
        case "table":
            from replen.connectors.sql.orders_table import OrdersTable

            return OrdersTable(settings.send)
        case "odoo":
            from replen.connectors.odoo.drafts import OdooDrafts

            return OdooDrafts(settings)
    raise InvalidInput(sending.NO_TARGET)
