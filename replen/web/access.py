"""Who is asking, and whether they may."""

import re
from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from replen.messages import app
from replen.records.accounts import Role, User
from replen.steps.runtime.accounts import identify
from replen.web.refusals import Refused
from replen.web.site import Site

_LOOPBACK = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?", re.IGNORECASE)
_OF_PROXIES = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


TheSite = Annotated[Site, Depends(_site)]


def cookie_name(request: Request) -> str:
    """Browsers share a host's cookies among its ports, and each port may be another company."""
    return f"replen_session_{(request.scope.get('server') or ('', 0))[1]}"


def _visitor(
    request: Request,
    site: TheSite,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> User | None:
    token = bearer.credentials if bearer else request.cookies.get(cookie_name(request))
    request.state.has_accounts, user = identify(site.settings, token)
    if request.state.has_accounts:
        site.local_user = None  # Removing the last account must not let everyone in.
    elif site.local_user:
        # Any site can give its own name our address, and a proxy makes everyone look local.
        if not _LOOPBACK.fullmatch(request.headers.get("host", "")) or any(map(request.headers.get, _OF_PROXIES)):
            raise Refused(403, app.FOREIGN_HOST)
        user = site.local_user
    request.state.user = user
    return user


Visitor = Annotated[User | None, Depends(_visitor)]


def _at_least(role: Role) -> Callable[..., object]:
    async def allowed(user: Visitor) -> User:
        if user is None:
            raise Refused(401, app.NOT_SIGNED_IN)
        if not user.may(role):
            raise Refused(403, app.NEEDS_ROLE.of(needed=role, name=user.name, role=user.role))
        return user

    return allowed


SIGNED_IN = Depends(_at_least(Role.VIEWER))
Viewer = Annotated[User, SIGNED_IN]
Buyer = Annotated[User, Depends(_at_least(Role.BUYER))]
Admin = Annotated[User, Depends(_at_least(Role.ADMIN))]
