import numpy as np
import pandas as pd
import pytest
from scipy import stats

from replen.errors import InvalidInput
from replen.planning.supply_record import OrderRecord, learn_supply
from replen.settings import Settings
from tests.support.lists import entries_of


def record_of(periods, **columns):
    size = len(periods)
    defaults = {"item": 0, "supplier": 0, "order": np.arange(size), "received": True, "yield_share": np.nan}
    columns = {name: np.broadcast_to(value, size) for name, value in (defaults | columns).items()}
    columns.setdefault("late", ~columns["received"])
    return OrderRecord(periods=np.asarray(periods, dtype=float), **columns)


def learn(periods, item_supplier=(0,), changes=None, **columns):
    suppliers = np.array(item_supplier, dtype=np.int64)
    return learn_supply(record_of(periods, **columns), suppliers, Settings().changed(changes or {}))


def noted(learnt, words):
    return [bool(hit) for hit in sum((mask for text, mask in learnt.notes.items() if words in str(text)), np.zeros(1))]


def test_a_few_lead_times_become_scenarios_with_their_frequencies():
    assert entries_of(learn([3, 2.2, 3, 5, 9]).lead_time_scenarios)[0] == pytest.approx(
        np.array([[3, 0.6], [5, 0.2], [9, 0.2]])
    )


def test_many_lead_times_become_a_few_rising_scenarios_that_keep_the_mean_and_the_tail():
    periods = np.ceil(np.random.default_rng(0).gamma(4, 10, 2000))
    lead_times, odds = entries_of(learn(periods).lead_time_scenarios)[0].T
    assert len(odds) == 5
    assert odds.sum() == pytest.approx(1)
    assert (np.diff(lead_times) > 0).all()
    assert lead_times @ odds == pytest.approx(periods.mean(), abs=0.5)
    assert lead_times[-1] > np.quantile(periods, 0.97)


def test_an_item_with_few_orders_takes_its_suppliers_record_and_one_with_neither_learns_nothing():
    learnt = learn([4] * 5 + [8] * 5, item=[0] * 5 + [1] + [-1] * 4, item_supplier=[0, 0, 7, -1])
    np.testing.assert_allclose(learnt.figures["learnt_lead_time"], [4, 6, np.nan, np.nan])
    assert noted(learnt, "its own") == [True, False, False, False]
    assert noted(learnt, "its supplier's") == [False, True, False, False]


def test_orders_from_a_former_supplier_teach_nothing():
    assert learn([30] * 5 + [4] * 5, supplier=[1] * 5 + [0] * 5).figures["learnt_lead_time"] == [4]


def test_lines_of_one_order_share_one_vote():
    assert entries_of(learn([9] * 20, order=0).lead_time_scenarios).size == 0
    learnt = learn([2] * 4 + [7] * 20, order=[0, 1, 2, 3] + [4] * 20)
    assert entries_of(learnt.lead_time_scenarios)[0] == pytest.approx(np.array([[2, 0.8], [7, 0.2]]))


def test_overdue_orders_are_censored_as_in_scipys_kaplan_meier():
    delivered, ages = [2, 3, 3, 5, 8, 8], [3, 4, 6]
    lead_times, odds = entries_of(learn(delivered + ages, received=[True] * 6 + [False] * 3).lead_time_scenarios)[0].T
    expected = stats.ecdf(stats.CensoredData(delivered, right=np.array(ages) - 0.5)).cdf.evaluate(lead_times)
    assert np.cumsum(odds) == pytest.approx(expected)


def test_an_open_order_counts_only_once_it_is_late_and_a_forgotten_one_is_capped():
    received = [True] * 5 + [False]
    assert learn([4] * 5 + [10], received=received, late=np.zeros(6, bool)).figures["learnt_lead_time"] == [4]
    assert learn([4] * 5 + [10], received=received).figures["learnt_lead_time"] == pytest.approx([5])
    forgotten = learn([4] * 5 + [900], received=received)
    assert entries_of(forgotten.lead_time_scenarios)[0, -1, 0] == 12
    assert noted(forgotten, "Close them") == [True]


