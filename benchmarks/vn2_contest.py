"""Plays the VN2 contest's procedure on weeks of its public history: python -m benchmarks.vn2_contest DATA

Only `import`, `tune`, `plan` and `orders` are used, and each week is imported once it is over.
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.studies_setup import replen

LEAD_TIME, ORDERS, HOLDING_COST, SHORTAGE_COST = 2, 6, 0.2, 1.0
WEEK = pd.Timedelta(weeks=1)
WARM_UP_WEEKS = 8  # of the organiser's rule, which gives both players the same opening stock and open orders


@dataclass(frozen=True)
class Market:
    """Each frame has a row per sku and a column per Monday."""

    sales: pd.DataFrame
    in_stock: pd.DataFrame


@dataclass(frozen=True)
class Shelf:
    """At the start of a week, before its receipts."""

    week: pd.Timestamp
    on_hand: pd.Series
    due: tuple[pd.Series, ...]  # this week and next


Player = Callable[[Shelf], pd.Series]


def read_market(folder: Path) -> Market:
    sales, in_stock = (
        pd.read_csv(folder / f"{name}.csv.gz", parse_dates=["date"]).pivot(index="sku", columns="date", values=column)
        for name, column in (("demand", "quantity"), ("in_stock", "in_stock"))
    )
    return Market(sales, in_stock.reindex_like(sales).astype(bool))


def play(market: Market, shelf: Shelf, player: Player, orders: int, weeks: int) -> tuple[Shelf, list[float]]:
    """Also returns the cost of each week."""
    costs = []
    for turn in range(weeks):
        order = player(shelf) if turn < orders else 0 * shelf.on_hand
        net = shelf.on_hand + shelf.due[0] - market.sales[shelf.week]
        costs.append(float(HOLDING_COST * net.clip(lower=0).sum() - SHORTAGE_COST * net.clip(upper=0).sum()))
        shelf = Shelf(shelf.week + WEEK, net.clip(lower=0), (*shelf.due[1:], order))
    return shelf, costs


def organisers_rule(market: Market) -> Player:
    """Orders up to four weeks of a 13-week mean, with stock-outs masked and seasonal factors shared by all series."""

    def order(shelf: Shelf) -> pd.Series:
        known = market.sales.where(market.in_stock).loc[:, : shelf.week - WEEK]
        week_numbers = known.columns.isocalendar()["week"].to_numpy()
        season = known.mean().groupby(week_numbers).mean()
        level = (known / season[week_numbers].to_numpy()).iloc[:, -13:].mean(axis=1).fillna(0)
        coming = sum(season.get((shelf.week + ahead * WEEK).week, season[52]) for ahead in range(4))
        return (level * coming - shelf.on_hand - sum(shelf.due)).clip(lower=0).round()

    return order


class Buyer:
    """Uses replen from an empty folder."""

    def __init__(self, market: Market, folder: Path) -> None:
        self._market, self._folder = market, folder
        self._started = False

    def __call__(self, shelf: Shelf) -> pd.Series:
        skus, today = shelf.on_hand.index, shelf.week.date()
        if not self._started:
            (self._folder / "replen.toml").write_text('[planning]\nperiod = "week"\n', encoding="utf-8")
            costs = {"order_cost": 0, "holding_cost": HOLDING_COST, "shortage_cost": SHORTAGE_COST}
            self._import("products", pd.DataFrame({"lead_time": LEAD_TIME, "backorder_fraction": 0, **costs}, skus))
        news = slice(shelf.week - WEEK if self._started else None, shelf.week - WEEK)
        self._import("demand", self._market.sales.loc[:, news].stack().rename("quantity"))
        self._import("availability", self._market.in_stock.loc[:, news].stack().rename("in_stock"))
        self._import("stock", pd.DataFrame({"date": today, "on_hand": shelf.on_hand}))
        self._import_purchase_orders(shelf)
        if not self._started:
            replen(self._folder, "tune", "--no-prefect")
        self._started = True
        replen(self._folder, "plan", "--as-of", today, "--no-prefect")
        lines = json.loads(replen(self._folder, "orders", "--format", "json"))
        return pd.Series({line["sku"]: line["quantity"] for line in lines}, dtype=float).reindex(skus, fill_value=0)

    def _import_purchase_orders(self, shelf: Shelf) -> None:
        lines = [_order_lines(shelf.week + ahead * WEEK, quantity) for ahead, quantity in enumerate(shelf.due)]
        received = [self._arriving.assign(received_date=self._arriving["due_date"])] if self._started else []
        self._arriving = lines[0]
        self._import("purchase-orders", pd.concat(received + lines))

    def _import(self, kind: str, rows: pd.DataFrame | pd.Series) -> None:
        rows.to_csv(self._folder / f"{kind}.csv")
        replen(self._folder, "import", kind, f"{kind}.csv")


def _order_lines(due: pd.Timestamp, quantity: pd.Series) -> pd.DataFrame:
    ordered = (due - LEAD_TIME * WEEK).date()
    columns = {"order_id": f"PO-{ordered}", "ordered_date": ordered, "due_date": due.date()}
    return pd.DataFrame({"quantity": quantity[quantity > 0]}).assign(**columns)


def opening_shelf(market: Market, start: pd.Timestamp) -> Shelf:
    nothing = pd.Series(0.0, market.sales.index)
    empty = Shelf(start - WARM_UP_WEEKS * WEEK, nothing, (nothing,) * LEAD_TIME)
    return play(market, empty, organisers_rule(market), WARM_UP_WEEKS, WARM_UP_WEEKS)[0]


def score(market: Market, start: pd.Timestamp, player: Player) -> float:
    """The cost of the weeks that the six orders can reach."""
    return sum(play(market, opening_shelf(market, start), player, ORDERS, ORDERS + LEAD_TIME)[1][LEAD_TIME:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds vn2")
    parser.add_argument("--start", action="append", type=pd.Timestamp, help="a Monday; by default the last possible")
    arguments = parser.parse_args()
    market = read_market(arguments.data / "vn2")
    print("| First order | The organiser's rule | replen, tuned | Ratio |\n|---|---|---|---|")
    for start in arguments.start or [market.sales.columns[-ORDERS - LEAD_TIME]]:
        with tempfile.TemporaryDirectory(prefix="replen-vn2-") as folder:
            rule, ours = (score(market, start, one) for one in (organisers_rule(market), Buyer(market, Path(folder))))
        print(f"| {start.date()} | {rule:,.0f} | {ours:,.0f} | {ours / rule:.3f} |")


if __name__ == "__main__":
    main()
