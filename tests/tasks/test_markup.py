import base64
import html
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from replen.tasks.markup import bar_chart, bullets, table

AWKWARD = [
    "<script>alert(1)</script>",
    "=1+1",
    "[red]",
    "[a](http://example.com)",
    "![a](b.png)",
    "*a* _b_ `c` ~~d~~",
    "a | b",
    "# 1",
    "1. first",
    "&amp; \\",
]


def rendered(markdown):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown)


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_tables_and_lists(text):
    assert f"<td>{html.escape(text)}</td>" in rendered(table(["sku"], [[text]]))
    assert rendered(bullets([text])) == f"<ul>\n<li>{html.escape(text)}</li>\n</ul>\n"


def test_a_line_break_cannot_end_a_row():
    assert rendered(table(["sku"], [["a\n\n# b"]])).count("<td>a  # b</td>") == 1


def test_a_charts_labels_stay_text_and_its_bars_are_to_scale():
    chart = bar_chart("Cost", {"<script>alert(1)</script>": 200, "a & b\x00": 50})
    svg = ElementTree.fromstring(base64.b64decode(chart.partition(",")[2]))
    labels = [text.text for text in svg.findall("{*}text")]
    assert labels == ["Cost", "<script>alert(1)</script>", "200", "a & b ", "50"]
    _, long, short = (float(bar.get("width")) for bar in svg.findall("{*}rect"))
    assert long == 4 * short
