"""The public cost studies."""

import shutil

import pytest

from benchmarks.studies_setup import STUDIES

# What the defaults cost, over the textbook policy, as docs/savings.md reports it.
_DOCUMENTED = {
    "online_retail": 0.963,
    "vn2": 0.668,
    "hospital": 0.798,
    "carparts": 0.951,
}


def load_study(company, folder):
    shutil.copyfile(folder / "study" / "replen.toml", company.folder / "replen.toml")
    company.run("import", "demand", folder / "demand.csv.gz")
    for kind in ("products", "stock"):
        company.run("import", kind, folder / "study" / f"{kind}.csv")
    return company


def check_costs(company, name):
    """min-max costs what an independent simulator found, and the defaults at most 0.5 % more than documented."""
    study = STUDIES[name]
    min_max, default = company.backtest("--from", study.start, "--solver", "min-max", "--solver", "auto")
    assert min_max["total"] == pytest.approx(study.min_max, rel=0.001), min_max
    assert default["total"] <= 1.005 * _DOCUMENTED[name] * study.textbook, default
