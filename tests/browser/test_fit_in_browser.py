from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces

MAIN_CHART = ".st-key-fit_answer .js-plotly-plot"
# Where the chart stands, and whether it has its bands, each time that either changes.
WATCH = f"""() => {{
  window.seen = new Set();
  setInterval(() => {{
    const plot = document.querySelector("{MAIN_CHART}");
    if (plot?.data) window.seen.add(`${{Math.round(plot.getBoundingClientRect().top)}}`);
  }}, 10);
}}"""
IS_AT = """([selector, { y, width }]) => {
  const box = document.querySelector(selector).getBoundingClientRect();
  return Math.abs(box.y - y) + Math.abs(box.width - width) < 3;
}"""
# Streamlit imports a component's loader from a Blob, and a run is overtaken if new data come meanwhile.
HOLD_THE_LOADER = """{
  window.loaderReleased = new Promise((resolve) => (window.releaseLoader = resolve));
  window.Blob = class extends Blob {
    constructor(parts = [], options) {
      const isLoader = String(parts[0]).includes("component.data.module");
      super(isLoader ? ["await window.loaderReleased;", ...parts] : parts, options);
    }
  };
}"""


def link(page):
    return parse_qs(urlsplit(page.url).query)


@pytest.mark.slow
def test_a_teacher_fits_narrows_the_window_downloads_and_goes_on_to_what_if(visit):
    page = visit("/fit?v=1&holdout=4")
    box = page.locator(MAIN_CHART).bounding_box()
    assert page.locator(".st-key-fit_verdict").bounding_box()["y"] < box["y"] < 900 - box["height"]
    assert {"Reported", "Held out", "Model", "Predicted", "95% of the curve"} <= traces(page, 1).keys()

    page.evaluate(WATCH)
    choose(page, "Method", "Least squares")
    expect(page.get_by_text("Least squares. Fitted")).to_be_visible()
    settle(page)
    assert len(page.evaluate("[...window.seen]")) == 1
    assert traces(page, 1)["Held out"][-1] == 130_689

    strip = page.locator(".st-key-fit_overview .nsewdrag").bounding_box()
    page.mouse.move(strip["x"] + 0.25 * strip["width"], strip["y"] + 20)
    page.mouse.down()
    page.mouse.move(strip["x"] + 0.75 * strip["width"], strip["y"] + 22, steps=4)
    page.mouse.up()
    page.wait_for_url("**from=**")
    assert (link(settle(page))["from"], link(page)["to"]) in [
        ([f"2020-03-{first:02}"], [f"2020-03-{last}"]) for first in (9, 10) for last in (27, 28)
    ]

    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(download.value.path())
    assert table["date"].iloc[0] == link(page)["from"][0]
    assert table["held_out"].sum() == 4

    page.get_by_text("Rt and phases").click()
    page.wait_for_url("**detail=rt**")
    assert {"Rt from the counts", "The model's own R"} <= traces(settle(page), 2).keys()

    page.get_by_role("button", name="What if").click()
    page.wait_for_url(lambda url: urlsplit(url).path == "/")
    assert {"beta", "N", "I0"} <= link(page).keys()


def test_the_default_fit_has_rt_beneath_it_and_is_tested_on_what_came(visit):
    page = visit("/fit?ahead=40")
    box = page.locator(MAIN_CHART).bounding_box()
    assert box["y"] + box["height"] < 900
    drawn = traces(page, 1)
    assert drawn["Forecast"][0] == drawn["Model"][-1]
    assert (len(drawn["Forecast"]), len(drawn["Scenario"])) == (29, 13)
    assert drawn["Rt"][0] > 2 > drawn["Rt"][-1]

    legend, area = (page.locator(f"{MAIN_CHART} {part}").first for part in (".legend", ".nsewdrag"))
    usual = legend.bounding_box(), area.bounding_box()
    page.set_viewport_size({"width": 400, "height": 900})
    page.wait_for_function("(legend) => legend.getBBox().width < 400", arg=legend.element_handle())
    page.set_viewport_size({"width": 1440, "height": 900})
    page.wait_for_function(IS_AT, arg=[f"{MAIN_CHART} .legend", usual[0]])
    assert area.bounding_box() == usual[1]

    page.get_by_role("slider", name="Predict from").press("ArrowLeft")
    page.wait_for_url("**to=2020-04-05**")
    assert traces(settle(page), 1)["What came next"] == drawn["Reported"][-1:]


def test_the_chart_is_kept_when_a_newer_run_overtakes_the_one_that_is_loading_it(tabs, server):
    page = tabs.lend(fresh=True)
    page.add_init_script(HOLD_THE_LOADER)
    page.goto(f"{server.url}/fit?v=1&fit_counts=total")
    page.locator(".st-key-chart_fit").get_by_test_id("stBidiComponentRegular").wait_for(state="attached")
    page.get_by_role("combobox", name="Method").fill("Least squares")
    page.get_by_role("option", name="Least squares").click()
    expect(page.get_by_text("Least squares. Fitted")).to_be_visible()
    # After the last run, since any later one would draw the chart anew.
    expect(page.get_by_text("How far the data support it follows")).to_have_count(0)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator(".sl-figure")).to_have_count(0)
    page.evaluate("releaseLoader()")
    assert traces(settle(page), 1)["Reported"][-1] == 130_689


def test_on_a_phone_the_chart_starts_on_the_first_screen(visit):
    page = visit("/fit?data=hong-kong-sars&detail=waves", phone=True, dark=True)
    assert page.locator(MAIN_CHART).bounding_box()["y"] < 700
    assert page.locator('[data-testid="stMain"]').evaluate("(main) => main.scrollWidth <= main.clientWidth")
    expect(page.get_by_role("img", name="The series in")).to_be_visible()


def test_share_stays_open_when_the_page_runs_again_for_its_intervals(visit, server):
    page = visit("/fit?v=1&data=eyam&holdout=33")  # settings that no other test has had assessed
    with server.frozen():
        page.get_by_role("combobox", name="Method").fill("Poisson")
        page.get_by_role("option", name="Poisson").click()
        page.get_by_role("button", name="Share").click()
    page.wait_for_url("**method=poisson**")
    assert "method=poisson" in settle(page).get_by_role("textbox", name="Link", exact=True).input_value()
    page.keyboard.press("Escape")
    page.get_by_text("Log scale").click()
    page.wait_for_url("**fit_log=1**")
    assert settle(page).get_by_role("dialog").count() == 0
