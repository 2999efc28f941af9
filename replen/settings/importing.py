"""Settings for reading files."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from replen.kinds import KINDS
from replen.settings.section import Section

Mappings = dict[str, dict[str, str | int]]


def _by_kind(mappings: dict[str, Any]) -> dict[str, Any]:
    kinds = {name.replace("_", "-"): columns for name, columns in mappings.items()}
    for name in kinds:
        if name not in KINDS:
            raise ValueError(f"{name!r} is not an import kind; choose from {', '.join(KINDS)}")
    return kinds


class Importing(Section):
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="dmy or mdy, for dates such as 03/04/2026. Unset: decided from the whole column"
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark, for numbers such as 1,234. Unset: decided from the file"
    )
    encoding: str | None = Field(
        None, description="Of text files that are not Unicode, such as cp1250. Unset: detected"
    )
    columns: Annotated[Mappings, AfterValidator(_by_kind)] = Field(
        {}, description='Saved headers for each kind, such as { demand = { sku = "Article", quantity = "Shipped" } }'
    )
    where: Annotated[dict[str, list[str]], AfterValidator(_by_kind)] = Field(
        {}, description='Saved row filters for each kind, such as { demand = ["Status!=Draft,On hold"] }'
    )
