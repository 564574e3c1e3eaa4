"""The Fit page without a browser: odd links, and what each control does to the scenario."""

from datetime import date
from pathlib import Path
from urllib.parse import parse_qs, quote

import numpy as np
import pandas as pd
import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

import sir_core
from sir_core.data.reader.packed import pack

PAGE = Path(__file__).resolve().parents[2] / "pages" / "fit.py"
UNFOLDED = "&fit_unfold=parameters&fit_unfold=options"


def script(path):
    import runpy

    from sir_ui import state

    state.begin("fit")
    runpy.run_path(path)


@pytest.fixture
def visit(monkeypatch):
    # Each AppTest would search all installed packages for components, and ours are not among them.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)

    def open_page(query=""):
        app = AppTest.from_function(script, args=(str(PAGE),), default_timeout=120)
        app.query_params = parse_qs(query)
        assert not app.run().exception
        assert not app.session_state["link_problems"]
        return app

    return open_page


def text(page):
    parts = (*page.markdown, *page.caption, *page.info, *page.warning, *page.error, *page.success)
    cells = [str(table.value.to_numpy().tolist()) for table in page.table]
    return " ".join([*(part.value for part in parts), *cells]).replace("\\", "").replace("\u2060", "")


def scenario(page):
    assert not page.exception
    return page.session_state["scenario"]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "Negative binomial likelihood. Fitted: β, N (the effective size, "),
        ("", "Held: γ at 0.1 (infectious for 10 days)."),
        ("holdout=7&detail=residuals", "Held-out error"),
        ("data=eyam&detail=parameters", "β, transmission rate (per day)"),
        ("method=least-squares&free=gamma&detail=certainty", "R₀ against the assumed infectious period"),
        ("fix=beta:0.3&fix=N:1e6&fix=I0:3&detail=certainty", "Every parameter is held"),
        ("data=hong-kong-sars&detail=waves&phases=3", "in 3 phases"),
        ("detail=waves&change=0001-01-01", "A change point must be from"),
        ("detail=rt", "On 6 Apr 2020 it was"),
        ("data=boarding-school&detail=rt", "Rt needs counts of new cases"),
        ("data=boarding-school&detail=models", "By AICc"),
        ("detail=regions&versus=Spain", "These data have one region"),
        ("data=delhi-winter&method=last-day&detail=rates", "The prediction uses β"),
        ("detail=notes", "Assumptions and repairs"),
        ("model=own&flows=" + quote("S -> I : b*S*I/N") + "&detail=waves", "With β constant in"),
    ],
)
def test_a_version_1_link_opens_its_view(visit, query, words):
    assert words in text(visit(f"v=1&{query}{UNFOLDED}"))


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "fell by about"),
        ("ahead=60", "Past four weeks the line is a scenario"),
        ("data=boarding-school&detail=residuals", "The dotted line is a scenario"),
        ("data=eyam&detail=parameters", "β, transmission rate at the start (per day)"),
        ("model=seir&detail=certainty", "with 2.6 days"),
        ("detail=rt", "it lags the fit's own R"),
        ("data=hong-kong-sars&detail=waves&phases=3", "in 3 phases"),
        ("detail=models", "a close curve does not show that a model is right"),
        ("data=boarding-school&detail=models", "The held-out error is that of a fit without"),
        ("holdout=7&detail=notes", "Assumptions and repairs"),
    ],
)
def test_a_link_opens_its_view_of_a_fit_that_follows_the_data(visit, query, words):
    assert words in text(visit(f"v=2&{query}{UNFOLDED}"))


def figures(page):
    return {one.label.replace("\\", ""): (one.value, one.delta) for one in page.metric}


def press(page, label):
    return next(button for button in page.button if button.label == label).click().run()


def test_the_verdicts_button_leads_from_the_textbook_fit_to_the_default(visit):
    page = visit("transmission=constant")
    assert figures(page)["R₀"][0] == "3.45"
    assert figures(page)["Final size"][1] == "only if β stays constant"
    assert "Solver" not in [box.label for box in visit(UNFOLDED).selectbox]
    press(page, "Let transmission follow the data")
    assert scenario(page).fit.follows_data
    assert figures(page) == figures(visit())
    assert list(figures(page)) == ["R₀", "R on 6 Apr 2020", "Cases next week", "Cases in the fourth week"]


def test_a_final_size_keeps_its_interval_where_the_outbreak_is_over(visit):
    assert figures(visit("v=1&data=boarding-school"))["Final size"][1].startswith("95%: ")


def test_predict_from_hides_later_data_and_says_what_came(visit):
    page, known = visit(), sir_core.load("new-york").between(None, "2020-03-28")
    page.select_slider("fit_origin").set_value(date(2020, 3, 28)).run()
    shown = float(figures(page)["Cases next week"][0].replace(",", ""))
    assert shown == pytest.approx(sir_core.forecast(known).quantiles[0.5].iloc[0], rel=0.005)
    totals = sir_core.load("new-york").observations["cases"]
    assert f"What came: next week {totals['2020-04-04'] - totals['2020-03-28']:,.0f}, " in text(page)


def test_a_window_that_opens_in_mid_outbreak_has_no_r0(visit):
    assert next(iter(figures(visit("data=delhi-winter")))) == "R on 26 Dec 2020"


