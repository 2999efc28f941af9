import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.report.test_page import QUIET
from tests.support.needs import need
from tests.support.processes import PATIENCE
from tests.support.web import serving, stocked


@pytest.fixture
def api(sqlite_company):
    stocked(sqlite_company)
    with serving() as api:
        yield api


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "Chromium is not installed")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a browser of its own. Each test also proves that no script failed, and that no page left the app."""
    contexts, faults = [], []

    def open_page(api, path, **options):
        contexts.append(context := browser.new_context(base_url=api.address, **options))
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda request: request.url.startswith(api.address) or faults.append(request.url))
        page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else faults.append(dialog.message))
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
