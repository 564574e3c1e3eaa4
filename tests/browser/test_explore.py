"""Explore as a visitor uses it."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

import sir_core as sir
from sir_core import formats
from sir_ui.settings.stored import from_query
from sir_ui.simulator.outcomes import outcome
from tests.support.browsing import choose, settle, traces

POINTS_UNDER_NAMES = """() => {
  const boxes = (selector) => [...document.querySelectorAll(selector)]
    .map((one) => one.getBoundingClientRect());
  const names = boxes(".sl-tag:not(.sl-aside)");
  return boxes(".point").filter(({ x, y, width, height }) => names.some(({ left, right, top, bottom }) =>
    left < x + width / 2 && x + width / 2 < right && top < y + height / 2 && y + height / 2 < bottom)).length;
}"""


def opened(visit, path="/", **options):
    page = visit(path, **options)
    page.wait_for_selector(".sl-sim .js-line", state="attached")
    return page


def figure(page, label):
    return page.locator(f'[data-figure="{label}"] dd').first


def slider(page, name):
    return page.get_by_role("slider", name=name)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, name, text):
    box = page.get_by_role("textbox", name=f"Type {name}")
    box.fill(text)
    box.press("Enter")


def grab(page, target, share):
    """Press at a share of an element's width, and keep the button down."""
    box = target.bounding_box()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    return lambda to: page.mouse.move(box["x"] + to * box["width"], box["y"] + box["height"] / 2)


def linked(page, pattern):
    expect(page).to_have_url(re.compile(pattern))
    return outcome(from_query(urlsplit(page.url).query)[0])


def curve_tops(page):
    """The highest point of each drawn line, in pixels from the top of the plotting area."""
    return page.eval_on_selector_all(".js-line", "(lines) => lines.map((line) => line.getBBox().y)")


def y_ticks(page):
    return page.locator(".ytick").all_text_contents()


def exact(page, name):
    return float(page.locator(f'[data-id="{name}"]').get_attribute("data-value"))


def test_the_first_screen_is_the_fit_and_its_forecast_and_the_change_can_be_moved(visit):
    page, fit = opened(visit), sir.fit(sir.load("new-york"), method="state-space")
    names = [one.get_attribute("aria-label").split(",")[0] for one in page.get_by_role("slider").all()]
    assert names == ["β", "γ", "N", "I₀", "Time horizon", "Timing of the change"]
    assert slider(page, "Timing").bounding_box()["y"] < 850
    assert page.locator(".sl-words").bounding_box()["y"] < 850
    expect(page.get_by_role("textbox", name="Type N")).to_have_value("19,453,561")
    expect(page.locator(".sl-story")).to_have_text(fit.change)
    assert figure(page, "R₀").inner_text() == f"{fit.r0.value:.2f}"
    assert exact(page, "next-week") == pytest.approx(fit.forecast().quantiles[0.5].iloc[0], rel=1e-4)
    assert not page.get_by_text(re.compile("Total infected|Peak infectious")).count()
    drawn, bands = traces(page), fit.bands(64).frame  # lines have three points a day
    assert drawn["New cases"][::3] == pytest.approx(bands["new_predicted"][1:37].tolist(), rel=1e-4)
    assert drawn["New cases, forecast"][::3] == pytest.approx(bands["new_predicted"][36:].tolist(), rel=1e-4)
    assert drawn["New cases, 95% range"][1:29] == pytest.approx(bands["new_high"][37:].tolist(), abs=0.01)
    assert page.get_by_text("What if…").bounding_box()["y"] < 880
    assert len(drawn["New cases, scenario"][::3]) == 15

    enter(page, "Timing", "-7")
    sooner = linked(page, "shift=-7").reported
    counts = (formats.people(one) for one in (sooner.so_far, bands["predicted"][36]))
    difference = "7 days sooner: {} cases by 6 Apr 2020 instead of {}".format(*counts)
    expect(page.locator(".sl-story")).to_contain_text(difference)
    expect(page.locator(".sl-story")).to_contain_text("the model's answer, not history's")
    moved, strip = traces(page), "Transmission, as a share of that at the start"
    assert moved[strip][3:88] == pytest.approx(drawn[strip][24:])
    assert not [name for name in moved if "forecast" in name or "95%" in name]
    assert moved["The fit"][:106] == pytest.approx(drawn["New cases"])

    press(page, "Pin to compare")
    linked(page, "pin=")
    press(page, "Fit to data")
    expect(page.locator(".sl-story")).to_have_text(fit.change)
    expect(page.get_by_role("row", name="the change 7 days sooner")).to_contain_text(
        formats.people(sooner.so_far)
    )
    press(page, "Effective R")
    assert traces(page)["Effective R"][3::3] == pytest.approx(fit.rt["value"][1:].tolist(), rel=0.01)
    for view in ("Hospital", "Phase plane", "Solvers", "Heat map"):
        press(page, view)
        expect(page.get_by_role("img", name=f"{view}:")).to_be_visible()
    press(page, "Chance")
    expect(page.get_by_text("Every run follows the fitted transmission")).to_be_visible()

    page.get_by_text("constant (textbook)").click()
    expect(figure(page, "R₀")).to_have_text("3.45")
    expect(slider(page, "N, effective size")).to_be_visible()
    expect(slider(page, "Timing")).to_have_count(0)


