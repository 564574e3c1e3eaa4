"""The switch "Age groups" and the own-model examples, as a visitor uses them."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsing import choose, settle, traces

pytestmark = pytest.mark.slow

FREE_PLAY = "/?data=none&beta=0.3&gamma=0.15&I0=100"


def figure(page, label):
    return page.locator(f'[data-figure="{label}"] dd').first


def test_the_switch_splits_the_run_and_every_setting_travels_in_the_link(visit):
    page = visit(FREE_PLAY)
    before = figure(page, "Total infected").inner_text()
    expect(page.get_by_role("button", name="By age")).to_be_hidden()
    page.get_by_role("switch", name="Age groups").check()
    settle(page)
    assert list(traces(page)) == ["0-19", "20-39", "40-64", "65+"]
    expect(figure(page, "R₀")).to_have_text("2.00")
    expect(page.get_by_text("Prem et al. 2021")).to_be_visible()

    at_school = page.locator(".sl-matrix td").first
    usual = float(at_school.inner_text())
    page.get_by_role("slider", name="Cut at school").press("End")
    assert float(at_school.inner_text()) < 0.7 * usual
    page.get_by_role("combobox", name="Vaccinate first").select_option("oldest")
    page.get_by_role("combobox", name="Country").select_option("Kenya")
    settle(page)
    for part in ("ages=Kenya", "cut_school=1", "intervention=", "vaccination=", "order=oldest"):
        assert part in page.url
    again = visit("/play?" + page.url.partition("?")[2])
    expect(again.locator(".sl-bars tbody")).to_have_text(page.locator(".sl-bars tbody").text_content())

    page = visit(f"{FREE_PLAY}&ages=Kenya&chart=ages")
    page.get_by_role("switch", name="Age groups").uncheck()
    settle(page)
    expect(figure(page, "Total infected")).to_have_text(before)


def test_a_faulty_matrix_stays_to_be_mended_and_a_file_can_take_its_place(visit):
    page = visit(f"{FREE_PLAY}&ages=Kenya&chart=ages")
    page.get_by_text("Your own matrix").click()
    box = page.get_by_role("textbox", name="Your contact matrix")
    box.fill("1 2 3\n4 5 6")
    page.get_by_role("button", name="Use this matrix").click()
    expect(page.locator(".sl-own-matrix").get_by_role("alert")).to_contain_text("is not square")
    expect(box).to_have_value("1 2 3\n4 5 6")
    table = b"group,size,<b>day,night\n<b>day,700,9,3\nnight,300,7,4"
    page.get_by_label("A file with your matrix").set_input_files(
        {"name": "shifts.csv", "mimeType": "text/csv", "buffer": table}
    )
    expect(page.locator(".sl-bars tbody th")).to_have_text(["<b>day", "night"])
    expect(page.locator(".sl-problems")).to_be_empty()


def test_every_view_draws_with_ages_on_a_fit_and_says_that_nothing_is_fitted_by_age(visit):
    page = visit("/?data=new-york&ages=USA&intervention=40::0&cut_school=1&playhead=30")
    expect(page.get_by_text("Nothing is fitted by age")).to_be_visible()
    for view in ("By age", "Effective R", "Hospital", "Phase plane", "Heat map", "Solvers"):
        page.get_by_role("button", name=view, exact=True).click()
        expect(page.locator(".sl-plot")).to_have_attribute("aria-label", re.compile(f"^{view}"))
        expect(page.locator(".sl-problems")).to_be_empty()


def test_an_example_opens_with_its_r0_and_a_varying_rate_says_how_it_was_taken(visit):
    page = visit("/?data=none&model=own&flows=S->I:beta*S*I/N")
    expect(page.get_by_text("R₀ is not defined: cases never stop")).to_be_visible()
    choose(page, "Example", "Mosquitoes")
    expect(figure(page, "R₀")).to_have_text("14.56")
    choose(page, "Example", "School terms")
    expect(figure(page, "R₀")).to_have_text(f"{1.5 * (1 - 0.5 / 4):.2f}")
    expect(page.get_by_text("R₀ takes it at its mean")).to_be_visible()
