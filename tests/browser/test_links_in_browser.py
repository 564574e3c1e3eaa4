"""The address holds the whole state."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces
from tests.support.serving import serving


def on_screen(page):
    return page.get_by_test_id("stMain").inner_text(), traces(page)


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    page.wait_for_url(f"**/{'' if name == 'Explore' else name.lower()}?v=2**")
    settle(page)


def press(page, slider, key):
    before = page.url
    page.get_by_role("slider", name=slider).first.press(key)
    page.wait_for_url(lambda address: address != before)


@pytest.mark.slow
def test_each_pages_link_shows_the_same_in_a_new_browser_on_a_new_server(visit, server):
    edits = {
        "Explore": lambda page: (choose(page, "Data set", "Baltimore"), press(page, "β", "PageUp")),
        "Fit": lambda page: choose(page, "Model", "SEIRD"),
        "Forecast": lambda page: press(page, "Forecast made on", "ArrowLeft"),
        "Data": lambda page: page.get_by_text("Cumulative", exact=True).click(),
        "Studies": lambda page: page.get_by_text("Corrected", exact=True).first.click(),
        "Learn": lambda page: press(page, "β", "PageDown"),
    }
    seen = {}
    page = visit("/")
    for name, edit in edits.items():
        if name != "Explore":
            go(page, name)
        first, address = on_screen(page), page.url
        edit(page)
        page.wait_for_url(lambda now, old=address: now != old)
        link = settle(page).url.removeprefix(server.url)
        seen[link] = on_screen(page)
        assert seen[link] != first
        assert "data=baltimore-1918" in link
    with serving() as after:
        (link, shown), *others = seen.items()
        page = visit(link, on=after, fresh=True)
        assert on_screen(page) == shown
        for link, shown in others:
            page.goto(after.url + link)
            assert on_screen(settle(page)) == shown, link


def test_a_bad_value_is_named_as_text_the_rest_is_kept_and_back_undoes_a_change(visit):
    markup = "<img src=x> $c$ [a](http://a.example) :red[b]"
    page = visit(f"/?beta=-1&gamma=0.1&x={quote(markup)}")
    notice = page.get_by_test_id("stAlert")
    expect(notice).to_contain_text("beta (β) must be a number from 0 to 100 per day")
    assert markup in notice.inner_text().replace("\u2060", "")
    assert notice.locator("img, a, .katex").count() == 0
    expect(page.get_by_text("infectious for 10 days")).to_be_visible()

    choose(page, "Model", "SEIRD")
    expect(notice).to_have_count(0)
    expect(page.get_by_role("slider", name="σ")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("slider", name="σ")).to_have_count(0)


@pytest.mark.slow
def test_a_saved_scenario_file_opens_again(visit, tmp_path):
    page = visit("/fit?data=eyam&method=least-squares")
    shown = on_screen(page)
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_role("img", name="QR code of the link")).to_be_visible()
    page.get_by_role("tab", name="Scenario file").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save scenario").click()
    download.value.save_as(saved := tmp_path / "saved.json")

    page = visit("/learn")
    page.get_by_role("button", name="Share").click()
    page.get_by_role("tab", name="Scenario file").click()
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(saved)
    page.wait_for_url("**/fit?**")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Eyam")
    assert on_screen(settle(page)) == shown