def test_negative_lead_times_and_implausible_zeros_are_left_out_with_a_note():
    learnt = learn([-3, 0, 0] + [20] * 5)
    assert learnt.figures["learnt_lead_time"] == [20]
    assert noted(learnt, "before their order date") == noted(learnt, "after the fact") == [True]


def test_zeros_count_for_a_quick_supplier():
    assert learn([0, 0, 0, 1, 1]).figures["learnt_lead_time"] == pytest.approx([0.4])
    assert noted(learn([0] * 5), "give a lead time") == [True]


def test_yield_is_the_mean_and_deviation_of_real_deliveries():
    shares = [0.9, 1.0, 0.8, 0.95, 0.85]
    learnt = learn([3] * 8, yield_share=[*shares, np.nan, 0, 24])
    assert learnt.yield_rate == pytest.approx([np.mean(shares)])
    assert learnt.yield_sigma == pytest.approx([np.std(shares, ddof=1)], abs=1e-6)
    assert len(learnt.notes_for(lead_time=np.array([False]), yields=np.array([True]))) == 2


@pytest.mark.parametrize("item_supplier", [[], [0, -1]])
def test_an_empty_record_teaches_nothing(item_supplier):
    learnt = learn([], item_supplier)
    assert entries_of(learnt.lead_time_scenarios).shape == (len(item_supplier), 0, 2)
    assert np.isnan(learnt.yield_rate).all()
    assert not learnt.notes


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(InvalidInput, match="equally long"):
        OrderRecord(*[np.zeros(2)] * 6, np.zeros(3))


def test_an_items_answer_does_not_depend_on_its_chunk_or_the_order_of_lines():
    rng = np.random.default_rng(1)
    item = rng.integers(0, 40, 300)
    lines = {
        "periods": rng.integers(-1, 30, 300),
        "supplier": item % 3,
        "order": rng.integers(0, 150, 300),
        "received": rng.random(300) < 0.9,
        "yield_share": rng.uniform(0.7, 1, 300),
    }
    whole = learn(item=item, item_supplier=np.arange(40) % 3, **lines)
    for row in range(40):
        reverse = {name: column[::-1] for name, column in lines.items()}
        alone = learn(item=np.where(item == row, 0, -1)[::-1], item_supplier=[row % 3], **reverse)
        scenarios = entries_of(alone.lead_time_scenarios)[0]
        assert np.array_equal(scenarios, entries_of(whole.lead_time_scenarios)[row, : len(scenarios)])
        assert alone.yield_rate[0] == whole.yield_rate[row]


def test_scenarios_learnt_from_real_deliveries_cover_later_ones_far_better_than_their_mean(shared_data):
    lines = pd.read_csv(shared_data / "scms" / "lead_times.csv", parse_dates=["ordered_date", "scheduled_date"])
    lines["item"] = lines.groupby(["sku", "vendor"]).ngroup()
    lines["supplier"], lines["order"] = pd.factorize(lines.vendor)[0], pd.factorize(lines.po_number)[0]
    today = pd.Timestamp("2013-01-01")
    past, later = lines[lines.ordered_date < today], lines[lines.ordered_date >= today]
    age = (today - past.ordered_date).dt.days
    received = past.lead_time_days < age
    learnt = learn(
        np.minimum(past.lead_time_days, age),
        lines.groupby("item").supplier.first(),
        **{name: past[name] for name in ("item", "supplier", "order")},
        received=received,
        late=(~received & (past.scheduled_date < today)).to_numpy(),
    ).take(later.item.to_numpy())
    known = ~np.isnan(learnt.figures["learnt_lead_time"])
    real = later.lead_time_days.to_numpy()[known]
    within_longest = np.mean(real <= np.nanmax(entries_of(learnt.lead_time_scenarios)[known, :, 0], axis=1))
    within_mean = np.mean(real <= learnt.figures["learnt_lead_time"][known])
    assert within_longest > 0.8 > 0.6 > within_mean