def test_a_version_1_link_is_five_sliders_and_a_fit_that_a_hand_can_only_worsen(visit):
    page = opened(visit, "/?v=1", fresh=True)
    names = [one.get_attribute("aria-label") for one in page.get_by_role("slider").all()]
    assert [name.split(",")[0] for name in names] == ["β", "γ", "N", "I₀", "Time horizon"]
    assert page.locator(".sl-words").bounding_box()["y"] < 850
    assert [figure(page, name).inner_text() for name in ("R₀", "Error")] == ["3.45", "Best fit"]
    expect(page.locator(".sl-words")).to_contain_text("holds γ at 0.1, and frees β, N and I₀")
    assert len(traces(page)["Cases, reported"]) == 37

    ticks, tops = y_ticks(page), curve_tops(page)
    page.clock.install()
    drag_to = grab(page, slider(page, "β"), 0.35)
    drag_to(0.2)
    page.clock.run_for(1000)  # a slider that is held still is not yet released
    settle(page)
    assert (y_ticks(page), "beta" in page.url) == (ticks, False)
    assert curve_tops(page)[0] > tops[0] + 100
    expect(figure(page, "Error")).to_contain_text("× best")
    page.mouse.up()
    assert figure(page, "Total infected").inner_text() == formats.people(linked(page, r"beta=0\.1").infected)
    assert y_ticks(page) != ticks

    enter(page, "γ", "-2")
    expect(page.get_by_text("γ must be a number from 0 to 100 per day, not “-2”.")).to_be_visible()
    enter(page, "γ", "7")
    expect(slider(page, "γ")).to_have_value("7")
    expect(slider(page, "γ")).to_have_attribute("aria-valuetext", "7 per day")
    enter(page, "I₀", "5,000,000")
    expect(page.get_by_text("I₀ must be a number from 0 to 181,479 people")).to_be_visible()
    press(page, "Fit to data")
    expect(figure(page, "Error")).to_have_text("Best fit")
    expect(page.locator(".sl-fault:visible")).to_have_count(0)

    for switch in ("Daily", "Fractions", "Log"):
        press(page, switch)
    best = linked(page, "data=new-york&log_axis=1&fractions=1&per_day=1&transmission=constant$")
    new_cases = best.run["cases"][36] - best.run["cases"][35]
    assert traces(page)["New cases"][-1] == pytest.approx(new_cases / best.run.parameters["N"])

    press(page, "Play")
    expect(slider(page, "Day shown")).not_to_have_value("0")
    slider(page, "Day shown").fill("36")
    expect(page.locator(".sl-held")).to_have_text([formats.people(best.run[name][36]) for name in "SIR"])


def test_the_curve_follows_while_the_server_is_frozen_and_its_late_answer_spares_the_drag(visit, server):
    page = opened(visit, "/?data=none&curve=I")
    with server.frozen():
        enter(page, "β", "0.3")
        expect(figure(page, "R₀")).to_have_text("3.61")
        [before] = curve_tops(page)
        grab(page, slider(page, "β"), 0.3)(0.15)
        [dragged], value = curve_tops(page), slider(page, "β").input_value()
        assert dragged > before + 100
        assert "beta" not in page.url
    linked(page, r"beta=0\.3&")
    settle(page)
    assert (slider(page, "β").input_value(), curve_tops(page)) == (value, [dragged])
    page.mouse.up()
    expect(figure(page, "Peak infectious")).to_have_text(
        formats.people(linked(page, f"beta={value}&").peak.infectious)
    )


@pytest.mark.parametrize("data", ["data=none", "v=2&data=new-york&days=200"])
def test_the_short_cut_of_a_drag_draws_where_plotly_then_does(visit, data):
    page = opened(visit, f"/?{data}&intervention=60:90:0.5&unfold=what-if")
    outlines = """(paths) => paths.flatMap((path) => {
      const { x, y, width, height } = path.getBBox();
      return [x, y, width, height];
    })"""
    drag_to = grab(page, page.locator(".sl-edge.sl-end"), 0.5)
    drag_to(10)
    during = page.eval_on_selector_all(".js-line, .shapelayer path", outlines)
    page.mouse.up()
    linked(page, r"intervention=60(:|%3A)1\d\d")
    assert during == pytest.approx(page.eval_on_selector_all(".js-line, .shapelayer path", outlines), abs=1)


