from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces

pytestmark = pytest.mark.slow

SMALL = Path(__file__).parents[1] / "core/data/small_mirror"


def test_with_no_network_it_opens_on_a_bundled_set_and_takes_a_source_s_file_for_one_visitor(visit):
    page = visit("/data")
    expect(page.get_by_role("heading", name="London")).to_be_visible()
    assert max(traces(page)["Reported"]) == 4103
    page.get_by_role("tab", name="Map").click()
    page.get_by_role("slider", name="Date").press("End")
    expect(page.locator(".annotation-text")).to_have_text("26 Mar 1965")
    assert len(traces(page)["Towns"]) == 20
    page.get_by_role("tab", name="Trends").click()
    settle(page)

    choose(page, "Data set", "COVID-19, US states (NYT) · to download")
    expect(page.get_by_role("link", name="us-states.csv")).to_have_attribute(
        "href", "https://raw.githubusercontent.com/nytimes/covid-19-data/master/us-states.csv"
    )
    drop = page.locator("input[type=file]")
    drop.set_input_files({"name": "us-states.csv", "mimeType": "text/csv", "buffer": b"<html>Not found"})
    expect(page.get_by_text("it is a web page, not a table")).to_be_visible()
    drop.set_input_files(SMALL / "nyt/us-states.csv")
    expect(page.get_by_role("heading", name="United States")).to_be_visible()
    choose(settle(page), "Region", "Washington")
    page.get_by_role("button", name="About the data · 1 repair").click()
    expect(
        page.get_by_role("dialog").get_by_text("On 3 Mar 2020, the total of cases falls by 1")
    ).to_be_visible()
    page.get_by_text("Repair these before fitting").click()
    page.wait_for_url("**repairs=0**")

    other = visit("/data?data=nyt")
    expect(other.get_by_text("There is no copy of this data set here")).to_be_visible()
    other.get_by_role("button", name="Eyam plague").click()
    expect(other.get_by_role("heading", name="Eyam plague, 1666")).to_be_visible()


def test_a_link_that_names_the_default_data_set_opens_it_and_shares_it(visit):
    page = visit("/data?data=new-york")
    expect(page.get_by_role("heading", name="New York")).to_be_visible()
    page.get_by_role("button", name="Share").click()
    link = page.get_by_role("textbox", name="Link", exact=True).input_value()
    expect(visit(link[link.index("/data") :]).get_by_role("heading", name="New York")).to_be_visible()


def test_a_version_1_link_that_chooses_nothing_opens_on_the_world(visit, mirror_server):
    assert visit("/data?v=1", on=mirror_server).locator("h1").all_inner_texts() == ["World"]


def test_it_opens_on_the_world_compares_regions_plays_the_map_and_leads_on_to_fit(visit, mirror_server):
    page = visit("/data", on=mirror_server)
    expect(page.get_by_role("heading", name="World")).to_be_visible()
    choose(page, "Region", "Italy")
    choose(page, "Compare with", "Spain")
    page.keyboard.press("Escape")
    page.get_by_text("Cumulative", exact=True).click()
    page.wait_for_url("**trend_daily=0**")
    drawn = traces(settle(page))
    assert (list(drawn), drawn["Italy"][69]) == (["Italy", "Spain"], 105_792)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert "Italy,2020-03-31,105792,12428,15729" in download.value.path().read_text()

    page.get_by_role("tab", name="Map").click()
    page.wait_for_function("document.querySelectorAll('.choroplethlocation[d]').length > 160")
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator(".annotation-text")).to_contain_text("2020")
    page.get_by_role("button", name="Pause").press("Enter")
    page.get_by_role("slider", name="Date").press("End")
    expect(page.locator(".annotation-text")).to_have_text("9 Mar 2023")

    page.get_by_role("button", name="Fit a model").click()
    page.wait_for_url("**/fit?*region=Italy*")


def test_explores_projector_view_keeps_the_credit(visit):
    page = visit("/?data=uk-measles&projector=1")
    expect(page.get_by_text("Registrar General").locator("visible=true")).to_have_count(1)
