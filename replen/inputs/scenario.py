"""A what-if's changes to the items of one chunk."""

import numpy as np
import pandas as pd

from replen.arrays import Items
from replen.inputs.context import LoadContext
from replen.kinds import MAX_LEAD_TIME, MAX_LEAD_TIME_DAYS

_OTHER_UNIT = {"lead_time": "lead_time_days", "lead_time_days": "lead_time", "shelf_life_days": "shelf_life"}


def with_changed_columns(rows: pd.DataFrame, context: LoadContext) -> pd.DataFrame:
    """`rows` are product rows with an id, before [defaults] fill them."""
    if (scenario := context.scenario) is None:
        return rows
    places = pd.Index(scenario.ids).get_indexer(pd.Index(rows["id"]))
    emptied = {other: np.nan for name, other in _OTHER_UNIT.items() if name in scenario.columns}
    for name, value in (emptied | scenario.columns).items():
        rows[name] = rows[name].mask(places >= 0, value[places] if isinstance(value, np.ndarray) else value)
    return rows


def with_changed_lead_times(items: Items, rows: pd.DataFrame, context: LoadContext) -> Items:
    """Whatever each came from. Orders that are on their way keep their dates."""
    if (scenario := context.scenario) is None or not scenario.lead_time_days:
        return items
    days = scenario.lead_time_days * rows["id"].isin(scenario.ids).to_numpy()
    periods, scenarios = np.rint(context.calendar.periods_in(days)), items.lead_time_scenarios
    return items.replace(
        lead_time=np.clip(items.lead_time + periods, 0, MAX_LEAD_TIME).astype(np.int64),
        lead_time_days=np.clip(items.lead_time_days + days, 0, MAX_LEAD_TIME_DAYS),
        lead_time_scenarios=scenarios.replace(lead_time=np.maximum(scenarios.lead_time + periods[:, None], 0)),
    )
