"""Two replicas behind a real nginx, with the configuration that the docs give."""

import sys
import threading
import urllib.request
from http.server import BaseHTTPRequestHandler, HTTPServer

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.browsing import settle
from tests.support.classes import accepted, joined
from tests.support.proxy import documented_nginx
from tests.support.serving import DIRECT, free_port, serving, wait_for

pytestmark = pytest.mark.slow

REPLICA = [sys.executable, "-m", "sir_ui", "serve", "--base-path", "/sirlab", "--port"]


@pytest.fixture
def site(tmp_path):
    ports = free_port(), free_port()
    with (
        documented_nginx(tmp_path, ports) as proxy,
        serving(REPLICA, port=ports[0], base="/sirlab", SIRLAB_CACHE=str(tmp_path / "shared")) as first,
        serving(REPLICA, port=ports[1], base="/sirlab", SIRLAB_CACHE=str(tmp_path / "shared")) as second,
    ):
        assert wait_for(f"{proxy.url}/_stcore/health", proxy.process), proxy.log.read_text()
        yield proxy, first, second


def test_replicas_share_a_class_under_a_base_path(site, visit):
    """The teacher is behind nginx; whichever replica that gives, one student is on the other."""
    proxy, first, second = site
    teacher = visit("/teach?lesson=threshold", on=proxy)
    expect(teacher.get_by_role("dialog")).to_contain_text(f"{proxy.url.removeprefix('http://')}/join")
    teacher.get_by_role("button", name="Begin").click()
    for replica in (first, second):
        token = joined(replica.url, teacher.url.rpartition("=")[2])
        asked = accepted(replica.url, "follow", token=token)["round"]["id"]
        accepted(replica.url, "answer", token=token, round=asked, answer={"choice": 1})
    expect(teacher.get_by_text("2 of 2 answered")).to_be_visible()
    teacher.context.close()


def test_a_visitor_carries_on_from_the_address_when_their_replica_dies(site, visit):
    proxy, first, second = site
    page = visit("/?data=none&gamma=0.1", on=proxy)
    page.get_by_role("slider", name="β").focus()
    page.keyboard.press("PageUp")
    page.wait_for_url("**beta=**")
    address = settle(page).url

    def connections(replica):
        return sum(c.status == "ESTABLISHED" for c in psutil.Process(replica.process.pid).net_connections())

    spare, serving_us = sorted([first, second], key=connections)
    assert connections(spare) == 0
    with page.expect_websocket():
        serving_us.process.kill()
    share = page.get_by_role("button", name="Share")
    expect(share).to_be_enabled()
    settle(page)
    share.click()
    # The dialog's link is written by the surviving replica, from the scenario that it now holds.
    expect(page.get_by_role("textbox", name="Link", exact=True)).to_have_value(address)
    assert connections(spare) > 0


def test_a_visitor_keeps_to_one_replica_by_cookie_or_in_a_foreign_frame_without_one(tmp_path):
    class Replica(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Replica", str(self.server.server_port))
            self.end_headers()

        def log_message(self, *_):
            pass

    def reached(**headers):
        with DIRECT.open(urllib.request.Request(f"{proxy.url}/media/a.csv", headers=headers)) as response:
            return response.headers["Replica"]

    replicas = [HTTPServer(("127.0.0.1", 0), Replica) for _ in range(2)]
    for replica in replicas:
        threading.Thread(target=replica.serve_forever, args=(0.01,), daemon=True).start()
    try:
        with documented_nginx(tmp_path, [replica.server_port for replica in replicas]) as proxy:
            assert wait_for(f"{proxy.url}/", proxy.process), proxy.log.read_text()
            assert len({reached() for _ in range(30)}) == 1
            assert len({reached(Cookie="sirlab=one") for _ in range(30)}) == 1
            assert len({reached(Cookie=f"sirlab={visitor}") for visitor in range(60)}) == 2
    finally:
        for replica in replicas:
            replica.shutdown()
            replica.server_close()
