"""The PDF, read back with pdftotext."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import typst

import sir_core as sir
from sir_core.data.reader.packed import pack
from sir_ui.report import checks, typeset
from sir_ui.report.plot import MAX_VERTICES, Layer, plot
from sir_ui.settings.stored import from_query

NAME = 'Île-de-São #set $x$ <b>Αθήνα</b> *a* @b #panic("x")'
COUNTS = [3, 5, 9, 16, 27, 44, 66, 90, 108, 112, 101, 82, 60, 42, 28, 18, 12, 7, 5, 3]


@pytest.fixture
def report(sirlab, tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("reading a PDF back needs pdftotext (apt install poppler-utils)")

    def read(*words):
        printed = sirlab("report", *words, "-o", tmp_path / "report.pdf")
        assert printed.status == 0, printed.err
        text = subprocess.run(
            ["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True
        )
        return " ".join(text.stdout.decode().split())

    return read


def own_file(folder, region, counts=COUNTS):
    cell = '"' + region.replace('"', '""') + '"'
    rows = [f"2024-03-{day + 1:02},{cell},{count}" for day, count in enumerate(counts)]
    (path := folder / "mine.csv").write_text("\n".join(["date,region,new_cases", *rows]), encoding="utf-8")
    return path


def test_a_fits_report_has_every_part_and_the_commands_numbers(report, sirlab):
    text = report("new-york", "--fix", "gamma=0.2", "--author", "Class 4B", "--question", "Was it slowing?")
    r0 = sirlab("fit", "new-york", "--fix", "gamma=0.2", "--json").json()["r0"]
    headings = "Data|Model|Method and checks|Parameters|Actual against predicted|Model comparison|Caveats"
    assert re.search(".*".join(f"{n} {name}" for n, name in enumerate(headings.split("|"), 1)), text)
    assert f"{r0['value']:.3g} (95%: {r0['low']:.3g} to {r0['high']:.3g})" in text
    for part in ("Class 4B", "Question. Was it slowing?", "VG 101", "130,689", "SEIR", "𝛽"):
        assert part in text
    scenario, problems = from_query(re.search(r"/fit\?(\S+)", text)[1])
    assert (scenario.data.source, scenario.fit.fixed, problems) == ("new-york", {"gamma": 0.2}, [])


def test_the_report_and_the_command_give_the_state_space_fit_and_its_forecast(report, sirlab):
    words = ("new-york", "--method", "state-space", "--model", "seir", "--to", "2020-03-30")
    text, printed = report(*words), sirlab("fit", *words)
    fit = sir.fit(sir.load("new-york"), "seir", method="state-space", end="2020-03-30")
    week = float(f"{fit.forecast().quantiles[0.5].iloc[0]:.3g}")
    for told in (text, printed.err):
        assert f"{fit.r0.value:.2f} (95%: {fit.r0.low:.2f} to {fit.r0.high:.2f})" in told
        assert fit.change in told
        assert f"{week:,.0f}" in told
    for part in ("accurately? Yes", "Generation time (days)", "split into stages"):
        assert part in text
    assert "Cases in the end" not in text


def test_a_users_text_stays_text_and_repairs_are_listed(report, tmp_path):
    counts = [*COUNTS[:8], -20, *COUNTS[9:]]
    text = report(own_file(tmp_path, NAME, counts), "--question", "= #read(`/x`) \\ ]")
    assert f"rows for {NAME}" in text
    assert "= #read(`/x`) \\ ]" in text
    assert re.search("These repairs were made first: • [^•]*9 Mar 2024", text)


def test_letters_that_no_font_has_are_spelt_out_and_not_lost(report, tmp_path, monkeypatch):
    monkeypatch.setattr(typeset, "_fonts", lambda: typst.Fonts(include_system_fonts=False))
    typeset._without_a_glyph.cache_clear()
    text = report(own_file(tmp_path, "東京 Tōkyō"))
    typeset._without_a_glyph.cache_clear()
    assert "[U+6771][U+4EAC] Tōkyō" in text
    assert "written as their Unicode numbers" in text


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        # The closed form of the final size at R0 = 2 is 79.68%.
        ("/?beta=0.4&gamma=0.2&N=1000000&I0=1&days=400", ["796,81", "A second solver"]),
        (
            "/?model=seird&beta=0.5&intervention=30::0.3&vaccination=20:0.5:0.9:5000&season=0.2&immunity=300"
            "&lifespan=70&hospital=0.02:8:500&pin=beta%3D0.3",
            [
                "Contact is cut by 30% from day 30 on",
                "Hospital demand",
                "Scenarios compared",
                "accurately? Yes",
            ],
        ),
        (
            "/?v=2&data=new-york&intervention=40:60:0.5&I0=1.92",
            [
                "cut by 50% from 10 Apr 2020 to 30 Apr 2020. What would",
                "held in the fit",
                "best fit",
                "chosen",
            ],
        ),
        ("/?v=2&data=new-york&intervention=40:60:0.5", ["cases by 18 May 2020, instead of"]),
        ("/?data=eyam&beta=0.2", ["Squared error", "Raggett", "actual against predicted"]),
        ("/fit?data=boarding-school&holdout=4", ["held out", "512"]),
        ("/fit?data=boarding-school", ["Most ill at once", "a scenario in which"]),
        ("/forecast?data=new-york&origin=2020-03-25", ["weeks after 25 Mar 2020", "Week to 1 Apr 2020"]),
        (
            "/learn?lesson=lockdown&guess=1",
            ["Contact is cut by 80% from day 30 to day 100", "lesson=lockdown"],
        ),
    ],
)
def test_each_kind_of_page_has_a_report(report, link, expected):
    text = report("--scenario", link)
    for part in expected:
        assert part in text


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        (("new-york", "-o", "report.docx"), "must end in .pdf, .py or .html"),
        (("new-york", "--fix", "sigma=1"), "There is no parameter “sigma”"),
        (("new-york", "--from", "March"), "must be a date"),
        (("new-york", "--scenario", "/?beta=1"), "give either that or SOURCE"),
        (("--scenario", "/?beta=-1"), "beta (β) must be a number from 0"),
        (("--scenario", "/fit?data=none"), "There are no data to analyse"),
        (("--scenario", "/?beta=1", "--author", "x" * 121), "at most 120 characters"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_file(sirlab, tmp_path, monkeypatch, words, sentence):
    monkeypatch.chdir(tmp_path)
    printed = sirlab("report", *words)
    assert (printed.status, list(tmp_path.iterdir())) == (2, [])
    assert sentence in printed.err


def test_a_lessons_report_leaves_out_the_table_that_is_open_elsewhere(report, tmp_path):
    table = pack(sir.load(own_file(tmp_path, "Ward 7")))
    text = report("--scenario", f"/learn?lesson=threshold&data=own&table={table}")
    assert "lesson=threshold" in text
    assert "table=" not in text


def test_the_solver_check_fails_for_steps_of_a_day():
    results = {
        solver: next(checks.solution_checks(sir.simulate(beta=1.5, gamma=0.5, days=40, solver=solver))).passed
        for solver in ("adaptive", "euler")
    }
    assert results == {"adaptive": True, "euler": False}


def test_the_optimum_check_fails_for_a_fit_that_claims_too_high_an_error():
    fit = sir.fit(sir.load("boarding-school"), method="least-squares")
    assert checks._is_optimum(fit).passed is True
    assert checks._is_optimum(replace(fit, sse=2 * fit.sse)).passed is False


def test_a_long_line_is_thinned_but_keeps_its_spike():
    heights = np.where(np.arange(20_000) == 12_345, 100.0, 1.0)
    drawn = plot("", [Layer("line", "", "#000000", np.arange(20_000), heights)], "")["layers"][0]["at"]
    assert len(drawn) <= MAX_VERTICES + 2
    assert max(drawn, key=lambda point: point[1]) == pytest.approx([12_345 / 19_999, 1 / 1.05], abs=1e-4)
