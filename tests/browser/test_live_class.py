"""A teacher and three phones, through all three activities and a restart of the server."""

import csv
import re
from contextlib import ExitStack

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.integrate import odeint

from sir_ui.qr import qr_code
from tests.support.browsing import settle, traces
from tests.support.classes import draw
from tests.support.serving import free_port, serving

pytestmark = pytest.mark.slow

IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]  # BMJ 1978;1:587
# Where each student's dot is on the screen, read off Plotly's own axes.
DOTS = """() => [...document.querySelectorAll(".sl-dots circle")].map((dot) => {
  const plot = document.querySelector(".js-plotly-plot");
  const [box, frame] = [dot.getBoundingClientRect(), plot.getBoundingClientRect()];
  const { xaxis, yaxis } = plot._fullLayout;
  return [
    xaxis.p2d(box.x + box.width / 2 - frame.x - xaxis._offset),
    yaxis.p2d(box.y + box.height / 2 - frame.y - yaxis._offset),
  ];
})"""


def squared_error(beta, gamma):
    """By SciPy: one boy of 763 is ill on the day before the first count."""

    def slopes(state, _):
        infections = beta * state[0] * state[1] / 763
        return [-infections, infections - gamma * state[1]]

    return float(((odeint(slopes, [762, 1], range(15), rtol=1e-10)[1:, 1] - IN_BED) ** 2).sum())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def says(page, text):
    expect(page.get_by_text(text)).to_be_visible()


def tally(teacher):
    return teacher.locator(".sl-tally strong")


def type_values(phone, **values):
    for symbol, value in values.items():
        box = phone.get_by_role("textbox", name=f"Type {symbol}")
        box.fill(str(value))
        box.press("Enter")


@pytest.fixture
def restartable(tmp_path):
    """A function that kills any server that it started before, and a function that starts the next."""
    port = free_port()
    with ExitStack() as running:
        yield running.close, lambda: running.enter_context(serving(port=port, SIRLAB_CACHE=str(tmp_path)))


