"""Lessons, the projector view, and what is taken away."""

import re
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from sir_core import formats
from sir_ui.lessons.catalogue import course
from sir_ui.lessons.lesson import read_lesson
from sir_ui.settings.stored import from_query
from sir_ui.simulator.outcomes import outcome
from tests.support.browsing import new_page, settle, traces

pytestmark = pytest.mark.slow


def figure(page, label):
    return page.locator(f'[data-figure="{label}"] dd').first


def drawn(page):
    page.wait_for_function("() => document.querySelector('.sl-plot')?._fullData?.length")
    return page.locator(".sl-plot").evaluate("(plot) => JSON.stringify(plot.data.map((trace) => trace.y))")


def slide(page, key="PageUp"):
    """Move the first slider, and wait for the curve to follow."""
    before = drawn(page)
    page.locator(".sl-sliders").get_by_role("slider").first.press(key)
    page.wait_for_function(
        "(old) => JSON.stringify(document.querySelector('.sl-plot').data.map((trace) => trace.y)) !== old",
        arg=before,
    )


def taken(page, name, folder):
    if not page.get_by_role("dialog").count():
        page.get_by_role("button", name="Take away").click()
    with page.expect_download() as waiting:
        page.get_by_role("dialog").get_by_role("button", name=name).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


@pytest.fixture
def from_disk(browser):
    faults, asked = [], []
    page = new_page(browser, faults, offline=True)
    page.on("request", lambda request: asked.append(urlsplit(request.url).scheme))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))

    def opened(path):
        page.goto(path.as_uri())
        return page

    yield opened
    page.context.close()
    assert not faults
    assert set(asked) <= {"file", "data", "blob"}


def test_every_lesson_can_be_walked_from_its_question_to_the_next(visit):
    page = visit("/learn?data=eyam&beta=0.7")
    for number, (name, file) in enumerate(course().items()):
        lesson, quiz = read_lesson(file), page.get_by_role("region", name="Question")
        expect(page.get_by_role("heading", level=1)).to_have_text(lesson.title)
        controls = page.locator(".sl-sliders")
        expect(controls.get_by_role("slider").or_(controls.get_by_role("combobox"))).to_have_count(
            len(lesson.sliders)
        )
        expect(quiz).not_to_contain_text("Try it")
        before = drawn(page)
        guess = lesson.correct if number % 2 else lesson.correct % len(lesson.choices) + 1
        quiz.locator(".sl-choices button").nth(guess - 1).click()
        verdict = "Right" if guess == lesson.correct else "The answer"
        expect(quiz.get_by_role("heading")).to_have_text(f"{verdict}: {lesson.choices[lesson.correct - 1]}")
        assert drawn(page) != before
        assert not re.search(r"[{}*]|NaN|undefined", page.locator(".sl-lesson").inner_text())
        slide(page)
        expect(page).to_have_url(re.compile(f"guess={guess}&lesson_set="))
        assert parse_qs(urlsplit(page.url).query).get("lesson", ["compartments"]) == [name]
        if number < len(course()) - 1:
            page.get_by_role("button", name="Next: ").click()
    assert "data=eyam&beta=0.7" in page.url  # the visitor's own work is untouched
    shown = figure(page, "R₀").inner_text()
    again = visit(page.url[page.url.index("/learn") :])
    expect(figure(again, "R₀")).to_have_text(shown)
    expect(again.get_by_role("heading", name="Right")).to_be_visible()


def test_explores_script_report_and_offline_page_give_the_screens_numbers(visit, server, from_disk, tmp_path):
    page = visit("/?data=new-york&intervention=25::0.3")
    slide(page)
    expect(page).to_have_url(re.compile("beta="))
    settle(page)
    r0, peak, infected = (figure(page, n).inner_text() for n in ("R₀", "Peak infectious", "Total infected"))

    script = taken(page, "Python script", tmp_path)
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert float(re.search(r"R0: (\S+)", printed)[1]) == float(r0)
    assert f"Peak: {peak} infectious" in printed
    assert f"Infected: {infected}\n" in printed

    page.get_by_text("Add your name").click()
    name = page.get_by_role("textbox", name="Name")
    name.click()
    with page.expect_download() as download, server.frozen():  # so that the name and the click come together
        name.fill("Class 4B")
        page.get_by_role("button", name="Report").click()
    assert download.value.suggested_filename == "sirlab-report.pdf"
    report = subprocess.run(["pdftotext", download.value.path(), "-"], capture_output=True, text=True)
    for part in ("Class 4B", peak, infected):
        assert part in report.stdout

    offline = from_disk(taken(page, "Offline page", tmp_path))
    expect(figure(offline, "Peak infectious")).to_have_text(peak)
    slide(offline)
    expect(figure(offline, "Peak infectious")).not_to_have_text(peak)


