"""Every setting with its default and meaning, for the commented replen.toml and the docs."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, SecretStr

from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Setting:
    section: str  # empty at the top level
    key: str
    default: str | None  # as TOML
    meaning: str

    @property
    def name(self) -> str:
        return f"{self.section}.{self.key}".removeprefix(".")


def all_settings(model: type[BaseModel] = Settings, section: str = "") -> Iterator[Setting]:
    for key, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from all_settings(field.annotation, key)
        else:
            yield Setting(section, key, _as_toml(field.get_default(call_default_factory=True)), field.description or "")


def _as_toml(value: Any) -> str | None:
    if value is None or value in ((), {}):
        return None
    return json.dumps(value.get_secret_value() if isinstance(value, SecretStr) else value)
