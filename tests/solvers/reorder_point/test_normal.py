import numpy as np
import pytest
from scipy import integrate, stats

from replen.solvers.reorder_point.normal import Mixture

PARTS = Mixture(np.array([[20.0, 50, 300, 0]]), np.array([[4.0, 15, 2, 0]]), np.array([[0.5, 0.4, 0.1, 0]]))


def tail(level):
    return stats.norm.sf(level, PARTS.mean[0, :3], PARTS.sd[0, :3]) @ PARTS.odds[0, :3]


def area(low, high):
    return integrate.quad(tail, low, high, points=[20, 50, 295, 300, 305], epsabs=1e-13)[0]


@pytest.mark.parametrize("risk", [1e-12, 1e-4, 0.05, 0.1001, 0.5, 0.999])
def test_the_level_for_a_risk_has_that_risk(risk):
    assert tail(PARTS.level_for_risk(risk).item()) == pytest.approx(risk, rel=1e-6)


@pytest.mark.parametrize("shortage", [1e-4, 3, 500])
def test_the_level_for_a_shortage_leaves_that_shortage(shortage):
    assert area(PARTS.level_for_shortage(shortage).item(), 400) == pytest.approx(shortage, rel=1e-6)


@pytest.mark.parametrize("width", [1e-6, 5, 400])
def test_a_width_averages_the_risk_over_the_stock_above_the_level(width):
    level = PARTS.level_for_risk(0.2, width).item()
    assert area(level, level + width) / width == pytest.approx(0.2, rel=1e-6)


def test_certain_demand_takes_the_first_scenario_that_reaches_the_target():
    certain = PARTS.replace(sd=PARTS.sd * 0)
    assert [certain.level_for_risk(1 - target).item() for target in (0.5, 0.9, 0.91)] == pytest.approx([20, 50, 300])