def test_age_groups_and_their_lesson_work_offline(sirlab, from_disk, tmp_path):
    def opened(link):
        assert sirlab("report", "--scenario", link, "-o", tmp_path / "a.html").status == 0
        return from_disk(tmp_path / "a.html")

    def deaths(query):
        return formats.people(outcome(from_query(query)[0]).deaths)

    query = "data=none&beta=0.3&I0=100&ages=Kenya&chart=ages&intervention=20:90:0"
    page = opened(f"/?{query}")
    expect(page.get_by_text("Prem et al. 2021")).to_be_visible()
    page.get_by_role("slider", name="Cut at school").press("End")
    expect(figure(page, "Deaths")).to_have_text(deaths(f"{query}&cut_school=1"))

    page = opened("/learn?lesson=vaccinate-first")
    page.get_by_role("combobox", name="Vaccinate first").select_option("oldest")
    query = read_lesson(course()["vaccinate-first"]).scenario
    expect(figure(page, "Deaths")).to_have_text(deaths(query.replace("spreaders", "oldest")))


def test_lessons_that_refit_or_draw_by_chance_work_offline(sirlab, from_disk, tmp_path):
    def opened(name):
        assert sirlab("report", "--scenario", f"/learn?lesson={name}", "-o", tmp_path / "a.html").status == 0
        return from_disk(tmp_path / "a.html")

    page = opened("cases-and-r0")
    slide(page, "Home")
    assert float(figure(page, "R₀").inner_text()) > 5
    # Refitted, the curve still ends at the 130,689 cases of the last day.
    assert traces(page)["Cases"][-1] == pytest.approx(130_689, rel=0.03)

    page = opened("chance")
    page.get_by_role("button", name="About half").click()
    fizzled = page.get_by_text("outbreaks fizzle out")
    assert 35 <= int(fizzled.inner_text().split()[0]) <= 65  # 1/R0 of 100, within three standard errors
    slide(page, "End")
    assert int(fizzled.inner_text().split()[0]) <= 2  # (1/2)^10


def test_a_teachers_lesson_reaches_students_by_its_link_and_stays_text(visit):
    title = "<img src=x onerror=alert(1)> Ré"
    file = course()["threshold"].replace("R₀ and the threshold".encode(), title.encode())
    page = visit("/learn")
    page.get_by_role("button", name="Add a lesson").click()
    upload = page.locator("input[type=file]")
    upload.set_input_files({"name": "a.toml", "mimeType": "text/plain", "buffer": file + b"["})
    expect(page.get_by_role("dialog")).to_contain_text("not valid TOML")
    upload.set_input_files({"name": "b.toml", "mimeType": "text/plain", "buffer": file})
    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    expect(page).to_have_url(re.compile("lesson_file="))
    student = visit(page.url[page.url.index("/learn") :], phone=True)
    expect(student.get_by_role("heading", level=1)).to_have_text(title)
    expect(student.get_by_text("not part of SIR Lab")).to_be_visible()
    assert student.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_projector_view_is_in_the_link_and_an_embed_has_no_chrome(visit):
    page = visit("/learn?lesson=threshold&guess=3")

    def sizes():
        drawn(page)
        line = page.locator(".sl-plot").evaluate("(plot) => plot.data.at(-1).line.width")
        return line, page.get_by_role("heading", level=1).bounding_box()["height"]

    page.get_by_role("button", name="Share").click()
    expect(page.get_by_role("dialog")).to_contain_text("sirlab serve --host 0.0.0.0")
    page.get_by_role("tab", name="Embed").click()
    embedded = re.search(r'src="[^"]*(/play[^"]*)"', page.get_by_text("<iframe").inner_text())[1]
    page.keyboard.press("Escape")
    usual = sizes()
    page.get_by_role("button", name="Projector").click()
    code = page.get_by_role("img", name="QR code")
    assert code.get_attribute("alt").endswith("/play?v=2&data=new-york&lesson=threshold")
    expect(page).to_have_url(re.compile("projector=1"))
    expect(page.get_by_role("link", name="Forecast")).to_be_hidden()
    expect(page.get_by_text("Others cannot join yet")).to_be_visible()
    settle(page)
    assert all(large > 1.25 * small for large, small in zip(sizes(), usual, strict=True))
    page.get_by_role("button", name="Leave projector view").click()
    expect(page.get_by_role("link", name="Forecast")).to_be_visible()

    for address in (embedded.replace("&amp;", "&"), "/learn?lesson=threshold&guess=3&embed=true"):
        frame = visit(address)
        expect(frame.get_by_role("heading", name="Right")).to_be_visible()
        expect(frame.get_by_role("button", name="Share")).to_be_hidden()