def test_a_class_votes_draws_and_fits_and_a_restart_loses_no_answer(restartable, visit, tmp_path):
    kill, start = restartable
    server = start()
    learn = visit("/learn?lesson=threshold", on=server)
    address = learn.get_by_role("link", name="Start a class").get_attribute("href")
    teacher = visit(address.removeprefix(server.url), on=server)
    lobby = teacher.get_by_role("dialog")
    code = lobby.locator(".sl-class-code").inner_text().replace(" ", "")
    expect(lobby.get_by_role("img")).to_have_attribute("src", qr_code(f"{server.url}/join?code={code}"))
    [key] = re.findall(r"[0-9a-f]{32}", teacher.evaluate("JSON.stringify(localStorage)"))

    phones = [visit(f"/join?code={code}", on=server, phone=True) for _ in range(2)]
    phones.append(visit("/join", on=server, phone=True))
    for typed in ("BCDF GHJK", f"{code[:4]}-{code[4:]}".lower()):
        phones[2].get_by_role("textbox").fill(typed)
        press(phones[2], "Join")
        says(phones[2], "No class has this code" if typed == "BCDF GHJK" else "Choose an answer")
    expect(lobby).to_contain_text("3 students joined")
    press(teacher, "Begin")

    # The vote. The tally and the answer wait for the teacher.
    for phone, choice in zip(phones, ["Hardly anybody", "Hardly anybody", "About a quarter"], strict=True):
        phone.get_by_role("button", name=choice).click()
        says(phone, "Your answer is in")
    names = [phone.locator(".sl-badge").inner_text() for phone in phones]
    assert len(set(names)) == 3
    says(teacher, "3 of 3 answered")
    expect(tally(teacher)).to_have_text(["", "", ""])
    press(teacher, "Show the votes")
    expect(tally(teacher)).to_have_text(["0", "1", "2"])
    press(teacher, "Lock")
    expect(phones[0].get_by_role("button", name="Hardly anybody")).to_be_disabled()
    press(teacher, "Reset")
    says(teacher, "0 of 3 answered · round 2")
    phones[2].get_by_role("button", name="Hardly anybody").click()
    says(teacher, "1 of 3 answered")
    expect(tally(teacher)).to_have_text(["", "", ""])
    press(teacher, "Reveal the answer")
    for page in (teacher, *phones):
        expect(page.locator(".sl-right")).to_contain_text("Hardly anybody")

    # The sketches: one before the server dies, one while it is down, and one by keyboard after it is back.
    teacher.get_by_role("combobox").select_option(label="Boarding school influenza, 1978")
    draw(phones[0], [0.5, 0.5])
    says(teacher, "1 of 3 answered")
    says(phones[1], "What happened next?")
    assert "Traceback" not in server.log.read_text()
    kill()
    draw(phones[1], [0.9, 0.1])
    says(phones[1], "Your answer is kept")
    phones[1].goto("about:blank")  # and the page that held it is gone too
    server = start()
    phones[1].goto(f"{server.url}/join?code={code}")
    pad = phones[2].get_by_role("slider", name="Your curve")
    for name in ["Home", "PageUp", "PageUp", *["ArrowRight"] * 10]:
        pad.press(name)
    says(teacher, "3 of 3 answered")
    teacher.reload()
    phones[0].reload()
    says(teacher, "3 of 3 answered")
    says(phones[0], "Your answer is in")
    assert [phone.locator(".sl-badge").inner_text() for phone in phones] == names
    lines = teacher.locator(".sl-threads polyline")
    points = np.array(
        lines.evaluate_all("(all) => all.map(({ points }) => [...points].map((p) => [p.x, p.y]))")
    )
    assert points[:, :, 0] == pytest.approx(np.tile(np.linspace(4, 13, 41), (3, 1)))
    sketches, drawn = 1 - points[:, :, 1], traces(settle(teacher))
    expected = [np.full(41, 0.2), np.full(41, 0.5), np.linspace(0.9, 0.1, 41)]
    assert sketches[np.argsort(sketches[:, 0])] == pytest.approx(np.array(expected), abs=0.01)
    assert "What happened" not in drawn
    press(teacher, "Reveal the answer")
    for page in (teacher, phones[0]):
        expect(page.locator(".sl-legend")).to_contain_text("What happened")
        assert traces(settle(page))["What happened"] == IN_BED[4:]

    # The fit. One phone has lost its network for a while, and one moves on to a worse pair.
    press(teacher, "Fit by hand")
    fits = [(1.7, 0.45), (1.5, 0.4), (2, 0.25)]
    says(phones[1], "Move a slider")
    phones[1].context.set_offline(True)
    for phone, (beta, gamma) in zip(phones, fits, strict=True):
        type_values(phone, β=beta, γ=gamma)
        says(phone, f"Your best: β = {beta} and γ = {gamma},")
    type_values(phones[0], β=2.9)
    says(phones[1], "Your answer is kept")
    phones[1].context.set_offline(False)
    errors = [squared_error(*fit) for fit in fits]
    board = [
        [f"{place}. {name}", str(beta), str(gamma), f"{error:,.0f}"]
        for place, (name, (beta, gamma), error) in enumerate(zip(names, fits, errors, strict=True), 1)
    ]
    expect(teacher.locator(".sl-board td")).to_have_text([cell for row in board for cell in row])
    [surface] = settle(teacher).locator(".js-plotly-plot").evaluate("(plot) => plot.data")
    assert np.array(sorted(teacher.evaluate(DOTS))) == pytest.approx(np.array(sorted(fits)), abs=0.01)
    assert surface["z"][9][20] == pytest.approx(np.log10(squared_error(surface["x"][20], surface["y"][9])))
    expect(teacher.locator(".hm image")).to_be_visible()

    with teacher.expect_download() as download:
        press(teacher, "Download answers")
    rows = list(csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))
    rounds = [(row["activity"], row["round"]) for row in rows]
    assert rounds == [("vote", "1")] * 3 + [("vote", "2")] + [("sketch", "1")] * 3 + [("fit", "1")] * 3
    assert sorted(float(row["error"]) for row in rows[-3:]) == pytest.approx(errors, rel=1e-5)

    # The key is nowhere to be seen, and the teacher's address gives a student nothing.
    assert key not in teacher.url + teacher.content()
    phones[2].goto(teacher.url)
    says(phones[2], "This browser cannot steer that class")
    press(teacher, "End the class")
    press(teacher, "End and delete")
    for page in (teacher, *phones[:2]):
        says(page, "This class has ended")
    assert "Traceback" not in server.log.read_text()


def test_a_teacher_goes_back_to_a_class_and_asks_what_happened_next_from_a_link(visit):
    teacher = visit("/teach")
    expect(teacher).to_have_url(re.compile("class="))
    address = teacher.url
    teacher.goto(address.partition("?")[0] + "?lesson=flatten")
    teacher.get_by_role("button", name="Go back to").click()
    expect(teacher).to_have_url(address)
    press(teacher, "Begin")
    teacher.get_by_role("combobox").select_option(label="From a link…")
    for link, shown in (
        ("/fit?data=<b>x</b>", "There is no data set “<b>x</b>”"),
        ("/fit?data=baltimore-1918&to=1918-10-05&lesson=flatten", "reported up to 5 Oct 1918"),
    ):
        teacher.get_by_role("textbox", name="Link").fill(f"http://127.0.0.1{link}")
        press(teacher, "Open")
        says(teacher, shown)
    expect(teacher.get_by_role("button", name="Vote")).to_be_hidden()
