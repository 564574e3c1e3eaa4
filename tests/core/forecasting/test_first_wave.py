"""Forecasts of a single outbreak, and of counts whose last days are still coming in."""

import numpy as np
import pytest

import sir_core as sir
from tests.support.epidemics import outbreak_of, renewal, reported, sir_wave

CONSTANT = "Fitted SIR, constant β"


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    ("beta", "gamma", "population"),
    [(0.3, 0.2, 1e6), (0.25, 0.1, 1e7), (0.5, 0.2, 1e5), (0.75, 0.25, 1e7), (0.45, 0.25, 3e8)],
)
def test_a_textbook_wave_is_followed_from_two_weeks_before_its_peak(beta, gamma, population, whole):
    new = sir_wave(beta, gamma, population, 260, first=1 if beta > 0.5 else 10)[0]
    counts, peak = new.round() if whole else new, int(np.argmax(new))
    for day in range(peak - 14, peak + 15, 14):
        made = sir.forecast(outbreak_of(population, 1 / gamma, 1 / gamma, new_cases=counts[: day + 1]))
        assert made.quantiles[0.5].iloc[-1] == pytest.approx(new[day + 22 : day + 29].sum(), rel=0.15)
        assert made.weights[CONSTANT] > 0.9


def test_a_fast_noiseless_wave_is_followed_from_its_first_three_weeks():
    new = sir_wave(0.5, 0.1, 1e6, 60, first=1)[0]
    made = sir.forecast(outbreak_of(1e6, 10, 10, new_cases=new[:20]))
    assert made.quantiles[0.5].to_numpy() == pytest.approx(new[20:48].reshape(4, 7).sum(axis=1), rel=0.15)


def test_a_school_outbreak_burns_out():
    school = sir.load("pennsylvania-2009")
    made = sir.forecast(school, origin=school.dates[20].date())
    assert made.quantiles[0.5].iloc[2] <= 2
    assert made.weights[CONSTANT] > 0.8


def test_a_closed_group_is_not_forecast_more_cases_than_it_has_people_left():
    village = sir.load("hagelloch-1861")
    made = sir.forecast(village, origin=village.dates[36].date())
    assert made.quantiles[0.5].sum() <= village.population - village.values("cases")[36] + 2  # by rounding


def test_one_high_day_in_a_falling_fortnight_starts_no_rise():
    """Delhi's cases fell by a quarter from the first week to the second, and went on falling."""
    weeks = sir.forecast(sir.load("delhi-winter")).quantiles[0.5]
    assert weeks.is_monotonic_decreasing


def test_a_lockdown_is_not_read_as_running_out_of_people():
    rng = np.random.default_rng(1)
    cases = reported(renewal(np.interp(np.arange(70), [34, 42], [2.5, 0.75]), 2e7, rng), rng)
    assert sir.forecast(outbreak_of(2e7, new_cases=cases)).weights.get(CONSTANT, 0) < 0.05


def test_deaths_alone_are_forecast_with_no_options(sirlab, tmp_path):
    deaths = outbreak_of(new_deaths=np.full(40, 30.0))
    assert sir.forecast(deaths).target == "deaths"
    with pytest.raises(sir.InputError, match="hold no cases"):
        sir.forecast(deaths, "cases")
    deaths.to_frame()[["date", "new_deaths"]].to_csv(tmp_path / "deaths.csv", index=False)
    assert ",deaths," in sirlab("forecast", tmp_path / "deaths.csv").out


@pytest.mark.parametrize("filled", [[0.95, 0.85, 0.7, 0.45, 0.2], [0.9, 0.7, 0.4], [0.3]])
def test_incomplete_last_days_are_noticed_allowed_for_and_named(filled):
    rng = np.random.default_rng(2)
    true = reported(
        500 * np.exp(0.02 * np.arange(60)) * np.resize([1.2, 1.1, 1, 1, 1, 0.9, 0.8], 60), rng, 1, 200
    )
    seen = np.round(true * np.concatenate([np.ones(60 - len(filled)), filled]))
    whole, cut = (outbreak_of(1e7, new_cases=counts) for counts in (true, seen))
    made = sir.forecast(cut)
    assert any("incomplete" in note for note in made.notes)
    assert not any("incomplete" in note for note in sir.forecast(whole).notes)
    assert made.quantiles[0.5].iloc[0] == pytest.approx(500 * np.exp(0.02 * np.arange(60, 67)).sum(), rel=0.2)
    assert sir.fit(cut, method="state-space").rt["value"].iloc[-1] == pytest.approx(1.1, abs=0.1)


def test_a_true_fast_fall_is_not_called_incomplete():
    new = sir_wave(1.2, 0.4, 1e6, 40, first=0.001)[0].round()
    for day in range(21, 40):
        assert not any(
            "incomplete" in note
            for note in sir.forecast(outbreak_of(1e6, 2.5, 2.5, new_cases=new[:day])).notes
        )


@pytest.mark.parametrize("seed", range(5))
def test_noisy_counts_within_one_long_generation_are_not_taken_for_a_simulation(seed):
    counts = np.random.default_rng(seed).poisson(np.exp(0.2 * np.arange(19)))
    assert sir.forecast(outbreak_of(1e5, 16, 4, new_cases=counts)).weights.get(CONSTANT, 0) < 0.5


def test_a_textbook_wave_is_followed_from_weekly_rows():
    weekly = sir_wave(0.3, 0.2, 1e6, 91, first=100)[0].reshape(-1, 7).sum(axis=1)
    made = sir.forecast(outbreak_of(1e6, 5, 5, step=7, new_cases=weekly[:9]))
    assert made.quantiles[0.5].to_numpy() == pytest.approx(weekly[9:], rel=0.15)
