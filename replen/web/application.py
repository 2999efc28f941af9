"""Puts the routes together, and answers errors."""

from dataclasses import replace
from importlib.metadata import version
from typing import Any
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from replen.errors import Conflict, ReplenError
from replen.messages import app
from replen.web import assets
from replen.web.access import SIGNED_IN, Visitor
from replen.web.api import buying, data, items, order_book, outbox, runs, session
from replen.web.api.shapes import Error
from replen.web.guard import API, Guard
from replen.web.pages import buying as buying_pages
from replen.web.pages import operating, outlook
from replen.web.pages.rendering import render
from replen.web.refusals import Refused, status_of, worded
from replen.web.site import Site

_CODES = {400: "invalid-input", 404: "not-found", 405: "wrong-method"}


def create_app(site: Site) -> FastAPI:
    web = FastAPI(title="replen", version=version("replen"), openapi_url=None, redirect_slashes=False)
    web.state.site = site
    errors: dict[int | str, dict[str, Any]] = {code: {"model": Error} for code in ("4XX", "5XX")}
    web.include_router(session.router, prefix=API, responses=errors)
    for part in (buying, outbox, order_book, items, data, runs):
        web.include_router(part.router, prefix=API, dependencies=[SIGNED_IN], responses=errors)
    for screens in (buying_pages, outlook, operating):
        web.include_router(screens.router, dependencies=[SIGNED_IN], include_in_schema=False)
    web.include_router(assets.router, include_in_schema=False)

    @web.get(f"{API}/openapi.json", include_in_schema=False)
    def description(_: Visitor) -> Any:
        return web.openapi()

    @web.get("/sign-in", include_in_schema=False)
    def sign_in(request: Request, user: Visitor) -> Response:
        return RedirectResponse("/", 303) if user else render(request, "sign_in.html")

    for kind in (ReplenError, RequestValidationError, HTTPException, Exception):
        web.add_exception_handler(kind, _answer)
    web.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    web.add_middleware(Guard, upload_megabytes=site.settings.app.max_upload_mb)
    return web


def _answer(request: Request, cause: Exception) -> Response:
    error = _as_ours(cause)
    status, message = status_of(error), worded(error.message)
    if request.url.path.startswith(API):
        body: dict[str, Any] = {"code": error.code, "message": message}
        if isinstance(error, Conflict) and error.changes:
            body["changes"] = [
                {"recommendation_id": key, "code": one.code, "message": worded(one)}
                for key, one in error.changes.items()
            ]
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else getattr(cause, "headers", None)
        return JSONResponse(body, status, headers)
    if status == 401:
        here = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse(f"/sign-in?{urlencode({'next': here})}", 303)
    return render(request, "error.html", status, message=message, code=error.code)


def _as_ours(error: Exception) -> ReplenError:
    if isinstance(error, ReplenError):
        return error
    if isinstance(error.__cause__, Refused):
        return error.__cause__
    if isinstance(error, RequestValidationError):
        # Without the values, one of which may be a password.
        problems = (
            f"{'.'.join(map(str, one['loc'][1:] or one['loc']))}: {one['msg'].removeprefix('Value error, ')}."
            for one in error.errors()[:5]
        )
        return Refused(422, app.BAD_REQUEST.of(problems=" ".join(problems).encode(errors="replace").decode()))
    if isinstance(error, HTTPException) and error.status_code != 404:
        message = app.BAD_REQUEST.of(problems=error.detail)
        return Refused(error.status_code, replace(message, code=_CODES.get(error.status_code, "refused")))
    return Refused(404, app.NO_SUCH_PAGE) if isinstance(error, HTTPException) else Refused(500, app.UNEXPECTED)
