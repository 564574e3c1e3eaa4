"""/play, the light page."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.browsing import settle, traces

pytestmark = pytest.mark.slow

LINK = "?data=eyam&model=seir&beta=0.2&intervention=30:60:0.5&pin=beta%3D0.3"


def figures(page):
    return page.locator(".sl-figures dd").all_inner_texts()


def test_it_shows_what_explore_does_with_two_scripts_and_its_edits_reach_the_full_page(visit, server):
    explore = visit(f"/{LINK}")
    explore.get_by_role("button", name="Share").click()
    explore.get_by_text("Light page").click()
    field = explore.get_by_role("textbox", name="Link", exact=True)
    expect(field).to_have_value(re.compile(r"/play\?"))

    page, sockets = visit(field.input_value().removeprefix(server.url)), []
    page.on("websocket", sockets.append)
    assert (figures(page), traces(page)) == (figures(explore), traces(explore))
    fetched = page.evaluate("performance.getEntriesByType('resource').map(({ name }) => name)")
    assert sorted(name.rpartition("/")[2] for name in fetched) == ["play.js", "plotly.light.js"]

    page.get_by_role("slider", name="β").press("PageUp")
    expect(page).not_to_have_url(re.compile("beta=0.2&"))
    page.get_by_role("button", name="Pin to compare").click()
    expect(page).to_have_url(re.compile("pin=.*pin="))
    shown = figures(page)
    assert shown != figures(explore)
    page.get_by_role("button", name="Heat map").click()
    expect(page.locator(".hm image")).to_be_visible()
    expect(page).to_have_url(re.compile("chart=heatmap"))
    assert not sockets
    page.get_by_role("link", name="Open the full page").click()
    page.get_by_role("button", name="Share").wait_for()
    assert figures(settle(page)) == shown


def test_it_opens_on_the_fit_that_explore_opens_on_and_follows_its_first_slider(visit):
    explore, page = visit("/"), visit("/play")
    assert (figures(page), traces(page)) == (figures(explore), traces(explore))
    for one in (explore, page):
        one.locator(".sl-sliders").get_by_role("slider").first.press("PageUp")
        expect(one).to_have_url(re.compile("v=2"))
    assert parse_qs(urlsplit(page.url).query) == parse_qs(urlsplit(explore.url).query)
    assert figures(settle(page)) == figures(settle(explore))


def test_its_sliders_need_no_server_and_the_link_catches_up(visit):
    page = visit("/play?beta=0.3&gamma=0.1", phone=True)
    page.context.set_offline(True)
    page.get_by_role("textbox", name="Type β").fill("0.5")
    page.keyboard.press("Enter")
    expect(page.locator('[data-figure="R₀"] dd').first).to_have_text("5.00")
    page.context.set_offline(False)
    expect(page).to_have_url(re.compile("beta=0.5"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_lesson_keeps_its_place_in_the_address_and_leads_to_learn(visit):
    page = visit("/play/?lesson=threshold", phone=True)
    page.get_by_role("button", name="Hardly anybody").click()
    page.get_by_role("slider", name="β").press("PageUp")
    expect(page).to_have_url(re.compile(r"/play\?.*guess=3&lesson_set=beta"))
    shown = figures(page)
    page.reload()
    expect(page.get_by_role("heading", name="Right")).to_be_visible()
    assert figures(settle(page)) == shown
    onward = page.get_by_role("link", name="Open the full page")
    expect(onward).to_have_attribute("href", f"/learn?{page.url.partition('?')[2]}")


def test_what_it_cannot_show_is_named_as_text(visit):
    page = visit("/play?beta=-1&x=</script><img src=x>&chart=chance")
    expect(page.get_by_text("beta (β) must be a number from 0 to 100 per day")).to_be_visible()
    expect(page.get_by_text("</script><img src=x>")).to_be_visible()
    expect(page.get_by_text("The view “Chance” is on the full page.")).to_be_visible()
    expect(page.get_by_role("button", name="Chance")).to_have_count(0)
    assert "Infectious" in traces(page)
    expect(visit("/play?lesson=none").get_by_text("There is no lesson “none”")).to_be_visible()
