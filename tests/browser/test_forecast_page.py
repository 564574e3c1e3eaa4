import pandas as pd
import pytest
from playwright.sync_api import expect

import sir_core
from tests.support.browsing import choose, settle, traces

pytestmark = pytest.mark.slow


def test_the_slider_travels_and_the_link_and_the_export_follow(visit):
    outbreak = sir_core.load("hong-kong-sars")
    page = visit("/forecast?data=hong-kong-sars&origin=2003-04-10&forecast_by=week")
    expect(page.get_by_text(sir_core.backtest(outbreak, plain_sir=False).sentence)).to_be_visible()
    slider = page.get_by_role("slider", name="Forecast made on")
    expect(slider).to_have_attribute("aria-valuetext", "10 Apr 2003")

    slider.press("ArrowRight")
    page.wait_for_url("**origin=2003-04-11**")
    settle(page)
    made = sir_core.forecast(outbreak, origin="2003-04-11")
    assert traces(page)["Forecast"][1:] == list(made.quantiles[0.5])
    came = outbreak.between("2003-04-12", "2003-04-18").values("new_cases").sum()
    assert traces(page)["What came next"][0] == came
    expect(page.get_by_text(f"It was {came:.0f}, inside the band")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("button", name="Quantiles, hubverse CSV").click()
    assert list(pd.read_csv(download.value.path()).value) == list(made.quantiles.to_numpy().ravel())

    page.get_by_text("Show the members").click()
    for member in made.weights:
        expect(page.locator(".legendtext", has_text=member).first).to_be_visible()
    expect(slider).to_have_attribute("aria-valuetext", "11 Apr 2003")


def test_it_opens_where_the_fit_ends_and_either_can_be_moved_to_the_other(visit):
    page = visit("/forecast?data=hong-kong-sars&to=2003-04-10")
    slider = page.get_by_role("slider", name="Forecast made on")
    expect(slider).to_have_attribute("aria-valuetext", "10 Apr 2003")
    fit = sir_core.fit(sir_core.load("hong-kong-sars"), method="state-space", end="2003-04-10")
    assert traces(page)["Model"][-1] == round(fit.curve(fit.last_day)["new_predicted"].iloc[-1], 2)

    page.get_by_role("button", name="Forecast from the latest day").click()
    expect(slider).to_have_attribute("aria-valuetext", "1 Jun 2003")
    assert not traces(settle(page))["Model"]
    page.get_by_role("button", name="Fit up to this day").click()
    expect(page.get_by_text("The fit of 15 Feb 2003 to 1 Jun 2003 gives")).to_be_visible()


def test_a_version_1_link_keeps_its_origin(visit):
    page = visit("/forecast?v=1&data=new-york&to=2020-03-25")
    expect(page.get_by_role("slider", name="Forecast made on")).to_have_attribute(
        "aria-valuetext", "6 Apr 2020"
    )


def test_it_opens_offline_unfolds_its_scores_and_says_what_it_cannot_forecast(visit):
    page = visit("/forecast?origin=1999-01-01&target=deaths")
    expect(page.get_by_role("heading", name="New York: four weeks ahead")).to_be_visible()
    expect(page.get_by_text("No forecast can be made on 1 Jan 1999")).to_be_visible()
    expect(page.get_by_text("These data hold no deaths, so the forecast is of cases.")).to_be_visible()
    page.get_by_text("Scores and calibration").click()
    expect(page.get_by_role("row", name="Plain SIR fit")).to_be_visible()
    expect(page.get_by_role("img", name="The share of weeks that each band held")).to_be_visible()
    choose(page, "Data set", "Boarding school")
    expect(page.get_by_text("only how many were ill at a time")).to_be_visible()
