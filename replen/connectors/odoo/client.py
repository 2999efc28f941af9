"""Calls to Odoo: one at a time, at a set rate, and in pages."""

import time
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any
from urllib.parse import urlsplit

import httpx
import pandas as pd

from replen.connectors.http import WebService, json_of, quoted
from replen.connectors.interface import Refused, Unreachable
from replen.errors import InvalidInput, PassingFault
from replen.messages import odoo, sending
from replen.retries import with_retries
from replen.settings import Settings
from replen.wording import listed

Domain = Sequence[Any]
_VERSION = [19, 0]
_LONGEST_PAUSE_SECONDS = 60


class NoSuchModel(Refused):
    pass


class Client:
    def __init__(self, settings: Settings) -> None:
        own, self.settings = settings.odoo, settings
        if own.url is None or own.key is None:
            raise InvalidInput(odoo.NO_KEY)
        chosen = ", ".join(filter(None, [own.database, own.company]))
        self.name, self._key = f"Odoo at {own.url}" + (chosen and f" ({chosen})"), own.key.get_secret_value()
        headers = {"X-Odoo-Database": own.database} if own.database else {}
        self.service = WebService(self.name, own.url, headers, own.timeout_seconds)
        is_hosted = (urlsplit(own.url).hostname or "").endswith(".odoo.com")
        self._gap, self._next_call = 1 / (own.calls_per_second or (1 if is_hosted else 10)), 0.0

    @cached_property
    def user_id(self) -> int:
        """The first call, so the version is checked here."""
        with_retries(self.settings.source, self._refuse_other_versions)
        return int(self._ask("res.users", "context_get", {})["uid"])

    @cached_property
    def company(self) -> dict[str, Any]:
        arguments = {"ids": [self.user_id], "fields": ["company_id", "company_ids"], "load": None}
        (user,) = self._ask("res.users", "read", arguments)
        own = self._ask("res.company", "read", {"ids": user["company_ids"], "fields": ["name", "currency_id"]})
        name = self.settings.odoo.company
        for company in own:
            if company["name"] == name if name else company["id"] == user["company_id"]:
                return dict(company)
        raise Unreachable(odoo.NO_COMPANY.of(name=name, known=listed(one["name"] for one in own)))

    def ask(self, model: str, method: str, **arguments: Any) -> Any:
        """For a method that changes nothing, and so is tried again after a passing fault."""
        return self._ask(model, method, arguments | {"context": self._context()})

    def change(self, model: str, method: str, **arguments: Any) -> Any:
        return self._call(model, method, arguments | {"context": self._context()})

    def pages(
        self, model: str, domain: Domain, fields: Sequence[str], limit: int | None = None
    ) -> Iterator[pd.DataFrame]:
        """At least one, indexed by id. A relation is its id, and any empty value is False."""
        size, last = min(self.settings.odoo.page_size, limit or 10**9), 0
        while True:
            after = [*domain, ("id", ">", last)]
            rows = self.ask(model, "search_read", domain=after, fields=fields, order="id", limit=size, load=None)
            yield pd.DataFrame(rows, columns=["id", *fields], dtype=object).astype({"id": int}).set_index("id")
            if len(rows) < size or limit:
                return
            last = rows[-1]["id"]

    def table(self, model: str, domain: Domain = (), /, **fields: type) -> pd.DataFrame:
        """All pages, with each field as that type."""
        return typed(pd.concat(self.pages(model, domain, list(fields))), fields)

    def _context(self) -> dict[str, Any]:
        # Archived products still have a history, and may have stock.
        return {"active_test": False, "allowed_company_ids": [self.company["id"]], "tz": self.settings.timezone}

    def _refuse_other_versions(self) -> None:
        response = self._post("/web/webclient/version_info", {}, {})  # Every version has this route.
        answer = json_of(response)
        found = answer.get("result") if isinstance(answer, dict) else None
        if not isinstance(found, dict):
            raise Unreachable(odoo.NOT_ODOO.of(url=self.settings.odoo.url, status=response.status_code))
        if found.get("server_version_info", [])[:2] != _VERSION:
            raise Unreachable(odoo.OTHER_VERSION.of(odoo=self.name, version=quoted(str(found.get("server_version")))))

    def _ask(self, model: str, method: str, arguments: dict[str, Any]) -> Any:
        return with_retries(self.settings.source, partial(self._call, model, method, arguments))

    def _call(self, model: str, method: str, arguments: dict[str, Any]) -> Any:
        response = self._post(f"/json/2/{model}/{method}", arguments, {"Authorization": f"bearer {self._key}"})
        answer, status = json_of(response), response.status_code
        if response.is_success and answer is not None:
            return answer
        if status == httpx.codes.UNAUTHORIZED:
            raise Unreachable(odoo.BAD_KEY.of(odoo=self.name))
        if isinstance(answer, dict) and "name" in answer and "message" in answer:
            # Odoo's own error, so its transaction was rolled back. Even a 500 will then be the same next time.
            why = quoted(str(answer["message"]).partition("\n\n")[0], self._key)
            refusal = NoSuchModel if status == httpx.codes.NOT_FOUND else Refused
            raise refusal(odoo.FAILED.of(odoo=self.name, method=method, model=model, cause=why))
        if status == httpx.codes.NOT_FOUND:
            raise Unreachable(odoo.NO_DATABASE.of(odoo=self.name))
        raise PassingFault(sending.ANSWERED.of(target=self.name, status=status, said=""))

    def _post(self, path: str, body: Any, headers: dict[str, str]) -> httpx.Response:
        time.sleep(max(self._next_call - time.monotonic(), 0))
        self._next_call = time.monotonic() + self._gap
        response = self.service.post(path, body, headers)
        if response.has_redirect_location:
            other = urlsplit(str(response.url.join(response.headers["Location"])))
            raise Unreachable(odoo.MOVED.of(url=self.settings.odoo.url, other=f"{other.scheme}://{other.hostname}"))
        if response.status_code in (429, 502, 503, 504):
            if (pause := response.headers.get("Retry-After", "")).isdecimal():
                self._next_call = time.monotonic() + min(int(pause), _LONGEST_PAUSE_SECONDS)
            raise PassingFault(sending.ANSWERED.of(target=self.name, status=response.status_code, said=""))
        return response


def typed(rows: pd.DataFrame, fields: dict[str, type]) -> pd.DataFrame:
    """An empty relation becomes 0, and an empty text ""."""

    def column(values: "pd.Series[Any]", type_: type) -> "pd.Series[Any]":
        if type_ is str:
            return values.where(values.astype(bool), "").astype("str").str.strip()
        return values if type_ is list else values.astype(type_.__name__)  # type: ignore[call-overload]

    return pd.DataFrame({name: column(rows[name], type_) for name, type_ in fields.items()}, index=rows.index)
