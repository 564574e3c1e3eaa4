"""The Studies page in a browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces

pytestmark = pytest.mark.slow

# R0 as published and corrected, from the reference values of β and γ.
R0 = {
    "New York": ("1.01", "3.45"),
    "SIR with deaths": ("3.85", "3.85"),
    "Andhra Pradesh": ("3.57", "2.23"),
    "Delhi": ("9.01", "4.48"),
    "Hong Kong": ("3.14", "2.26"),
    "India": ("12.4", "11.3"),
}


def press(page, role, name):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def test_each_study_opens_in_both_forms_and_leads_to_fit(visit, mirror_server):
    page = visit("/studies", on=mirror_server)
    r0 = page.get_by_test_id("stMetricValue").first
    for title, values in R0.items():
        if title != "New York":
            choose(page, "Study", title)
        for form, value in zip(("As published", "Corrected"), values, strict=True):
            press(page, "radio", form)
            expect(r0).to_have_text(value)
            assert max(map(len, traces(page).values())) > 50
    expect(page.get_by_role("cell", name="12.4850813")).to_be_visible()

    if (offer := page.get_by_role("button", name="Download and draw it")).count():
        offer.click()
    expect(page.get_by_test_id("stMetricValue").nth(2)).to_have_text("462")
    assert "Infectious, what happened" in traces(settle(page))

    press(page, "tab", "India since 1 March")
    expect(page.get_by_role("img", name="Totals for India, which reach 396 cases")).to_be_visible()
    press(page, "tab", "World map")
    expect(page.get_by_role("group", name="A world map of cases so far")).to_be_visible()
    press(page, "tab", "Prediction")
    press(page, "button", "Open this set-up on Fit")
    page.wait_for_url("**/fit?*holdout=7*")
    expect(page.get_by_test_id("stMetricValue").filter(has_text="11.3").first).to_be_visible()


def test_offline_it_opens_on_a_working_study_and_the_others_keep_their_method(visit):
    page = visit("/studies", phone=True)
    assert round(traces(page)["Cases, actual"][-1]) == 130_689
    expect(page.get_by_role("button", name="Download and draw it")).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    choose(page, "Study", "Delhi")
    expect(page.get_by_text("The report's listing still reads")).to_be_attached()
    expect(page.get_by_text("The data cannot be downloaded")).to_be_visible()
    press(page, "tab", "Winter")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("0.873")
