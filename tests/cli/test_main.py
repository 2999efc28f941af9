import re

from replen.cli import main


def test_help_lists_every_command_once_under_its_job(sqlite_company):
    text = sqlite_company.run("--help").out
    assert sorted(re.findall(r"^  ([a-z][a-z-]+)  ", text, re.MULTILINE)) == sorted(main._COMMANDS)
    assert re.search(r"Get started:\n  demo ", text)
