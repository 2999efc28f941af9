"""A warehouse and two shops that each sell ten a day, and problems for the planning step with a given forecast."""

import json
from dataclasses import replace

import numpy as np

from replen.arrays import Forecast, History, Items, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, recommend
from replen.planning.traits import Traits
from replen.settings import Settings
from replen.simulation.ledger import Ledger
from replen.simulation.simulate import Simulation
from tests.support.company import EVERY_DAY, day

PRODUCTS = """
    sku,location,supplier,from_location,lead_time,unit_cost,holding_cost,shortage_cost
    A,DC,ACME,,4,2,0.01,
    A,NORTH,,DC,1,2,0.02,5
    A,SOUTH,,DC,1,2,0.02,1"""


def sell(company, places, days=range(-60, 0), sku="A", quantity=10):
    rows = (f"{sku},{place},{day(offset)},{quantity}\n" for place in places for offset in days)
    company.load("demand", "sku,location,date,quantity\n" + "".join(rows))


def count(company, offset=0, sku="A", **units):
    rows = (f"{sku},{place},{'' if offset is None else day(offset)},{n}\n" for place, n in units.items())
    company.load("stock", "sku,location,date,on_hand\n" + "".join(rows))


def open_chain(company, products=PRODUCTS, settings="", **stock):
    company.configure(f"[planning]\n{EVERY_DAY}\n{settings}")
    company.load("products", products)
    sell(company, ["NORTH", "SOUTH"])
    count(company, **{"DC": 100, "NORTH": 10, "SOUTH": 10} | stock)
    return company


def transfers(company, *flags):
    return json.loads(company.run("transfers", "--format", "json", *flags).out)


def sent(company):
    return {line["location"]: line["quantity"] for line in transfers(company)}


def _prepared(items, mean, sigma, context, sources):
    size = len(items)
    mean, sigma = (np.broadcast_to(np.reshape(one, (size, -1)), (size, 420)).astype(float) for one in (mean, sigma))
    policies = assign_policies(replace(Chunk.of(items, History.of(np.zeros((size, 1)))), sources=sources), context)
    forecast, traits = Forecast.of(mean, sigma), Traits(np.zeros(size))
    return Prepared(items, np.full(size, True), forecast, policies, sources=sources, traits=traits)


def _context(solver, explain):
    return Context(Settings(planning={"solver": solver}), Calendar(), 20003, explain=explain)


def items_of(size, **columns):
    return Items.of(size, **{"order_cost": 0, "holding_cost": 1, "shortage_cost": 9, "unit_cost": 1} | columns)


def plan_of(items, mean, sigma, stock, solver="auto", sources=None, **position):
    context = _context(solver, explain=True)
    return recommend(_prepared(items, mean, sigma, context, sources), Position.of(stock).replace(**position), context)


def play(items, mean, sigma, demand, solver="auto", sources=None, warm_up=20):
    """The sums of each item after the warm-up. `demand` is (items, periods)."""
    context = _context(solver, explain=False)
    prepared, simulation = (
        _prepared(items, mean, sigma, context, sources),
        Simulation(items, Position.of(demand[:, 0] * 0)),
    )
    for t, asked in enumerate(demand.T.astype(float).copy()):
        if t == warm_up:
            simulation.ledger = Ledger(items)
        simulation.advance(prepared, asked, replace(context, period=context.period + t))
    return simulation.ledger.sums
