"""Chromium on a SIR Lab page, for tests and benchmarks."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.support.settling import FOLLOW_RUNS, settle

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "chromium-headless-shell")
CHROMIUM = os.environ.get("SIRLAB_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
# The same engine without the windows and toolbars that Chromium draws even when it is headless.
LIGHTEST_CHROMIUM = os.environ.get("SIRLAB_CHROMIUM") or shutil.which("chromium-headless-shell") or CHROMIUM
DESKTOP = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
PATIENCE = int(os.environ.get("SIRLAB_PATIENCE", "60")) * 1000
expect.set_options(timeout=PATIENCE)

# Playwright scrolls inside an expander that is still sliding open, and then clicks beside its target.
_NO_SLIDING = """{
  const animate = Element.prototype.animate;
  Element.prototype.animate = function (frames, timing) {
    return animate.call(this, frames, { ...timing, duration: 0 });
  };
}"""


@contextmanager
def chromium(executable=CHROMIUM):
    flags = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=flags)
        yield browser
        browser.close()


def new_page(browser, faults, *, phone=False, dark=False, **options):
    """A tab in a new profile. Script errors and foreign hosts go to `faults`."""
    page = browser.new_page(**(PHONE if phone else DESKTOP), **options)
    page.set_default_timeout(PATIENCE)
    page.emulate_media(color_scheme="dark" if dark else "light")
    page.add_init_script(_NO_SLIDING)
    page.add_init_script(FOLLOW_RUNS)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))

    def watch(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            faults.append(f"asked another host: {request.url}")

    page.on("request", watch)
    return page


def choose(page, label, option):
    """Pick from a select box."""
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


def traces(page, index=0):
    """The names and y values of a drawn chart's traces."""
    script = "(plot) => plot._fullData.map((trace) => [trace.name, Array.from(trace.y ?? [])])"
    return dict(page.locator(".js-plotly-plot").nth(index).evaluate(script))
