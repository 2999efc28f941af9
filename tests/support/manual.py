"""Reads the examples in the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def blocks(page, language=None):
    """Each fenced block's language, the name of the file that it stands for if any, and its text."""
    found = re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [block for block in found if language in (None, block[0])]
