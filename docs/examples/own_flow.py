"""A Planner inside a Prefect flow of your own. Replace the two reads with your own queries."""

from datetime import date

import pandas as pd
from prefect import flow, task

import replen


@task(retries=3)
def read_sales(today: date) -> pd.DataFrame:
    return pd.DataFrame({"sku": "MINT", "date": pd.date_range(end=today, periods=91)[:-1], "quantity": 8})


@task(retries=3)
def read_stock(today: date) -> pd.DataFrame:
    return pd.DataFrame({"sku": ["MINT"], "date": today, "on_hand": 30})


@task
def recommend(sales: pd.DataFrame, stock: pd.DataFrame, today: date) -> pd.DataFrame:
    planner = replen.Planner(demand=sales, stock=stock, settings={"defaults": {"lead_time": 5}})
    return planner.plan(as_of=today).query("quantity > 0")


@flow(log_prints=True)
def morning_orders(today: date) -> None:
    for line in recommend(read_sales(today), read_stock(today), today).itertuples():
        print(f"{line.sku}: {line.reason}")


if __name__ == "__main__":
    morning_orders(date.today())
