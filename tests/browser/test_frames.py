"""SIR Lab in a frame: on a course page of the same site, and under a prefix as on Community Cloud."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.proxy import nginx
from tests.support.serving import wait_for
from tests.support.settling import settle

pytestmark = pytest.mark.slow

# Any address but those under the prefix gives a page that frames the app, and hands it the query.
SITE = """server {
    listen 80;
    location /~/+/ {
        proxy_pass UPSTREAM/;
        proxy_http_version 1.1;
        proxy_set_header Host $http_host;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection upgrade;
        proxy_set_header Cookie "";
    }
    location / {
        default_type text/html;
        return 200 '<body style="margin:0"><iframe src="/~/+/$arg_page?data=eyam"
            style="border:0;width:100vw;height:98vh"></iframe>';
    }
}"""
HOST_BUTTONS = """() => document.querySelector("iframe").contentWindow.postMessage({
  stCommVersion: 1,
  type: "SET_TOOLBAR_ITEMS",
  items: ["Fork", "Star", "Edit"].map((label) => ({ key: label, label })),
}, "*")"""


@pytest.fixture(scope="module")
def host(server, tmp_path_factory):
    with nginx(tmp_path_factory.mktemp("host"), SITE.replace("UPSTREAM", server.url)) as proxy:
        assert wait_for(proxy.url, proxy.process), proxy.log.read_text()
        yield proxy.url


@pytest.fixture
def page(tabs):
    return tabs.lend()


def shared_link(page):
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Share").wait_for()
    settle(page.main_frame.child_frames[0])
    frame.get_by_role("button", name="Share").click()
    return frame.get_by_role("textbox", name="Link", exact=True)


def test_share_gives_the_apps_address_and_not_that_of_the_page_around_it(page, server):
    course = f"{server.url}/course/week3.html"
    frame = '<iframe src="/fit?data=eyam" width="1400" height="850"></iframe>'
    page.route(course, lambda route: route.fulfill(body=frame, content_type="text/html"))
    page.goto(course)
    expect(shared_link(page)).to_have_value(re.compile(rf"^{server.url}/fit\?"))


def test_charts_links_and_a_class_work_under_the_prefix(page, host, visit):
    page.goto(f"{host}/")
    frame = page.frame_locator("iframe")
    expect(frame.locator(".js-line").first).to_be_visible()
    link = shared_link(page)
    expect(link).to_have_value(re.compile(rf"^{host}/\?.*data=eyam"))
    frame.get_by_text("Light page").click()
    expect(link).to_have_value(re.compile(rf"^{host}/~/\+/play\?.*data=eyam"))

    page.goto(f"{host}/?page=play")
    frame.get_by_role("slider", name="β").press("PageUp")
    onward = frame.get_by_role("link", name="Open the full page")
    expect(onward).to_have_attribute("href", re.compile(r"^/\?.*beta="))

    page.goto(f"{host}/?page=learn")
    start = frame.get_by_role("link", name="Start a class")
    expect(start).to_have_attribute("href", re.compile(rf"^{host}/~/\+/teach\?"))
    teacher = visit("/join")
    teacher.goto(start.get_attribute("href"))
    expect(teacher.get_by_role("dialog")).to_contain_text(f"{host.removeprefix('http://')}/~/+/join")
    teacher.get_by_role("button", name="Begin").click()
    page.goto(f"{host}/~/+/join?code={teacher.url.rpartition('=')[2]}")
    page.locator(".sl-choices button").first.click()
    expect(teacher.get_by_text("1 of 1 answered")).to_be_visible()


def test_our_buttons_keep_clear_of_the_hosts_own(page, host):
    def trusting_the_host(route):
        route.fulfill(json=route.fetch().json() | {"allowedOrigins": [host]})

    page.route("**/~/+/_stcore/host-config", trusting_the_host)
    page.goto(f"{host}/")
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Share").wait_for()
    page.evaluate(HOST_BUTTONS)
    for width in (1440, 1100, 390):
        page.set_viewport_size({"width": width, "height": 900})
        for name in ("Fork", "Star", "Edit", "Share", "Take away"):
            frame.get_by_role("button", name=name).click(trial=True)  # fails if anything covers it
