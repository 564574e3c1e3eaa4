"""axe-core on every page, light and dark. Streamlit's own controls are audited too, with no rule left out."""

import re
from pathlib import Path

import pytest

from tests.support.browsing import settle
from tests.support.classes import draw

pytestmark = pytest.mark.slow

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
PAGES = {
    "explore": "/?data=new-york&intervention=25:50:0.3&pin=beta%3D0.3&unfold=what-if&playhead=20",
    "fit": "/fit?data=boarding-school&detail=parameters",
    "forecast": "/forecast?data=new-york&scores=1",
    "data": "/data?data=new-york",
    "studies": "/studies",
    "learn": "/learn?lesson=flatten&guess=2",
    "projector": "/learn?projector=1",
    "play": "/play?data=new-york&intervention=25:50:0.3&unknown=1",
}

_AUDIT = """async () => {
  // Contrast is judged at the end of every fade. Waiting for them could hang on one that is paused.
  for (const one of document.getAnimations())
    if (one.effect.getTiming().iterations !== Infinity) one.finish();
  const { violations } = await axe.run({ resultTypes: ["violations"], elementRef: true, preload: false });
  return violations.flatMap(({ id, nodes }) => nodes
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ element, html, failureSummary }) =>
      [id, element.closest("[data-testid]")?.dataset.testid, html.slice(0, 200), failureSummary].join(" ")));
}"""
_CHARTS = """() => [...document.querySelectorAll(".js-plotly-plot")]
  .map((plot) => plot.closest("[role=img], [role=group]")?.ariaLabel ?? "")"""
# A light page has no theme to wait for: its style sheet follows the browser's.
_IS_DARK = """(dark) => [...document.querySelectorAll(".stApp")]
  .every((app) => (getComputedStyle(app).colorScheme === "dark") === dark)"""


@pytest.fixture(scope="module")
def axe():
    if not AXE.is_file():
        pytest.skip("needs axe-core, which `npm install` puts in node_modules")
    return AXE


def faults_in_both_themes(page, axe):
    if not page.evaluate("'axe' in window"):
        page.evaluate(axe.read_text(encoding="utf-8"))  # the light pages allow no inline script
    faults = []
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(_IS_DARK, arg=theme == "dark")
        faults += [f"{theme}, {fault}" for fault in settle(page).evaluate(_AUDIT)]
    return faults


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_no_serious_fault_and_its_charts_have_text(visit, axe, name):
    page = visit(PAGES[name])
    page.wait_for_selector(".js-plotly-plot")
    assert faults_in_both_themes(page, axe) == []
    assert all(len(text.split()) >= 5 for text in page.evaluate(_CHARTS)), page.evaluate(_CHARTS)


def test_the_dialogs_have_no_serious_fault_on_a_phone_and_the_audit_can_find_one(visit, axe):
    page = visit("/learn", phone=True)
    for name, content in (("Share", "QR code"), ("Take away", "Offline page")):
        page.get_by_role("button", name=name).click()
        page.get_by_role("img", name=content).or_(page.get_by_role("button", name=content)).wait_for()
        assert faults_in_both_themes(page, axe) == []
        page.keyboard.press("Escape")
    page.get_by_role("dialog").wait_for(state="detached")
    page.locator(".sl-choices button").first.evaluate("(button) => button.replaceChildren()")
    assert any(fault.startswith("button-name") for fault in page.evaluate(_AUDIT))


def test_no_screen_of_a_live_class_has_a_serious_fault(visit, axe):
    def audit(*pages):
        for page in pages:
            assert faults_in_both_themes(page, axe) == []
            assert all(len(text.split()) >= 5 for text in page.evaluate(_CHARTS)), page.evaluate(_CHARTS)

    teacher, phone = visit("/teach?lesson=threshold"), visit("/join", phone=True)
    teacher.get_by_role("img", name="QR code").last.wait_for()
    audit(teacher, phone)
    teacher.get_by_role("button", name="Begin").click()
    phone.get_by_role("textbox").fill(teacher.url.rpartition("=")[2])
    phone.get_by_role("button", name="Join").click()
    answers = {
        "Vote": lambda: phone.locator(".sl-choices button").first.click(),
        "Draw": lambda: draw(phone, [0.1, 0.5, 0.1]),
        "Fit by hand": lambda: phone.get_by_role("slider", name="β").press("PageUp"),
    }
    for activity, answer in answers.items():
        teacher.get_by_role("button", name=activity, exact=True).click()
        phone.get_by_role("status").filter(has_text=re.compile("Choose|Draw the|Move a")).wait_for()
        answer()
        teacher.get_by_text("1 of 1 answered").wait_for()
        audit(phone)
        teacher.get_by_role("button", name="Reveal the answer").click()
        phone.get_by_text("Answers are locked").wait_for()
        teacher.get_by_role("button", name="Hide the answer").wait_for()
        audit(teacher, phone)
