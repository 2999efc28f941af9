"""Loading files."""

import re
import tempfile
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from replen.errors import InvalidInput
from replen.kinds import KINDS
from replen.messages import Message, app
from replen.settings import Settings
from replen.steps.runtime.activity import note_action
from replen.web.access import Admin, TheSite
from replen.web.api.shapes import Body, Done, Notice, Text, one_of
from replen.web.refusals import worded
from replen.wording import counted

router = APIRouter(tags=["data"])
KindName = Annotated[str, one_of(KINDS)]
_FILE = {"requestBody": {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}}


class ImportOptions(Body):
    name: Text = Field("upload.csv", description="The file's, with its ending")
    dry_run: bool = False
    column: list[Annotated[Text, Field(pattern=r"^[^\x00=]+=[^\x00]*$")]] = Field([], description="NAME=HEADER")
    where: list[Text] = Field([], description="HEADER=VALUES")
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    complete: bool = False
    force: bool = False


class Understood(Done):
    layout: str
    export: str | None
    columns: dict[str, str] = Field(description="What each of ours was read from")
    rows: int
    products: int | None
    total_quantity: float | None
    open_quantity: float | None
    first_date: date | None
    last_date: date | None
    notes: list[str]


@router.post("/imports/{kind}", openapi_extra=_FILE)
async def import_file(
    kind: KindName, options: Annotated[ImportOptions, Query()], request: Request, site: TheSite, user: Admin
) -> Understood:
    """As `replen import`. The request's body is the file."""
    name = re.sub(r"[^\w .()-]", "_", re.split(r"[\\/]", options.name)[-1])[-50:].strip(". ") or "upload.csv"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # Windows keeps a file that is open.
        with (path := Path(folder) / name).open("wb") as file:
            async for part in request.stream():
                file.write(part)
        return await run_in_threadpool(_load, site.settings, kind, path, options, user.name)


def _load(settings: Settings, kind: str, path: Path, options: ImportOptions, by: str) -> Understood:
    from replen.steps.data.import_files import import_files  # It brings in pandas.

    columns = {name.strip(): header for name, _, header in (pair.partition("=") for pair in options.column)}
    flags: dict[str, Any] = options.model_dump(exclude={"name", "column"}) | {"where": tuple(options.where)}
    try:
        (done,) = import_files(settings, KINDS[kind], [path], columns=columns or None, **flags)
    except InvalidInput as error:
        told = worded(error.message).replace(str(path), path.name)
        raise InvalidInput(Message(error.code, "{text}").of(text=told)) from None
    if not options.dry_run:
        note_action(settings, by, app.LOADED.of(rows=counted(done.summary.rows, "row"), kind=kind, name=path.name))
    facts = {name: getattr(done.summary, name) for name in Understood.model_fields if name != "notices"}
    return Understood(**facts, notices=Notice.each(done.notes))
