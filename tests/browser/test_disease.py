"""The question of which disease an uploaded table is of."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle

pytestmark = pytest.mark.slow

ROWS = [f"2024-03-{day:02},{count}" for day, count in enumerate([3, 5, 12, 24, 41, 70, 96, 110, 101, 77], 13)]
FILE = {"name": "ill.csv", "mimeType": "text/csv", "buffer": "\n".join(["date,new cases", *ROWS]).encode()}


def test_the_dialog_asks_for_the_disease_and_the_answer_can_be_changed_later(visit):
    page = visit("/fit?data=own")
    page.get_by_role("button", name="Add your table").click()
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").set_input_files(FILE)
    expect(dialog).to_contain_text("10 days are assumed")
    choose(settle(page), "Which disease?", "Something else")
    dialog.get_by_role("spinbutton", name="Generation time").fill("6.5")
    page.keyboard.press("Enter")
    settle(page)
    dialog.get_by_role("button", name="Use these data").click()
    page.wait_for_url(lambda address: "generation_mean=6.5" in address)

    settle(page).get_by_role("button", name="About the data").click()
    choose(page, "Which disease?", "Measles")
    page.wait_for_url(lambda address: "disease=measles" in address and "generation_mean" not in address)
    expect(page.get_by_text("11.7 days (SD 2.2), that of measles")).to_be_visible()
