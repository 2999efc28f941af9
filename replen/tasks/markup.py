"""Markdown and SVG for artifacts. Whatever is passed in stays text."""

import base64
import html
import re
from collections.abc import Iterable, Mapping, Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_PUNCTUATION = re.compile(r"[!-+\-/:-@\[-`{-~]|(?<=www)\.|^\d+\.(?= )", re.I)
_WIDTH, _LABEL_WIDTH, _LONGEST_BAR, _ROW_HEIGHT, _LONGEST_LABEL = 720, 220, 390, 26, 28


def escaped(text: object) -> str:
    return _PUNCTUATION.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", _CONTROL.sub(" ", str(text)).strip())


def bullets(texts: Iterable[str]) -> str:
    return "\n".join(f"- {escaped(text)}" for text in texts)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [map(escaped, headers), ["---"] * len(headers), *(map(escaped, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def bar_chart(title: str, bars: Mapping[str, float]) -> str:
    """As a data URL. It has a background of its own, because the UI has a light and a dark theme."""
    height, scale = (len(bars) + 2) * _ROW_HEIGHT, _LONGEST_BAR / (max(bars.values(), default=0) or 1)
    shapes = [f'<rect width="{_WIDTH}" height="{height}" fill="white"/>', _text(12, 0, title, 'font-weight="bold"')]
    for row, (label, value) in enumerate(bars.items(), start=1):
        top, length = row * _ROW_HEIGHT + 8, value * scale
        short = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
        shapes += [
            _text(_LABEL_WIDTH - 8, row, short, 'text-anchor="end"'),
            f'<rect x="{_LABEL_WIDTH}" y="{top}" width="{length:.1f}" height="18" fill="#2b6cb0"/>',
            _text(_LABEL_WIDTH + length + 8, row, f"{value:,.0f}"),
        ]
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        f'font-family="sans-serif" font-size="13">{"".join(shapes)}</svg>'
    )
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _text(left: float, row: int, text: str, style: str = "") -> str:
    return f'<text x="{left:.1f}" y="{row * _ROW_HEIGHT + 22}" {style}>{html.escape(_CONTROL.sub(" ", text))}</text>'
