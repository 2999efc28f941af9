"""The bytes of a text file, and the encoding that they are in."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import quoted

_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1254", "cp1255"]
_CODE_PAGES += ["cp1256", "cp1257", "cp850", "cp866", "mac_roman"]
_FOREIGN_CELL = re.compile(rb"[^,;\t\r\n\"\x80-\xff]{0,40}[\x80-\xff][^,;\t\r\n\"]{0,200}")
# What other code pages look like when read as Western: runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[A-Za-z][£¥¹³¼¾¿¡¯ˆ‚„†‡ƒ‰][a-z]|[£¥¯][a-zó]|[a-z][ŽŸŠÆ¹]|[øìð][íáý]")
_CHUNK_BYTES = 4 << 20
_SAMPLE_CELLS = 2000
_WESTERN_FALLBACK = "replen-western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN_FALLBACK, _as_western)


@dataclass(frozen=True, slots=True)
class Encoding:
    name: str
    errors: str = "strict"
    note: str = ""


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's bytes, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if file.peek(2).startswith(_GZIP) else file
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidInput(refusals.DAMAGED_FILE.of(place=path.name, cause=str(error))) from None


def find_encoding(path: Path, options: ReadOptions) -> Encoding:
    """This reads the whole file, since its only accent may be in the last line, and checks its size on the way."""
    with open_bytes(path) as file:
        start = file.read(4096)
    stated = _wide_encoding(start) or options.encoding
    foreign: dict[bytes, None] = {}
    for chunk in _chunks(path):
        if not stated and len(foreign) < _SAMPLE_CELLS and not (chunk.isascii() or _is_utf8(chunk)):
            lines = (line for line in chunk.splitlines() if not line.isascii())
            for line, _ in zip(lines, range(10 * _SAMPLE_CELLS), strict=False):
                foreign.update(dict.fromkeys(_FOREIGN_CELL.findall(line)))
    if stated or not foreign:
        return Encoding(stated or "utf-8")
    if options.saved_encoding and not start.startswith(codecs.BOM_UTF8):
        return Encoding(options.saved_encoding)
    return _guess(list(foreign), marked_utf8=start.startswith(codecs.BOM_UTF8))


def _chunks(path: Path) -> Iterator[bytes]:
    packed, unpacked = path.stat().st_size, 0
    limits.check_unpacked_size(path.name, packed, packed, limits.MAX_STREAMED_BYTES)
    with open_bytes(path) as file:
        while chunk := file.read(_CHUNK_BYTES):
            while chunk[-1] >= 0x80 and len(chunk) < _CHUNK_BYTES + 4096 and (more := file.read(1)):
                chunk += more  # never end inside a character
            unpacked += len(chunk)
            limits.check_unpacked_size(path.name, packed, unpacked, limits.MAX_STREAMED_BYTES)
            yield chunk


def _wide_encoding(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _guess(cells: list[bytes], marked_utf8: bool) -> Encoding:
    odd_cells = [cell for cell in cells if not _is_utf8(cell)] or cells
    if marked_utf8 or 2 * len(odd_cells) <= len(cells):
        name, errors, said = "utf-8", _WESTERN_FALLBACK, "UTF-8 mixed with cp1252"
    else:
        name = said = _code_page(cells)
        errors = "replace"
    example = quoted(odd_cells[0].decode(name, errors))
    return Encoding(name, errors, f"Read the text as {said}, which gives {example}. If that is wrong, add --encoding.")


def _code_page(cells: list[bytes]) -> str:
    # A few accents are too little for a statistical guess, so the commonest page holds unless it reads badly.
    western = [cell.decode("cp1252", "replace") for cell in cells]
    if sum(bool(_NOT_WESTERN.search(cell)) or "\ufffd" in cell for cell in western) <= len(cells) / 10:
        return "cp1252"
    from charset_normalizer import from_bytes

    sample = b" ".join(cells)
    best = from_bytes(sample * (1 + 200 // len(sample)), cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return best.encoding if best else "cp1252"
