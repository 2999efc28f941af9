"""Posts each approved order as JSON, under an idempotency key."""

import re
from collections.abc import Iterator
from urllib.parse import unquote, urlsplit

from pydantic import TypeAdapter

from replen.connectors.http import WebService, json_of, quoted
from replen.connectors.interface import Refused
from replen.errors import PassingFault
from replen.kinds import MAX_CODE_LENGTH
from replen.messages import sending
from replen.records.findings import Finding, Level
from replen.records.outbox import OutgoingOrder
from replen.settings.connectors import Send

# Client errors that do not say that nothing was made. 409 is the usual answer while the first request is still at work.
_UNCLEAR = (408, 409, 425, 429)
_SHORTEST_SECRET = 8


class Webhook:
    def __init__(self, settings: Send) -> None:
        assert settings.webhook
        url, token = settings.webhook.get_secret_value(), settings.token and settings.token.get_secret_value()
        parts = urlsplit(url)
        self.name = f"the webhook at {parts.netloc.rpartition('@')[2]}"
        pieces = [piece for piece in re.split("[/&=]", f"{parts.path}&{parts.query}") if len(piece) >= _SHORTEST_SECRET]
        self._secrets = [token or None, parts.password, *pieces, *map(unquote, pieces)]
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._service = WebService("The webhook", url, headers, settings.timeout_seconds)

    def check(self) -> Iterator[Finding]:
        yield from self._service.warnings("send.webhook")
        yield Finding(Level.OK, sending.TARGET_UNTRIED.of(target=self.name))

    def send(self, order: OutgoingOrder, *, is_repeat: bool) -> str:
        body = TypeAdapter(OutgoingOrder).dump_python(order, mode="json")
        response = self._service.post("", body, {"Idempotency-Key": order.key})
        answer = json_of(response)
        answer = answer if isinstance(answer, dict) else {}
        if response.is_success:
            number = answer.get("number")
            return quoted(str(number))[:MAX_CODE_LENGTH] if type(number) in (str, int) else ""
        is_page = "html" in response.headers.get("Content-Type", "")
        said = (
            answer.get("message") or answer.get("error") or answer.get("detail") or ("" if is_page else response.text)
        )
        said = quoted(str(said), *self._secrets).rstrip(".")
        is_clear = response.is_client_error and response.status_code not in _UNCLEAR
        raise (Refused if is_clear else PassingFault)(
            sending.ANSWERED.of(target="The webhook", status=response.status_code, said=said and f": {said}")
        )
