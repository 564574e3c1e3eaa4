"""A visitor's own table, from the dialog to the pages."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces

SMALL = Path(__file__).parents[1] / "core/reader/small"
NEW = [3, 5, 12, 24, 41, 70, 96, 110, 101, 77, 52, 30]
MARKUP = "<img src=x onerror=alert(1)> **b** [l](http://example.org) :red[r]"
ROWS = [
    f"{day:02}/03/2024;{name};{count * size};{count},5"
    for name, size in (("Ash", 1), (MARKUP, 2))
    for day, count in enumerate(NEW, 1)
]
FILE = {
    "name": "<b>flu.csv",
    "mimeType": "text/csv",
    "buffer": "\n".join(["Datum;Kreis;Fälle;Quote", *ROWS]).encode("cp1252"),
}


def plotted(page):
    return [values for values in traces(page).values() if values]


def shows(page, counts):
    totals = [sum(counts[: day + 1]) for day in range(len(counts))]
    return any(values in (counts, totals, counts[1:]) for values in plotted(page))


@pytest.mark.slow
def test_an_upload_is_asked_about_reaches_the_pages_and_stays_private(visit):
    page = visit("/fit?data=own")
    page.get_by_role("button", name="Add your table").click()
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").set_input_files(FILE)
    dialog.get_by_role("button", name="1 Mar 2024 (day first)").click()
    expect(dialog).to_contain_text("“Fälle” holds new cases.")
    expect(dialog).to_contain_text("What was understood of <b>flu.csv")
    expect(dialog).to_contain_text("“Quote”: a rate, an average or a bound.")
    choose(settle(page), "Region", "Ash")
    assert plotted(page) == [NEW]
    dialog.get_by_role("spinbutton", name="Population").fill("5000")
    dialog.get_by_role("button", name="Use these data").click()
    expect(dialog).to_have_count(0)
    assert shows(settle(page), NEW)

    choose(page, "Region", "<img")
    assert shows(page, [2 * count for count in NEW])
    assert page.locator("img[src=x], a[href*='example.org']").count() == 0
    page.get_by_role("link", name="Explore").first.click()
    page.wait_for_url(lambda address: "/fit" not in address)
    assert shows(settle(page), [2 * count for count in NEW])

    page.get_by_role("button", name="Share").click()
    for is_wanted in (True, False, True, False):
        settle(page).get_by_text("Put my table in the link").click()
        link = settle(page).get_by_role("textbox", name="Link", exact=True).input_value()
        assert ("table=" in link, "table=" in page.url) == (is_wanted, is_wanted)
    other = visit("/fit?" + page.url.partition("?")[2])
    expect(other.get_by_text("This link does not hold its table")).to_be_visible()
    other.get_by_role("button", name="Add your table").click()
    expect(other.get_by_role("dialog")).to_contain_text("Any table with dates")
    assert "flu.csv" not in other.content()


@pytest.mark.slow
def test_a_typed_table_is_refused_with_its_cause_and_then_read_as_the_visitor_says(visit):
    page = visit("/data?data=eyam", phone=True)
    choose(page, "Data set", "Your data")
    dialog = page.get_by_role("dialog")
    dialog.get_by_text("Paste or type").click()
    dialog.get_by_role("textbox").fill(
        "when,ill\n" + "\n".join(f"{2 * day},{count}" for day, count in enumerate(NEW))
    )
    dialog.get_by_role("button", name="Read the table").click()
    expect(dialog).to_contain_text("holds dates, weeks or day numbers; see “Change how it is read” below.")
    choose(settle(page), "Dates", "when")
    dialog.get_by_role("button", name="A day").click()
    dialog.get_by_role("button", name="Active cases", exact=True).click()
    expect(dialog).to_contain_text("“ill” holds active cases.")
    dialog.get_by_role("button", name="Use these data").click()
    expect(dialog).to_have_count(0)
    assert plotted(settle(page)) == [NEW]


def test_a_question_about_one_region_leaves_the_others_open(visit):
    page = visit("/data?data=own")
    page.get_by_role("button", name="Add your table").click()
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").set_input_files(SMALL / "duplicate_elsewhere.csv")
    expect(dialog).to_contain_text("Rows 9 and 22 are both for 16 May 2033.")
    choose(settle(page), "Region", "Veloria")
    dialog.get_by_role("button", name="Use these data").click()
    expect(dialog).to_have_count(0)
    settle(page).get_by_role("tab", name="Regions").click()
    expect(page.get_by_text("Click a heading to sort")).to_be_visible()
