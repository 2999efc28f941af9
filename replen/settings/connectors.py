"""Settings for Odoo, and for where approved orders are sent."""

from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, model_validator

from replen import kinds
from replen.settings.section import Section

ODOO_KINDS = (
    *(kinds.PRODUCTS, kinds.SUPPLIERS, kinds.SOURCES, kinds.LOCATIONS, kinds.EXCHANGE_RATES, kinds.PRICE_BREAKS),
    *(kinds.CUSTOMER_ORDERS, kinds.DEMAND, kinds.PURCHASE_ORDERS, kinds.STOCK),
)


def _web_address(text: str) -> str:
    try:
        parts = urlsplit(text.strip())
        is_whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_whole = False
    if not is_whole or not text.strip().isprintable():
        raise ValueError("it should be a web address, such as https://erp.example.com")
    return text.strip()


def _odoo_address(text: str) -> str:
    """What is copied from a browser goes on with /odoo or /web, and Odoo serves no other root than the host's."""
    parts = urlsplit(_web_address(text))
    if "@" in parts.netloc:
        raise ValueError("it should hold no name or password. The API key goes in REPLEN_ODOO__KEY")
    return f"{parts.scheme}://{parts.netloc.lower()}"


def _secret_address(secret: SecretStr) -> SecretStr:
    return SecretStr(_web_address(secret.get_secret_value()))


def _header(secret: SecretStr) -> SecretStr:
    text = secret.get_secret_value().strip()
    if not (text.isascii() and text.isprintable()):
        raise ValueError("it has a character that no key has. Copy it again")
    return SecretStr(text)


def _odoo_kinds(given: str | list[str]) -> list[str]:
    known = [kind.name for kind in ODOO_KINDS]
    names = [str(name).strip().replace("_", "-") for name in (given.split(",") if isinstance(given, str) else given)]
    if set(names) - set(known):
        raise ValueError(f"it should list some of {', '.join(known)}")
    return names


_Key = Annotated[SecretStr, AfterValidator(_header)]


class Odoo(Section):
    url: Annotated[str, AfterValidator(_odoo_address)] | None = Field(None, description="The address of your Odoo 19")
    key: _Key | None = Field(None, description="An API key. Put it in REPLEN_ODOO__KEY")
    database: str | None = Field(None, pattern=r"^[\x21-\x7e]+$", description="Needed where the server has several")
    company: str | None = Field(None, description="Its name. Unset: the default one of the key's user")
    skip: Annotated[tuple[str, ...], BeforeValidator(_odoo_kinds)] = Field((), description="Kinds that are not read")
    calls_per_second: float | None = Field(None, gt=0, description="At most. Unset: 1 at odoo.com, and otherwise 10")
    page_size: int = Field(2000, ge=1, le=100_000, description="Rows in one call")
    timeout_seconds: float = Field(120, gt=0, description="Time limit of one call")


class Send(Section):
    table: str | None = Field(None, description="A table of your own to which `send` adds approved lines")
    url: SecretStr | None = Field(None, description="The database that holds it; needed with `table`")
    webhook: Annotated[SecretStr, AfterValidator(_secret_address)] | None = Field(
        None, description="Or an http(s) URL that is sent each order as JSON"
    )
    token: _Key | None = Field(None, description="The webhook gets it as `Authorization: Bearer`")
    timeout_seconds: float = Field(30, gt=0, description="How long the webhook or the table may take")
    retries: int = Field(2, ge=0, le=20, description="Further tries of an order that got no answer")
    retry_seconds: float = Field(2, ge=0, description="The wait before the first retry; it doubles each time")

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.table and self.webhook:
            raise ValueError("it has both a table and a webhook, and each order goes to one place")
        return self
