"""What every request passes first: where it may come from, how large it may be, and the answer's headers."""

from urllib.parse import parse_qsl, urlencode, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from replen.messages import app
from replen.web.refusals import Refused

API = "/api/v1"
_MOST_MEGABYTES = 4
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, upload_megabytes: float) -> None:
        self._app, self._upload_megabytes = app, upload_megabytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        is_upload, headers, size = scope["path"].startswith(f"{API}/imports/"), Headers(scope=scope), 0
        megabytes = self._upload_megabytes if is_upload else _MOST_MEGABYTES
        too_large = Refused(413, (app.FILE_TOO_LARGE if is_upload else app.TOO_LARGE).of(megabytes=megabytes))

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                own = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    own.setdefault(name, value)
            await send(message)

        async def counting() -> Message:
            nonlocal size
            size += len((message := await receive()).get("body", b""))
            if size > megabytes * 1e6:
                raise HTTPException(413) from too_large  # FastAPI lets only this kind through as it is.
            return message

        # A form sends its empty fields too, and they restrict nothing.
        pairs = parse_qsl(scope["query_string"].decode("latin-1"), errors="replace")
        refusal = None
        if _is_from_another_site(scope, headers):
            refusal = Refused(403, app.FOREIGN_SITE)
        elif (stated := headers.get("content-length", "")).isdecimal() and int(stated) > megabytes * 1e6:
            refusal = too_large
        elif "\0" in scope["path"] or any("\0" in value for _, value in pairs):
            refusal = Refused(422, app.BAD_REQUEST.of(problems="The address holds a null character."))
        if refusal:
            answer = JSONResponse({"code": refusal.code, "message": str(refusal)}, refusal.status)
            return await answer(scope, receive, with_headers)
        return await self._app({**scope, "query_string": urlencode(pairs).encode()}, counting, with_headers)


def _is_from_another_site(scope: Scope, headers: Headers) -> bool:
    """A link to a page is the one thing that another site may use."""
    if (origin := headers.get("origin")) is not None and _netloc(origin) != headers.get("host", "").lower():
        return True
    is_link = scope["method"] == "GET" and headers.get("sec-fetch-mode") == "navigate"
    return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not (
        is_link and not scope["path"].startswith(API)
    )


def _netloc(origin: str) -> str | None:
    try:
        return urlsplit(origin).netloc.lower() or None
    except ValueError:
        return None
