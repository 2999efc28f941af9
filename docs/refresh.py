"""Brings the guide's output and pictures up to date: python -m docs.refresh [--no-pictures]."""

import io
import shutil
import sqlite3
import sys
from contextlib import chdir, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from replen.db.database import close_databases
from replen.settings.load import load_settings
from replen.web.server import AppServer
from tests.report.test_page import QUIET
from tests.support import manual


def write_output(scratch: Path) -> None:
    manual.FIRST_PLAN.write_text(manual.play_first_plan(scratch / "first"), encoding="utf-8")
    for page in manual.WALK_THROUGHS:
        page.write_text(manual.play(page, scratch / page.stem, scratch / "first"), encoding="utf-8")


@contextmanager
def app_in(folder, browser):
    with chdir(folder), manual.that_morning(), (app := AppServer(load_settings(), "buyer", port=0)).beside():
        yield browser.new_page(base_url=app.address, viewport={"width": 1180, "height": 400})
    close_databases()


def turn_back_the_clock() -> None:
    """The app shows when things were done, and that should be on the guide's morning."""
    with closing(sqlite3.connect("replen.db")) as database, database:
        for table, column, time in [
            ("loads", "loaded_at", "06:55"),
            ("runs", "started_at", "07:00"),
            ("decisions", "decided_at", "08:30"),
        ]:
            database.execute(f"update replen_{table} set {column} = ?", [f"{manual.MORNING} {time}:00.000000"])


def save(page, name, top=0, bottom=None) -> None:
    """With few colours, to keep the file small. It ends just below the page's content, unless told where."""
    page.wait_for_load_state("networkidle")
    picture = Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB")
    picture = picture.crop((0, top, picture.width, bottom or picture.height - 48))
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    picture.save(manual.DOCS / "images" / f"{name}.png", optimize=True)


def top_of(page, part) -> int:
    return round(page.locator(part).bounding_box()["y"]) - 16


def take_pictures(scratch: Path, browser) -> None:
    with app_in(shutil.copytree(manual.EXAMPLE, scratch / "welcome"), browser) as page:
        page.goto("/data")
        page.set_input_files("#file", "sales.csv")
        page.wait_for_selector("#load-it:enabled")
        save(page, "welcome")
    with app_in(scratch / "first", browser) as page:
        turn_back_the_clock()
        page.goto("/")
        save(page, "app")
        page.goto("/orders?supplier=LEAF")
        page.get_by_role("link", name="TEA-80").click()
        save(page, "item", bottom=top_of(page, "#change") + 32)
        page.goto("/orders?supplier=LEAF")
        page.get_by_text("Why?").first.click()
        page.get_by_label("Quantity of TEA-GREEN").fill("288")
        save(page, "order")
        manual.run("replen project --no-prefect")
        page.goto("/outlook")
        save(page, "projection")
        manual.run("replen report")
        page.goto(Path("replen-report.html").resolve().as_uri())
        save(page, "report", bottom=1020)
        manual.run("replen approve TEA-GREEN --quantity 288 --by buyer")
        manual.run("replen approve --all --by buyer")
        turn_back_the_clock()
        page.goto("/orders?supplier=LEAF")
        save(page, "send", top=top_of(page, "#decided"))
        page.goto("/order-book")
        save(page, "order-book")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        write_output(Path(scratch))
        if "--no-pictures" not in sys.argv:
            with sync_playwright() as playwright:
                chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
                take_pictures(Path(scratch), chromium)
