"""A page whose server has forgotten the visit, as after a restart or when a phone has slept."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import settle
from tests.support.serving import free_port, serving

pytestmark = pytest.mark.slow


def test_the_first_change_after_a_restart_counts(visit):
    port = free_port()
    with serving(port=port) as server:
        explore, data = visit("/?data=none&gamma=0.1", on=server), visit("/data?data=eyam", on=server)
    for page in (explore, data):
        expect(page.get_by_role("button", name="Share")).to_be_disabled()

    with serving(port=port):
        for page in (explore, data):
            expect(page.get_by_role("button", name="Share")).to_be_enabled()
            settle(page)
        data.get_by_text("Log scale").click()
        data.wait_for_url("**data=eyam**trend_log=1**")
        explore.get_by_role("slider", name="β").press("PageUp")
        explore.wait_for_url("**beta=**")
        assert "gamma=0.1" in settle(explore).url
