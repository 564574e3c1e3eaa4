from datetime import date

import numpy as np
import pandas as pd
import pytest

import sir_core
from sir_core.charts.forecast import Fan, fan_chart, fitted_totals, frame
from sir_core.forecasting.replay import replay


def weekly(counts, **about):
    dates = pd.date_range("2001-01-07", periods=len(counts), freq="7D")
    return sir_core.Outbreak.from_counts(pd.DataFrame({"new_cases": counts}, index=dates), **about)


OUTBREAK = weekly([10, 30, 90, 200, 400, 300, 150, 60, 20, 5])


def test_the_replay_tells_the_same_record_as_the_backtest():
    expected = sir_core.backtest(OUTBREAK, plain_sir=False).scores
    pd.testing.assert_frame_equal(replay(OUTBREAK, "cases").record.scores, expected)


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        ("2001-02-04", "2001-02-04"),
        ("2001-02-09", "2001-02-04"),
        ("1990-01-01", "2001-01-14"),
        ("2030-01-01", "2001-03-11"),
    ],
)
def test_an_origin_falls_back_to_the_nearest_day_with_a_count(asked, given):
    history = replay(OUTBREAK, "cases")
    assert history.date_of(history.day_for(date.fromisoformat(asked))) == date.fromisoformat(given)


def test_an_outbreak_that_is_over_opens_at_its_height_and_one_that_is_not_at_its_end():
    over, going = replay(OUTBREAK, "cases"), replay(weekly([10, 30, 90, 80]), "cases")
    assert over.label(over.telling_day()) == "4 Feb 2001"
    assert going.label(going.telling_day()) == "28 Jan 2001"


def test_the_chart_parts_the_data_at_the_origin_and_draws_the_forecasts_own_quantiles():
    history = replay(OUTBREAK, "cases")
    figure = fan_chart(history, history.day_for(date(2001, 2, 4)), Fan(members=True))
    drawn = {trace.name: trace for trace in figure.data}
    made = sir_core.forecast(OUTBREAK, origin="2001-02-04")
    assert [y for y in drawn["Reported"].y if y is not None] == [10, 30, 90, 200, 400]
    assert (drawn["What came next"].x0, drawn["What came next"].y) == ("2001-02-11", (300, 150, 60, 20))
    assert (drawn["Forecast"].x0, drawn["Forecast"].y) == ("2001-02-04", (400, *made.quantiles[0.5]))
    assert drawn["95% band"].y == (400, *made.quantiles[0.975])
    for name in made.members:
        assert drawn[name].y[1:] == pytest.approx(np.array(made.members[name]), abs=0.01)


def test_data_without_dates_are_charted_by_day_number():
    history = replay(weekly([10, 30, 90], dated=False), "cases")
    assert [history.label(day) for day in history.made] == ["day 7", "day 14"]
    assert fan_chart(history, max(history.made), Fan()).layout.shapes[0].x0 == 14


def test_a_daily_fan_leaves_the_fitted_curve_and_then_follows_the_forecast():
    new_york = sir_core.load("new-york")
    fit, history = sir_core.fit(new_york, method="state-space"), replay(new_york, "cases")
    day = max(history.made)
    *_, median, curve, _, _ = frame(history, day, Fan(daily=True), fitted_totals(history, fit))["traces"]
    assert (median["x0"], median["y"][0]) == ("2020-04-06", curve["y"][-1])
    assert sum(median["y"][1:8]) == pytest.approx(fit.forecast().quantiles[0.5].iloc[0], abs=4)
