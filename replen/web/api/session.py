"""Signing in and out."""

from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field

from replen.messages import app
from replen.records.accounts import User
from replen.steps.runtime import accounts
from replen.web.access import TheSite, Viewer, Visitor, cookie_name
from replen.web.api.shapes import Body, Done, Text
from replen.web.refusals import Refused
from replen.web.site import Site

router = APIRouter(tags=["session"])
Password = Annotated[str, Field(max_length=accounts.LONGEST_PASSWORD)]


class SignIn(Body):
    name: Text
    password: Password


class NewPassword(Body):
    password: Password
    new_password: Password


@router.get("/session")
def who_am_i(user: Viewer) -> User:
    return user


@router.post("/session")
def sign_in(given: SignIn, request: Request, response: Response, site: TheSite, _: Visitor) -> User:
    """For a browser, which gets a cookie. A program sends a token instead."""
    user, token = _checked(site, request, given.name.strip(), given.password)
    is_secure, seconds = request.url.scheme == "https", round(site.settings.app.session_hours * 3600)
    response.set_cookie(cookie_name(request), token, seconds, httponly=True, samesite="lax", secure=is_secure)
    return user


@router.delete("/session")
def sign_out(request: Request, response: Response, site: TheSite, _: Visitor) -> Done:
    if token := request.cookies.get(cookie_name(request)):
        accounts.sign_out(site.settings, token)
    response.delete_cookie(cookie_name(request))
    return Done()


@router.post("/password")
def change_password(given: NewPassword, request: Request, site: TheSite, user: Viewer) -> Done:
    """Your own. It ends all your sessions."""
    _checked(site, request, user.name, given.password, status=403)
    accounts.add_user(site.settings, user.name, None, given.new_password)
    return Done()


def _checked(site: Site, request: Request, name: str, password: str, status: int = 401) -> tuple[User, str]:
    if minutes := site.sign_ins.minutes_to_wait(name, request.client.host if request.client else ""):
        raise Refused(429, app.TOO_MANY_TRIES.of(minutes=minutes))
    if (found := accounts.sign_in(site.settings, name, password)) is None:
        raise Refused(status, app.WRONG_PASSWORD)
    site.sign_ins.forgiven(name)
    return found
