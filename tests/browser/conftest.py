"""Playwright on the Chromium found on PATH, against the real server."""

import pytest

from tests.support.browsing import LIGHTEST_CHROMIUM, chromium, settle
from tests.support.serving import serving
from tests.support.tabs import Tabs


@pytest.fixture(scope="session")
def browser():
    if LIGHTEST_CHROMIUM is None:
        pytest.skip("browser tests need Chromium on PATH (apt install chromium), or SIRLAB_CHROMIUM=its path")
    with chromium(LIGHTEST_CHROMIUM) as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    """With no network and an empty cache."""
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def mirror_server(browser, shared):
    with serving(mirror=shared / "mirror") as running:
        yield running


@pytest.fixture(scope="session")
def all_tabs(browser):
    return Tabs(browser)


@pytest.fixture
def tabs(all_tabs, request):
    """The test fails if a script throws in one of them, or another host is asked."""
    failed_before = request.session.testsfailed
    yield all_tabs
    assert not all_tabs.take_back(keep=request.session.testsfailed == failed_before)


@pytest.fixture
def visit(tabs, request):
    """visit("/fit?data=eyam", on=mirror_server, phone=True, dark=True) is the settled page of a new visitor.

    The test fails if the server logs a traceback.
    """
    logs = {}

    def open_page(path="/", on=None, **options):
        on = on or request.getfixturevalue("server")
        logs.setdefault(on.log, on.log.stat().st_size)
        page = tabs.lend(**options)
        page.goto(on.url + path)
        return settle(page)

    yield open_page
    for log, start in logs.items():
        if log.exists():
            logged = log.read_bytes()[start:].decode()
            assert "Traceback" not in logged, logged