@pytest.mark.slow
def test_measures_pins_and_views_unfold_and_agree_with_python(visit):
    page = opened(visit, "/?model=sird&beta=0.25&gamma=0.099&days=400")
    press(page, "Effective R")
    # With R0 = 2.5, 89.3% are infected where 60% would do.
    expect(page.locator(".sl-words")).to_contain_text(re.compile("needs 60% .* overshoot of 29% of N"))
    press(page, "Pin to compare")
    page.get_by_text("What if…").click()
    press(page, "Add an intervention")
    enter(page, "Intervention 1, start", "50")
    enter(page, "Intervention 1, cut in contact", "30")
    for measure in ("Vaccination", "Waning immunity", "Seasons", "Births and deaths", "Hospital demand"):
        page.get_by_role("checkbox", name=measure).check()
    found = linked(page, "intervention=50.*vaccination.*immunity.*season.*lifespan.*hospital.*pin=")
    expect(figure(page, "Deaths")).to_have_text(formats.people(found.deaths))
    expect(figure(page, "Days over capacity")).to_have_text(str(found.days_over))
    with page.expect_download() as download:
        press(page, "Download the comparison as CSV")
    table = pd.read_csv(Path(download.value.path()))
    assert table["Cases averted"].tolist() == pytest.approx([0, 892_645 - found.infected], abs=3)

    for view, trace in (("Phase plane", "This run"), ("Solvers", "Euler, a step a day")):
        press(page, view)
        assert max(traces(page)[trace]) == pytest.approx(found.peak.infectious, rel=0.5)
    press(page, "Heat map")
    page.locator(".sl-frame").click()
    assert linked(page, r"beta=0\.[45].*gamma=0\.2").r0 == pytest.approx(2, abs=0.4)
    press(page, "Chance")
    expect(page.get_by_text(re.compile("of 200 runs died out early"))).to_be_visible()


def test_a_preset_and_an_own_model_bring_their_sliders(visit):
    page = opened(visit, "/?data=none")
    choose(page, "Disease", "Measles")
    expect(figure(page, "R₀")).to_have_text("15.00")
    expect(page.get_by_role("link", name="Measles in Canada")).to_be_visible()
    press(page, "Equations")
    press(page, "Edit this model")
    flows = page.get_by_role("textbox", name="Flows")
    flows.fill("S -> I : beta*S*I/N\nI -> Q : kappa*I +")
    press(page, "Use this model")
    expect(page.get_by_text("Line 2:")).to_be_visible()
    expect(flows).to_have_value(re.compile("kappa"))
    flows.fill("S -> I : beta*S*I/N\nI -> Q : kappa*I\nbeta = 0.6\nkappa = 0.4")
    press(page, "Use this model")
    expect(slider(page, "κ")).to_have_value("0.4")
    expect(figure(page, "R₀")).to_have_text("1.50")


def test_on_a_phone_the_chart_stays_in_view_beside_each_slider(visit):
    page = opened(visit, "/?unfold=what-if&immunity=90", phone=True)
    for name in ("β", "Immunity lasts"):
        if name != "β":
            slider(page, name).scroll_into_view_if_needed()
        chart, track = page.locator(".sl-frame").bounding_box(), slider(page, name).bounding_box()
        assert 50 < chart["y"] < chart["y"] + chart["height"] <= track["y"] <= 844 - track["height"]
    captions = page.locator(".sl-figures dd")
    assert captions.evaluate_all("(all) => all.every((one) => one.scrollHeight <= one.clientHeight + 2)")
    assert page.locator(".sl-tag:not(.sl-aside)").count()
    assert page.evaluate(POINTS_UNDER_NAMES) == 0
    slider(page, "Immunity lasts").tap()
    expect(page).to_have_url(re.compile(r"immunity=(1|2)\d\d"))


@pytest.mark.parametrize("phone", [False, True])
def test_a_name_on_the_chart_is_nearest_to_its_own_curve(visit, phone):
    page = opened(visit, "/learn?lesson=compartments", phone=phone)
    nearest = """(tags) => tags.map((tag) => {
      const box = tag.getBoundingClientRect();
      const distance = (path) => Math.min(...Array.from({ length: 401 }, (_, i) => {
        const along = path.getPointAtLength((path.getTotalLength() * i) / 400);
        const { x, y } = along.matrixTransform(path.getScreenCTM());
        return Math.hypot(Math.max(box.left - x, x - box.right, 0), Math.max(box.top - y, y - box.bottom, 0));
      }));
      const [first, second] = [...document.querySelectorAll(".js-line")]
        .map((path) => ({ name: path.__data__[0].trace.name, distance: distance(path) }))
        .sort((a, b) => a.distance - b.distance);
      return [tag.textContent, first.name, second.distance > 0];
    })"""
    found = page.eval_on_selector_all(".sl-tag", nearest)
    assert found == [[name, name, True] for name, *_ in found]
    assert len(found) >= (2 if phone else 3)


def test_data_that_cannot_be_fitted_say_why_and_leave_the_sliders_working(visit):
    page = opened(visit, "/?v=2&data=new-york&from=2020-04-05")
    expect(page.get_by_text("These data have no best fit. This fit needs at least")).to_be_visible()
    slider(page, "β").fill("0.83")
    expect(figure(page, "R₀")).to_have_text("10.00")
