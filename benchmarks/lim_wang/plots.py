"""The experiments as pictures."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.lim_wang.approximation import Instance
from benchmarks.lim_wang.comparisons import Point

_STYLES = {"TRO": ("o", "tab:blue"), "Optimal": ("D", "tab:red"), "Myopic": ("x", "tab:gray")}
_DPI = 72


def plot_table_2(cases: Sequence[dict], ours: Sequence[tuple[float, list[float]]], path: Path) -> None:
    figure = Figure(figsize=(11, 5), layout="constrained")
    for axes, case, (optimal, costs) in zip(figure.subplots(2, 4, sharex=True).flat, cases, ours, strict=True):
        alphas, printed = case["inputs"]["alphas"], case["expected"]
        axes.plot(alphas, costs, color="tab:blue", label="TRO")
        axes.plot(alphas, printed["tro_cost"], "o", color="tab:blue", fillstyle="none", label="TRO, printed")
        axes.axhline(optimal, color="tab:red", label="Optimal")
        axes.axhline(printed["dp_cost"], color="tab:red", linestyle=":", label="Optimal, printed")
        axes.set_title(case["name"].removeprefix("Table 2, "), fontsize=10)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.supxlabel("α")
    figure.supylabel("Mean cost")
    figure.savefig(path, dpi=_DPI)


def plot_comparisons(sections: Mapping[str, Sequence[Point]], path: Path) -> None:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    for axes, (title, points) in zip(figure.subplots(2, 2).flat, sections.items(), strict=True):
        for policy, (marker, colour) in _STYLES.items():
            places = np.array([(point.mean, point.deviation) for point in points if point.policy == policy])
            if len(places):
                axes.plot(*places.T, marker, color=colour, label=policy, markersize=5)
        for demand in dict.fromkeys(point.demand for point in points):
            group = [point for point in points if point.demand == demand]
            place = (group[0].mean, group[0].deviation)
            axes.annotate(demand, place, xytext=(6, 2), textcoords="offset points", fontsize=9)
            if len(group) == 2:
                axes.plot([point.mean for point in group], [point.deviation for point in group], ":", color="gray")
        axes.set(title=title, xlabel="Mean cost", ylabel="Standard deviation of cost")
        axes.margins(0.15)
        axes.legend(loc="upper left")
    figure.savefig(path, dpi=_DPI)


def plot_approximation(instances: Sequence[Instance], path: Path) -> None:
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    gammas = np.array([(each.exact.gamma, each.static.gamma) for each in instances]).T
    orders = np.hstack([(each.exact.first_orders, each.static.orders[:, 0]) for each in instances])
    for axes, title, pairs in zip(figure.subplots(1, 2), ("γ", "First orders"), (gammas, orders), strict=True):
        axes.plot(*pairs, "o", markersize=5)
        axes.axline((pairs.min(), pairs.min()), slope=1, color="gray", linestyle=":")
        axes.set(title=title, xlabel="Problem 7", ylabel="Problem 14")
    figure.savefig(path, dpi=_DPI)
