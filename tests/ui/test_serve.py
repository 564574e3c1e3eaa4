"""Getting to the server: its network addresses, the health check, and switching classes off."""

import os
import re
import socket
import subprocess
import sys
import urllib.error
from types import SimpleNamespace

import psutil
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from sir_ui import live
from sir_ui.cli import serve
from sir_ui.live import api
from sir_ui.qr import qr_code
from tests.support.classes import send
from tests.support.serving import DIRECT, ROOT, serving
from tests.support.waiting import finish

pytestmark = pytest.mark.slow

LAPTOP = {
    "lo": "127.0.0.1",
    "docker0": "172.17.0.1",
    "eth0": "10.0.0.7",  # unplugged
    "usb0": "169.254.3.4",
    "wlan0": "192.168.4.2",
}


@pytest.fixture
def interfaces(monkeypatch):
    """A computer with no route out: any attempt to reach another host fails the test."""
    found = dict(LAPTOP)
    six = SimpleNamespace(family=socket.AF_INET6, address="fe80::1")

    def addresses():
        return {
            name: [six, SimpleNamespace(family=socket.AF_INET, address=one)] for name, one in found.items()
        }

    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "eth0") for n in found})
    monkeypatch.setattr(socket.socket, "connect", lambda _, address: pytest.fail(f"asked {address}"))
    return found


def test_serving_the_room_lists_the_computers_own_interfaces(interfaces, sirlab, monkeypatch):
    monkeypatch.setattr(st.App, "run", lambda *_, **__: None)
    monkeypatch.setattr(serve, "_free_port", lambda *_: 8501)
    monkeypatch.setattr(sys, "argv", [])
    printed = sirlab("serve", "--host", "0.0.0.0", "--base-path", "lab").err
    hosts = re.findall(r"http://([\w.]+):8501/lab", printed)
    assert hosts == ["localhost", "192.168.4.2", "169.254.3.4", "172.17.0.1"]
    for name in LAPTOP.keys() - {"lo"}:
        del interfaces[name]
    printed = sirlab("serve", "--host", "0.0.0.0").err
    assert "on no network" in printed
    assert "127.0.0.1" not in printed


def test_a_teacher_on_localhost_is_given_the_network_address(interfaces, monkeypatch):
    def offered(root, listening="0.0.0.0", client="127.0.0.1"):
        monkeypatch.setattr(st, "get_option", {"server.address": listening}.get)
        return finish(api._invite(api.Invite(key=started["key"], root=root), client))

    started = finish(api._start(api.StartClass(link="lesson=flatten"), "127.0.0.1"))
    room, join = offered("http://localhost:8501/lab/"), "http://192.168.4.2:8501/lab/join"
    assert room["addresses"][0] == {"address": join, "qr": qr_code(f"{join}?code={started['code']}")}
    assert (len(room["addresses"]), room["private"]) == (3, False)
    assert offered("http://localhost:8501/", listening="127.0.0.1")["private"]
    assert offered("http://localhost:8501/", client="192.168.4.9")["private"]  # a stranger learns no address
    assert [one["address"] for one in offered("https://example.org/")["addresses"]] == [
        "https://example.org/join"
    ]


@pytest.fixture(scope="module")
def without_classes():
    command = [sys.executable, "-m", "sir_ui", "serve", "--no-classes", "--base-path", "sirlab", "--port"]
    with serving(command, base="/sirlab") as server:
        yield server


@pytest.mark.parametrize(
    ("base", "healthy"), [("sirlab", True), ("/sirlab", True), ("sirlab/", True), ("other", False)]
)
def test_the_containers_health_check_reads_base_path_as_the_server_does(without_classes, base, healthy):
    check = re.search(r"HEALTHCHECK.*\n\s*CMD python (.*)", (ROOT / "Dockerfile").read_text())[1]
    check = check.replace("http://127.0.0.1:8501", without_classes.url.removesuffix("/sirlab"))
    settings = os.environ | {"BASE_PATH": base, "no_proxy": "127.0.0.1"}
    ran = subprocess.run(["sh", "-c", f'"$0" {check}', sys.executable], env=settings, capture_output=True)
    assert (ran.returncode == 0) == healthy, ran.stderr


def test_a_host_can_switch_classes_off_and_keep_the_light_page(without_classes, monkeypatch):
    url = without_classes.url
    assert send(url, "start", link="lesson=flatten") == (403, {"error": live.SWITCHED_OFF})
    for name in ("join", "teach"):
        with pytest.raises(urllib.error.HTTPError, match="403") as refused:
            DIRECT.open(f"{url}/{name}")
        with refused.value as page:
            assert live.SWITCHED_OFF in page.read().decode()
    with DIRECT.open(f"{url}/play?lesson=flatten") as page:
        assert "Flattening the curve" in page.read().decode()

    def script():
        from sir_ui import state
        from sir_ui.learn_page.chooser import choose_lesson

        state.begin("learn")
        choose_lesson()

    assert AppTest.from_function(script, default_timeout=60).run().get("link_button")
    monkeypatch.setenv("SIRLAB_CLASSES", "0")
    page = AppTest.from_function(script, default_timeout=60).run()
    assert page.selectbox
    assert not page.get("link_button")
