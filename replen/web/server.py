"""Listens, and serves the app."""

import ipaddress
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from replen.errors import InvalidInput, ReplenError
from replen.messages import app
from replen.records.accounts import Role, User
from replen.settings import Settings
from replen.steps.runtime.accounts import add_user, identify
from replen.web.application import create_app
from replen.web.site import Site

_USUAL_PORT = 8000


class AppServer:
    """It has its port, or has refused, once it is made."""

    def __init__(self, settings: Settings, login_name: str, host: str | None = None, port: int | None = None) -> None:
        host, port = host or settings.app.host, (settings.app.port or _USUAL_PORT) if port is None else port
        has_accounts = identify(settings, None)[0]
        if not has_accounts and (password := settings.app.admin_password):
            has_accounts = bool(add_user(settings, "admin", Role.ADMIN, password.get_secret_value()))
        try:
            family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
            is_loopback = ipaddress.ip_address(address[0]).is_loopback
            if not (is_loopback or has_accounts):
                raise InvalidInput(app.NEEDS_ACCOUNTS.of(host=host))
            self._socket = socket.create_server(address[:2], family=family, backlog=512)
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
            raise ReplenError(app.CANNOT_LISTEN.of(host=host, port=port, cause=cause)) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.address = f"http://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}"
        site = Site(settings, User(login_name, Role.ADMIN) if is_loopback else None)
        quiet = {"log_level": "warning", "access_log": False, "server_header": False, "timeout_graceful_shutdown": 10}
        self._server = uvicorn.Server(uvicorn.Config(create_app(site), ws="none", **quiet))  # type: ignore[arg-type]

    def run(self) -> None:
        self._server.run([self._socket])

    @contextmanager
    def beside(self) -> Iterator[None]:
        """Serves while other work goes on."""
        (thread := threading.Thread(target=self.run, daemon=True)).start()
        try:
            yield
        finally:
            self._server.should_exit = True
            thread.join()
