"""The one script and the one style sheet. Both begin with the report's, so that the two look alike."""

import hashlib
from functools import cache
from importlib.resources import files
from typing import Literal

from fastapi import APIRouter, Response

router = APIRouter()
_REPORT, _OWN = files("replen.report") / "assets", files("replen.web") / "static"
_SCRIPTS = ("requests.js", "forms.js", "worksheet.js", "item.js", "loading.js", "app.js")
_PARTS = {
    "app.js": [_REPORT / name for name in ("basics.js", "plot.js", "charts.js")] + [_OWN / name for name in _SCRIPTS],
    "app.css": [_REPORT / "report.css", _OWN / "app.css"],
    "icon.svg": [_OWN / "icon.svg"],
}
_TYPES = {"app.js": "text/javascript", "app.css": "text/css", "icon.svg": "image/svg+xml"}


@cache
def _content(name: str) -> bytes:
    return b"\n".join(part.read_bytes() for part in _PARTS[name])


@cache
def address_of(name: str) -> str:
    """It changes with the content, so a browser may keep it for good."""
    return f"/static/{name}?v={hashlib.sha256(_content(name)).hexdigest()[:12]}"


@router.get("/static/{name}")
async def asset(name: Literal["app.js", "app.css", "icon.svg"]) -> Response:
    return Response(_content(name), media_type=_TYPES[name], headers={"Cache-Control": "max-age=31536000, immutable"})
