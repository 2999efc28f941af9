"""Reads the settings: REPLEN_* variables beat replen.toml, which beats the defaults."""

import codecs
import difflib
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from replen.errors import InvalidInput
from replen.settings import Settings
from replen.settings.reference import all_settings

SETTINGS_FILE = Path("replen.toml")
_PREFIX = "REPLEN_"


class _Layered(BaseSettings, Settings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX, env_nested_delimiter="__", env_ignore_empty=True, enable_decoding=False, frozen=True
    )

    @classmethod
    def settings_customise_sources(
        cls, settings_cls: type[BaseSettings], *_: Any, **sources: PydanticBaseSettingsSource
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return sources["env_settings"], sources["init_settings"]


def load_settings(path: Path = SETTINGS_FILE) -> Settings:
    """The settings that the commands use. The file need not exist."""
    _refuse_unknown_variables()
    try:
        layered = _Layered(**file_settings(Path(path)))
    except ValidationError as error:
        raise InvalidInput("\n".join(_explain(problem, path) for problem in error.errors())) from None
    return Settings.model_construct(**dict(layered))


def settings_of(content: Mapping[str, Any]) -> Settings:
    """From what a replen.toml would hold. No file and no variable is read."""
    try:
        return Settings(**_with_underscores(dict(content)))
    except ValidationError as error:
        raise InvalidInput("\n".join(_explain(problem, None) for problem in error.errors())) from None


def file_settings(path: Path) -> dict[str, Any]:
    try:
        content = tomllib.loads(decoded(path.read_bytes()))
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise InvalidInput(f"{path} cannot be read: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise InvalidInput(
            f"{path} is not valid TOML: {error}. Text goes in straight quotes, and a Windows path in single ones."
        ) from None
    for name in content:
        if name.startswith("_"):  # pydantic-settings would take it for an option of its own.
            raise InvalidInput(f"{path}: {_unknown(name)}")
    return _with_underscores(content)


def decoded(content: bytes) -> str:
    return _decode(content).replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _with_underscores(content: dict[str, Any]) -> dict[str, Any]:
    """Lets sections and their keys be spelt like the solvers and kinds they name: purchase-orders, dynamic-rq."""

    def respelt(table: dict[str, Any]) -> dict[str, Any]:
        return {key.replace("-", "_"): value for key, value in table.items()}

    return {name: respelt(value) if isinstance(value, dict) else value for name, value in respelt(content).items()}


def _variable(setting: str) -> str:
    return _PREFIX + setting.replace(".", "__").upper()


def _refuse_unknown_variables() -> None:
    known = [_variable(setting.name) for setting in all_settings()]
    for name in os.environ:
        if not name.startswith(_PREFIX) or any(name == k or name.startswith(f"{k}__") for k in known):
            continue
        nearest = difflib.get_close_matches(name, known, n=1, cutoff=0.85)
        # Others may use the prefix too: Kubernetes sets REPLEN_PORT for a service of that name.
        if nearest or "__" in name or name.removeprefix(_PREFIX).lower() in Settings.model_fields:
            hint = f" Did you mean {nearest[0]}?" if nearest else ""
            raise InvalidInput(f"The variable {name} names no setting.{hint}")


def _unknown(name: str) -> str:
    settings = [setting.name for setting in all_settings()]
    key = name.rpartition(".")[2].lower()
    nearest = difflib.get_close_matches(name.lower(), [*settings, *Settings.model_fields], n=1, cutoff=0.8)
    keys = difflib.get_close_matches(key, [setting.rpartition(".")[2] for setting in settings], n=1)
    nearest += [setting for setting in settings if setting.rpartition(".")[2] in keys]
    return f"unknown setting {name}." + (f" Did you mean {nearest[0]}?" if nearest else "")


def _explain(problem: ErrorDetails, path: Path | None) -> str:
    name = ".".join(part for part in problem["loc"] if isinstance(part, str))
    place = "settings" if path is None else _variable(name) if os.environ.get(_variable(name)) else str(path)
    if problem["type"] == "extra_forbidden":
        return f"{place}: {_unknown(name)}"
    if problem["type"] == "model_type":
        return f"{place}: {name} is a section. Write [{name}] on a line of its own, with its keys below."
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    return f"{place}, setting {name}: {cause.rstrip('.')}."
