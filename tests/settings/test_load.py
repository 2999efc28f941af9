import re

import pytest

from replen.errors import InvalidInput
from replen.settings.load import load_settings

SAMPLE = (
    '[planning]\nperiod = "Week"\nworking_days = ["mon", "Tuesday"]\n[defaults]\nsupplier = "Müller"\nlead_time = 5\n'
)


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def loaded(content):
        (tmp_path / "replen.toml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_settings()

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_file_reads_the_same_however_it_was_saved(loaded, encoding, line_end):
    settings = loaded(SAMPLE.replace("\n", line_end).encode(encoding))
    assert (settings.planning.period, settings.planning.working_days) == ("week", ("mon", "tue"))
    assert (settings.defaults.supplier, settings.defaults.lead_time) == ("Müller", 5)


def test_a_variable_beats_the_file_and_leaves_the_rest_of_its_section(loaded, monkeypatch):
    monkeypatch.setenv("REPLEN_PLANNING__WORKING_DAYS", "sat,sun")
    monkeypatch.setenv("REPLEN_SOURCE__URL", "postgresql://me:secret@db/erp")
    settings = loaded(SAMPLE)
    assert (settings.planning.period, settings.planning.working_days) == ("week", ("sat", "sun"))
    assert "secret" in settings.source.url.get_secret_value() and "secret" not in repr(settings)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[planning]\nperoid = 'day'", "unknown setting planning.peroid. Did you mean planning.period?"),
        ("[planing]\nperiod = 'day'", "Did you mean planning?"),
        ("alpha = 0.5", "Did you mean tro.alpha?"),
        ("[tro]\nalpha = 7", "replen.toml, setting tro.alpha"),
        ("[tro]\npaper_horizon = 1000000000", "setting tro.paper_horizon"),
        ("[defaults]\nlead_time = -1", "setting defaults.lead_time"),
        ("[planning]\ntimezone = 'Mars/Olympus'", "is not a time zone"),
        ("[planning]\nsolver = 'eoq'", "'eoq' is not one of auto, tro"),
        ("[planning]\nperiod = “day”", "line 2"),
        ("planning = 'day'", "planning is a section"),
    ],
)
def test_a_mistake_is_named_with_its_place(loaded, content, words):
    with pytest.raises(InvalidInput, match=re.escape(words)):
        loaded(content)


def test_a_misspelt_variable_is_refused_and_a_strangers_is_not(loaded, monkeypatch):
    monkeypatch.setenv("REPLEN_PORT", "tcp://service")
    assert loaded("").planning.period == "day"
    monkeypatch.setenv("REPLEN_TRO__ALFA", "0.5")
    with pytest.raises(InvalidInput, match="Did you mean REPLEN_TRO__ALPHA"):
        loaded("")


def test_every_setting_that_init_suggests_is_valid(sqlite_company):
    sqlite_company.run("init")
    path = sqlite_company.folder / "replen.toml"
    path.write_text(re.sub(r"^# (\w+ = )", r"\1", path.read_text(), flags=re.MULTILINE))
    settings = load_settings()
    assert settings.defaults.lead_time == 5 and len(settings.source.queries()) == 4
    assert "Kept" in sqlite_company.run("init").out
    assert load_settings() == settings
