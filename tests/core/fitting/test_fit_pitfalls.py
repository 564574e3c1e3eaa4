"""Data and calls that invite a wrong answer."""

import numpy as np
import pandas as pd
import pytest

import sir_core as sir
from benchmarks.recovery import covers, solved

TRUTH = {"beta": 0.3, "gamma": 0.1, "N": 100_000, "I0": 10}
NEW = np.nan_to_num(solved(TRUTH, np.arange(140.0))["new_cases"])
NEW_YORK = sir.load("new-york")


def daily(**counts):
    frame = pd.DataFrame(counts)
    return sir.Outbreak.from_counts(frame.set_axis(pd.date_range("2021-01-01", periods=len(frame))))


def kinds(fit):
    return [finding.kind for finding in fit.verdict.findings]


@pytest.mark.parametrize("seed", range(3))
def test_a_total_with_noise_of_its_own_is_fitted_whole_and_unrepaired(seed):
    totals = ((10 + NEW.cumsum()) * np.random.default_rng(seed).normal(1, 0.02, len(NEW))).round()
    fit = sir.fit(daily(cases=totals))
    np.testing.assert_array_equal(fit.outbreak.values("cases"), totals)
    assert fit.r0.value == pytest.approx(3, rel=0.02)
    assert covers(fit.r0, 3)
    assert kinds(fit) == []
    band = fit.bands(len(NEW) - 1).frame
    assert ((band.observed_low <= totals) & (totals <= band.observed_high)).mean() > 0.88
    assert band.observed_high.iloc[-1] < 1.1 * totals[-1]


def test_a_window_that_opens_after_the_peak_says_that_its_r0_is_not_the_diseases():
    counts = np.random.default_rng(0).poisson(NEW)
    late = sir.fit(daily(new_cases=counts[70:]))
    assert not covers(late.r0, 3)
    assert "under-way" in kinds(late)
    assert "under-way" not in kinds(sir.fit(daily(new_cases=counts)))


@pytest.mark.parametrize(
    ("name", "latent", "serial"),
    [("pennsylvania-2009", 1.4, 2.6), ("hong-kong-sars", 4, 8.4), ("hagelloch-1861", 12.5, 14.9)],
)
def test_sir_and_seir_assume_the_same_time_between_generations(name, latent, serial):
    outbreak = sir.load(name)
    assert 1 / sir.fit(outbreak).values["gamma"] == pytest.approx(serial)
    for values in (sir.fit(outbreak, "seir").values, sir.fit_phases(outbreak, "seir", phases=1).values):
        assert 1 / values["sigma"] == pytest.approx(latent)
        assert 1 / values["sigma"] + 1 / values["gamma"] == pytest.approx(serial)


def test_seir_gives_the_boarding_school_the_latent_period_of_influenza():
    fit = sir.fit(sir.load("boarding-school"), "seir")
    assert 1 / fit.values["sigma"] == pytest.approx(1.4)
    assert "absurd" not in kinds(fit)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sir.fit(NEW_YORK.to_frame()), "as sir_core.load returns it, not a DataFrame"),
        (lambda: sir.fit_phases(NEW_YORK.to_frame()), "as sir_core.load returns it, not a DataFrame"),
        (lambda: sir.estimate_rt("new-york"), "as sir_core.load returns it, not a str"),
        (lambda: sir.fit(NEW_YORK, free=5), "no parameter “5”"),
        (lambda: sir.fit(NEW_YORK, end=pd.NaT), "is not a date"),
        (lambda: sir.fit_phases(NEW_YORK, fix=0.1), "fix must pair names with values"),
        (lambda: sir.simulate(interventions=30), "interventions must be a list"),
        (lambda: sir.fit(NEW_YORK).curve(np.nan), "must be a number from 1 to 20,000"),
        (lambda: sir.simulate(initial=5), "initial must pair names with people"),
        (lambda: sir.parse_model(None), "A model is text"),
    ],
)
def test_an_argument_of_the_wrong_kind_gets_a_sentence(call, message):
    with pytest.raises(sir.InputError, match=message):
        call()


def test_other_spellings_of_an_argument_are_understood():
    assert sir.simulate(interventions=None, changes=None).final == sir.simulate().final
    assert str(sir.fit(NEW_YORK, start=np.datetime64("2020-03-05")).window[0]) == "2020-03-05"
    assert sir.estimate_rt(NEW_YORK, window="7").to_frame().equals(sir.estimate_rt(NEW_YORK).to_frame())


def test_the_band_of_counts_does_not_swell_once_an_outbreak_is_over():
    """The school's 14 counts miss the curve by 17 boys in root mean square, and its curve ends near 0."""
    fit = sir.fit(sir.load("boarding-school"), method="least-squares")
    high = fit.bands(40).frame["observed_high"].iloc[14:]
    assert high.is_monotonic_decreasing
    assert 1 < high.iloc[-1] < 3 * (fit.sse / 14) ** 0.5
