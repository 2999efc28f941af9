"""Calls to a web service, whose failures say whether the request can have arrived. No message shows the URL."""

import logging
import re
from collections.abc import Iterator, Mapping
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import httpx

from replen.connectors.interface import Unreachable
from replen.errors import PassingFault
from replen.messages import sending
from replen.records.findings import Finding, Level

_NEVER_LEFT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, httpx.InvalidURL, httpx.LocalProtocolError)
_LONGEST_QUOTE = 300


class WebService:
    def __init__(self, name: str, url: str, headers: Mapping[str, str], timeout_seconds: float) -> None:
        logging.getLogger("httpx").setLevel(logging.WARNING)  # It logs each URL.
        self.name, self._url, self._timeout = name, url, timeout_seconds
        # A connection that was left idle may be closed just as it is used, and then nobody knows what arrived.
        self._client = httpx.Client(
            headers=dict(headers),
            timeout=timeout_seconds,
            limits=httpx.Limits(max_keepalive_connections=0),
            trust_env=not self._is_local(),
        )

    def post(self, path: str, body: Any, headers: Mapping[str, str] | None = None) -> httpx.Response:
        """Redirects are not followed, since they could take the secret elsewhere."""
        try:
            return self._client.post(self._url + path, json=body, headers=headers)
        except _NEVER_LEFT as error:
            why = str(error) if isinstance(error, httpx.ConnectError) else type(error).__name__
            raise Unreachable(sending.NOT_REACHED.of(target=self.name, cause=why.rstrip("."))) from None
        except httpx.HTTPError as error:
            is_slow = isinstance(error, httpx.TimeoutException)
            why = f"it took over {self._timeout:g} s" if is_slow else "the connection broke"
            raise PassingFault(sending.NO_ANSWER.of(target=self.name, cause=why)) from None

    def warnings(self, setting: str) -> Iterator[Finding]:
        if urlsplit(self._url).scheme == "http" and not self._is_local():
            yield Finding(Level.WARNING, sending.UNENCRYPTED.of(setting=setting))

    def _is_local(self) -> bool:
        host = urlsplit(self._url).hostname or ""
        try:
            return ip_address(host).is_loopback
        except ValueError:
            return host == "localhost"


def json_of(response: httpx.Response) -> Any:
    try:
        return response.json()
    except ValueError:
        return None


def quoted(text: str, *secrets: str | None) -> str:
    """Another system's words, on one line. They may repeat what it was sent."""
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        text = text.replace(secret, "***")
    text = re.sub(r"[\s\x00-\x1f]+", " ", text).strip().encode(errors="replace").decode()
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
