"""The report in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from replen.db.database import close_databases
from tests.report.small_plan import AWKWARD, planned
from tests.support.company import MONDAY, Company, day, steady_demand
from tests.support.needs import need
from tests.support.network import open_chain

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MANY = [f"PART-{number}" for number in range(30)]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The small plan, with a third supplier whose lines do not fit on the first screen, and a backtest."""
    folder = tmp_path_factory.mktemp("report")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        company = planned(Company(folder, None))
        company.load("demand", steady_demand(MANY, days=30))
        parts = "".join(f"{sku},Zeta,0.05,50,120\n" for sku in MANY)
        company.load("products", f"sku,supplier,unit_cost,min_stock,max_stock\n{parts}")
        company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},40\n" for sku in MANY))
        company.load("demand", steady_demand(["FULL"], days=30))
        company.load("products", "sku,min_stock,max_stock\nFULL,50,100")
        company.load("stock", f"sku,date,on_hand\nFULL,{MONDAY},400")
        company.plan()
        company.run("approve", "SPARE", "--quantity", 7)
        company.run("cancel", "SPARE")
        solvers = company.backtest("--from", day(-6), "--solver", "min-max", "--solver", "tro")
        company.run("report", "--output", "page.html")
        close_databases()
    return {"url": (folder / "page.html").as_uri(), "solvers": solvers}


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(offline=True)


@pytest.fixture
def page(tab, report):
    """Every test also proves that the page asks for nothing but itself, and that no script fails."""
    requests, errors = [], []
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("pageerror", lambda error: errors.append(error))
    tab.goto(report["url"])
    yield tab
    assert (requests, errors) == ([report["url"]], [])


def items(page, section="orders"):
    return page.locator(f"#{section} .line button").all_inner_texts()


def test_orders_are_grouped_by_supplier_with_totals_that_count_the_unshown_lines(page):
    groups = [" ".join(text.split()) for text in page.locator("#orders .group").all_inner_texts()]
    assert groups == ["<b>Bolt</b> & Co2 lines 990.00", "Acme2 lines and 1 dropped 170.00", "Zeta30 lines 120.00"]
    expect(page.locator("#suppliers .total")).to_contain_text("1,280.00")
    expect(page.locator("#orders [role=status]")).to_have_text(
        "The first 25 of 34 lines and 1 dropped, worth 1,280.00 in all."
    )
    expect(page.locator("#orders .dropped s")).to_have_text("7")
    expect(page.locator("#orders .dropped")).to_contain_text("cancelled")
    expect(page.locator("#orders .line", has_text="SCREW")).to_contain_text("500= 5 × box")
    page.click("#orders .more")
    assert len(items(page)) == 35


def test_search_filters_and_sorting(page):
    page.fill("[name=words]", "acme ac-7")
    assert items(page) == ["SCREW"]
    page.fill("[name=words]", "full")
    assert (items(page), items(page, "others")) == ([], ["FULL"])
    page.click("#suppliers a:text('Acme')")
    page.click("#orders thead button:text('Value')")
    assert items(page) == ["00123", "SCREW", "SPARE"]
    page.click("#orders thead button:text('Value')")
    assert items(page) == ["SPARE", "SCREW", "00123"]
    expect(page.locator("#orders [aria-sort=ascending]")).to_have_text("Value")
    page.select_option("[name=status]", "fine")
    assert items(page) == ["SPARE"]
    page.click("#not-planned a")
    assert items(page, "exceptions") == ["NEW"]


def test_an_item_opens_to_its_chart_from_the_keyboard(page):
    page.press("#orders .line button:text('GLUE')", "Enter")
    chart = page.locator("#orders .detail svg")
    expect(chart).to_have_attribute(
        "aria-label", "GLUE: the forecast is 10 a day, and projected stock runs out on 4 Jun 2024."
    )
    expect(chart.locator("rect.history")).to_have_count(30)
    expect(chart.locator("rect.ordered")).to_have_text("6 Jun 2024: 90 arrive")
    expect(chart.locator(".band, .forecast, .projected, .without, .safety")).to_have_count(5)
    assert page.locator("#orders .sum dd").all_inner_texts() == ["40", "10", "20", "0", "30", "90", "90"]


def test_text_stays_text(page):
    shown = page.inner_text("#orders")
    assert all(text in shown for text in AWKWARD)
    assert "<b>Bolt</b> & Co" in page.inner_text("#suppliers")
    assert page.locator("img, b").count() == 0
    assert page.evaluate("window.ran") is None


def test_the_backtests_charts_end_at_its_totals(page, report):
    totals = [f"{one['total']:,.0f}" for one in report["solvers"]]
    label = f"Cumulative cost. By the end: min-max {totals[0]}, tro {totals[1]}."
    expect(page.locator("#cumulative svg")).to_have_attribute("aria-label", label)
    assert page.locator("#components strong").all_inner_texts() == totals
    expect(page.locator("#frontier circle")).to_have_count(5)
    assert "NaN" not in page.inner_html("main")


def test_it_fits_a_phone_and_prints_every_order_line(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(items(page)) == 35
    page.set_viewport_size({"width": 360, "height": 700})
    page.click("#orders .line button:text('GLUE')")
    widths = page.evaluate(
        "[document.documentElement, document.querySelector('#orders table')].map(e => e.scrollWidth)"
    )
    expect(page.locator("#orders .line", has_text="GLUE").get_by_text("due 6 Jun")).to_be_visible()
    page.set_viewport_size({"width": 1280, "height": 720})
    assert max(widths) <= 360


def test_a_chain_s_transfers_are_listed_apart_from_its_purchases(sqlite_company, tab):
    company = open_chain(sqlite_company, DC=60)
    company.plan()
    company.run("approve", "--transfers", "A", "--location", "SOUTH")
    company.run("report", "--output", "page.html")
    tab.goto((company.folder / "page.html").as_uri())
    assert [items(tab, name) for name in ("orders", "transfers", "others")] == [
        ["A at DC"],
        ["A at NORTH"],
        ["A at SOUTH"],
    ]
    cells = tab.locator("#transfers .line td").all_inner_texts()
    assert (cells[0], cells[-1]) == ("DC", "10")
    tab.locator("#transfers .line button").click()
    expect(tab.locator("#transfers .detail")).to_contain_text("from DC")