def test_an_assumed_generation_time_stands_beside_r0_until_the_disease_is_named(visit):
    new = (200 * np.exp(-(((np.arange(60) - 35) / 12) ** 2))).round()
    table = pack(sir_core.load(pd.DataFrame({"day": range(60), "new_cases": new})))
    page = visit(f"data=own&table={table}")
    assumed = float(figures(page)["R₀, if a generation is 10 days"][0])
    page.selectbox("fit_disease_name").select("covid-19").run()
    assert float(figures(page)["R₀"][0]) < assumed


def test_unticking_a_period_hands_it_back_to_the_disease(visit):
    page = visit("v=2&fix=gamma:0.1" + UNFOLDED)
    page.checkbox("fit_hold_gamma").uncheck().run()
    assert (scenario(page).fit.free, scenario(page).fit.fixed) == ((), {})
    assert page.number_input("fit_value_gamma").value == pytest.approx(1 / 5.2, abs=1e-4)


def test_one_click_fits_the_next_wave_or_the_whole_series(visit, mirror):
    page = press(visit("data=jhu&region=Italy&origin=2021-01-09"), "Next wave")
    assert date(2020, 7, 1) < scenario(page).data.start < date(2020, 10, 15)
    assert scenario(page).forecast.origin is None
    press(page, "Whole series")
    assert {"R₀", "R on 3 Mar 2023"} <= figures(page).keys()  # the last of Italy's weekly reports


def test_fit_and_forecast_agree_where_weekly_reports_stand_in_daily_rows(visit, mirror):
    page = visit("data=jhu&region=United+Kingdom&from=2022-06-01&to=2022-12-04")
    made = sir_core.forecast(sir_core.load("jhu", region="United Kingdom"), origin="2022-12-04")
    shown = float(figures(page)["Cases next week"][0].replace(",", ""))
    assert shown == pytest.approx(made.quantiles[0.5].iloc[0], rel=0.005)


@pytest.mark.parametrize(
    "query", ["from=2030-01-01", "holdout=9999", "method=last-day", "series=deaths&model=sis&detail=rt"]
)
def test_settings_that_give_no_fit_say_why_and_one_click_mends_them(visit, query):
    page = visit(query + UNFOLDED)
    assert page.error
    assert not page.metric
    next(button for button in page.button if "default settings" in button.label).click().run()
    assert len(page.metric) == 4
    assert not page.error


def test_unticking_frees_a_parameter_and_typing_holds_it(visit):
    page = visit("method=least-squares" + UNFOLDED)
    page.checkbox("fit_hold_gamma").uncheck().run()
    assert scenario(page).fit.free == ("gamma",)
    page.number_input("fit_value_gamma").set_value(0.25).run()
    assert (scenario(page).fit.free, scenario(page).fit.fixed) == ((), {"gamma": 0.25})
    assert "infectious for 4 days" in text(page)


def test_a_new_method_drops_the_settings_that_it_does_not_take(visit):
    page = visit("data=delhi-winter&model=seir&weekday=true&fix=gamma:0.2&fix=N:1e7")
    page.selectbox("fit_method").select("last-day").run()
    assert scenario(page).fit.fixed == {"N": 1e7}
    assert page.title[0].value.startswith("SIR fitted")
    assert not page.error


def test_flows_that_are_refused_stay_in_the_box(visit):
    page = visit()
    page.selectbox("fit_model").select("own").run()
    page.text_area("fit_flows").set_value("S -> I : beta*(").run()
    assert page.session_state["refusal"]
    assert page.text_area("fit_flows").value == "S -> I : beta*("
    assert len(page.metric) == 4


def test_data_with_no_dates_are_cut_and_divided_by_day_numbers(visit):
    new = (200 * np.exp(-(((np.arange(40) - 20) / 7) ** 2))).round() + 1
    table = pack(sir_core.load(pd.DataFrame({"day": range(40), "new_cases": new})))
    page = visit(f"data=own&table={table}&detail=waves{UNFOLDED}")
    assert not page.date_input
    page.text_input("fit_changes").set_value("15, 25").run()
    assert "['day 15', 'day 24'" in text(page)


def test_a_wave_is_picked_from_the_list_and_regions_stand_side_by_side(visit, mirror):
    page = visit("data=jhu&region=Italy&detail=regions&versus=Germany&versus=Atlantis")
    page.selectbox("fit_window").select_index(3).run()
    assert date(2020, 7, 1) < scenario(page).data.start < date(2020, 10, 15)
    assert [row.replace("\\", "") for row in page.table[0].value["Region"]] == ["Italy", "Germany"]
    assert "There is no region “Atlantis”" in text(page)


def test_a_forecast_that_heads_against_rt_or_ignores_the_model_says_so(visit):
    """New York's cases were still rising on 6 April 2020; SARS was over."""
    against, same = (
        "Rt is above 1, yet the forecast turns down",
        "The forecast is the same whatever the model",
    )
    shown = [text(visit(f"v=2&data={data}")) for data in ("new-york", "hong-kong-sars&model=seir")]
    assert [(against in words, same in words) for words in shown] == [(True, False), (False, True)]
