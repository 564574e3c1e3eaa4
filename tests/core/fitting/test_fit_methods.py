"""Fits of outbreaks that SciPy made, so that the truth is known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import sir_core as sir
from benchmarks import recovery
from benchmarks.recovery import solved
from sir_core.fitting.comparison import compare
from sir_core.fitting.constant import diagnostics
from sir_core.fitting.shared.levenberg_marquardt import levenberg_marquardt
from sir_core.models.library import MODELS
from sir_core.models.next_generation import growth_rates, next_generation, reproduction_numbers

TRUTH = {"beta": 0.3, "gamma": 0.1, "N": 100_000, "I0": 10}
DAYS = np.arange(100.0)
NEW = np.nan_to_num(solved(TRUTH, DAYS)["new_cases"])
NEW_YORK = sir.load("new-york")


def outbreak(days=DAYS, population=None, **counts):
    dates = pd.Timestamp("2021-01-04") + pd.to_timedelta(days, unit="D")
    return sir.Outbreak.from_counts(pd.DataFrame(counts, index=dates), population=population)


def noisy(mean, k=20, seed=1):
    return np.random.default_rng(seed).negative_binomial(k, k / (k + mean)).astype(float)


def kinds(fit):
    return [finding.kind for finding in fit.verdict.findings]


@pytest.mark.slow
def test_a_small_version_of_the_recovery_benchmark():
    results = recovery.measure(48, outcomes=False)
    assert all(results["Reaches the likelihood of the truth"])
    assert 0.88 <= np.mean(results["Interval covers the truth"]) < 1


@pytest.mark.parametrize(
    "rows", [slice(None), slice(None, None, 7), [0, 3, 4, 11, 20, 22, 35, 41, 50, 70, 99]]
)
@pytest.mark.parametrize("method", ["least-squares", "poisson", "negbin"])
def test_exact_totals_give_back_every_parameter(rows, method):
    fit = sir.fit(outbreak(DAYS[rows], cases=(10 + NEW.cumsum())[rows]), method=method, free=["gamma"])
    assert fit.values == pytest.approx(TRUTH, rel=2e-3)


def test_a_window_in_mid_series_starts_from_the_state_there():
    fit = sir.fit(outbreak(cases=10 + NEW.cumsum()), start="2021-02-18", method="least-squares")
    ill, well = solved(TRUTH, DAYS)["active"][45], TRUTH["N"] - 10 - NEW[:46].sum()
    expected = {"beta": 0.3 * (ill + well) / TRUTH["N"], "gamma": 0.1, "N": ill + well, "I0": ill}
    assert fit.values == pytest.approx(expected, rel=1e-5)
    assert fit.last_state["I"] == pytest.approx(solved(TRUTH, DAYS)["active"][-1], rel=1e-5)


@pytest.mark.parametrize("start", [None, "2020-03-25"])
@pytest.mark.parametrize("method", ["least-squares", "negbin"])
def test_the_plain_description_and_simulate_give_the_same_error(start, method):
    fit = sir.fit(NEW_YORK, method=method, start=start)
    told = fit.problem.to_dict()
    (series,) = told["series"]
    level = sir.simulate("sir", days=int(told["times"][-1]), **fit.values)[series["columns"][0]]
    predicted = series["offset"] + level - series["anchored"] * level[0]
    assert ((predicted - series["observed"]) ** 2).sum() == pytest.approx(fit.sse, rel=1e-5)
    assert (fit.table()["residual"] ** 2).sum() == pytest.approx(fit.sse)
    assert fit.sse_at({"beta": 1.5 * fit.values["beta"]}) > fit.sse == pytest.approx(fit.sse_at({}))


def test_the_likelihood_and_its_profile_interval_agree_with_scipy():
    counts = np.random.default_rng(2).poisson(NEW).astype(float)
    fit = sir.fit(outbreak(new_cases=counts), method="poisson", fix={"I0": 10})

    def loglik(beta, N):
        mean = solved(TRUTH | {"beta": beta, "N": N}, DAYS)["new_cases"]
        return stats.poisson.logpmf(counts[1:], mean[1:]).sum()

    assert fit.loglik == pytest.approx(loglik(fit.values["beta"], fit.values["N"]), abs=0.01)
    assert fit.aicc == pytest.approx(-2 * fit.loglik + 4 + 12 / 96)
    for end in fit.parameters["beta"][1:3]:
        best = optimize.minimize_scalar(lambda N, beta=end: -loglik(beta, N), bounds=(9e4, 11e4))
        assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), rel=0.02)
    assert fit.r0[:3] == pytest.approx(np.array(fit.parameters["beta"][:3]) * 10, rel=1e-5)


def test_a_missing_count_is_left_out_and_not_made_up():
    counts = noisy(NEW)
    counts[40:45] = np.nan
    fit = sir.fit(outbreak(new_cases=counts))
    k, mean, seen = (
        fit.dispersion["cases"],
        solved(fit.values, DAYS)["new_cases"],
        ~np.isnan(counts) & (DAYS > 0),
    )
    assert fit.loglik == pytest.approx(stats.nbinom.logpmf(counts, k, k / (k + mean))[seen].sum(), abs=0.01)


def test_days_with_no_report_are_counted_with_the_next():
    totals = 10 + noisy(30 * NEW).cumsum()
    totals[40], totals[47] = totals[39], totals[46]
    fit = sir.fit(outbreak(cases=totals))
    assert "2 rows with no report are counted together with the report that follows." in fit.notes
    assert fit.dispersion["cases"] > 3 * fit.refit(repairs=False).dispersion["cases"]


def test_weekday_factors_are_recovered():
    factors = np.array([1.3, 1.2, 1.1, 1.1, 1.1, 0.7, 0.5])
    fit = sir.fit(outbreak(new_cases=noisy(NEW * factors[DAYS.astype(int) % 7], k=500)), weekday=True)
    assert fit.weekday == pytest.approx(factors, rel=0.08)
    assert fit.aicc < fit.refit(weekday=False).aicc - 50


def test_a_reported_fraction_is_determined_only_if_n_is_held():
    seen = outbreak(population=1e7, new_cases=noisy(0.3 * NEW))
    held = sir.fit(seen, fix={"N": TRUTH["N"]}, free=["reported"])
    assert held.parameters["reported"][:3] == pytest.approx([0.3] * 3, rel=0.15)
    assert held.undetermined == ()
    assert {"N", "reported"} <= set(sir.fit(seen, free=["reported"]).undetermined)


def test_sird_is_fitted_to_cases_recoveries_and_deaths_by_default():
    truth = TRUTH | {"gamma": 0.15, "alpha": 0.02}
    run = solved(truth, DAYS)
    cases, deaths = 10 + np.nancumsum(run["new_cases"]), np.nancumsum(run["new_deaths"])
    fit = sir.fit(outbreak(cases=cases, deaths=deaths, recovered=cases - deaths - run["active"]), "sird")
    assert fit.problem.names == ("cases", "recovered", "deaths")
    assert fit.values == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize(
    ("infection", "name", "value"),
    [("beta*S*I", "beta", 3e-6), ("R0*gamma*S*I/N", "R0", 3), ("b*S*I/N", "b", 0.3)],
)
def test_an_own_model_is_fitted_however_it_spells_infection(infection, name, value):
    model = sir.parse_model(f"S -> I : {infection}\nI -> R : gamma*I")
    fit = sir.fit(outbreak(cases=10 + NEW.cumsum()), model)
    assert (fit.values[name], fit.r0.value) == pytest.approx((value, 3), rel=1e-4)


def test_held_out_days_are_unseen_and_the_prediction_restarts_from_the_first():
    totals = 10 + NEW.cumsum() + 500 * (DAYS >= 90)
    totals[-1] += 30
    fit = sir.fit(outbreak(cases=totals), holdout=10, repairs=False)
    assert fit.values == pytest.approx(TRUTH, rel=1e-5)
    assert fit.held_out[1:] == pytest.approx((10, 900, 10), rel=1e-3)
    assert fit.table()["held_out"].tolist() == [False] * 90 + [True] * 10


def test_the_method_is_chosen_from_the_data_with_its_reason():
    counts = sir.fit(NEW_YORK)
    assert counts.method == "negbin"
    assert "looks surer than it is" in " ".join(counts.notes)
    assert (
        "The method is least squares, since the values are not whole counts."
        in sir.fit(outbreak(new_cases=NEW)).notes
    )
    measured = ((10 + NEW.cumsum()) * np.random.default_rng(0).normal(1, 0.03, 100)).round()
    assert "falls so often" in " ".join(sir.fit(outbreak(cases=measured)).notes)


def test_assumptions_and_repairs_are_told():
    assert "γ is held at 0.1, for the infectious period of 10 days" in sir.fit(NEW_YORK).notes[0]
    totals = 10 + noisy(NEW).cumsum()
    totals[30] = totals[29] - 5
    fit = sir.fit(outbreak(cases=totals))
    assert "an assumed infectious period of 10 days, since the data state none" in fit.notes[0]
    assert fit.notes[-1].startswith("On 3 Feb 2021, the total of cases falls by 5")
    assert "a count is negative on 3 Feb 2021" in " ".join(fit.refit(repairs=False).notes)


def test_the_verdict_names_what_is_wrong():
    assert sir.fit(outbreak(new_cases=noisy(NEW))).verdict.level == "good"
    early = sir.fit(outbreak(new_cases=noisy(NEW)), end="2021-01-29")
    assert early.undetermined == ("N",)
    assert "no-peak" in kinds(early)
    assert early.bands(30).final_size.high is None
    assert "misfit" in kinds(sir.fit(outbreak(new_cases=noisy(NEW + 0.5 * np.roll(NEW, 35)))))
    assert "overdispersed" in kinds(sir.fit(outbreak(new_cases=noisy(NEW)), method="poisson"))
    assert "bound" in kinds(sir.fit(outbreak(population=9e4, new_cases=noisy(NEW))))
    assert "more than N, 1,000" in sir.fit(outbreak(new_cases=noisy(NEW)), fix={"N": 1000}).verdict.text
    assert "few" in kinds(sir.fit(outbreak(DAYS[:12], new_cases=[1, 0, 0, 1, 0, 2, 0, 1, 0, 0, 0, 0])))


@pytest.mark.parametrize("method", ["negbin", "least-squares"])
def test_bands_hold_the_true_curve_and_most_new_observations(method):
    fit = sir.fit(outbreak(new_cases=noisy(NEW, seed=3)), method=method)
    found = fit.bands(99)
    frame, fresh = found.frame[1:], np.array([noisy(NEW, seed=seed)[1:] for seed in range(10, 30)])
    assert ((frame["new_low"] <= NEW[1:]) & (NEW[1:] <= frame["new_high"])).mean() > 0.8
    low, high = frame[["new_observed_low", "new_observed_high"]].to_numpy().T
    assert 0.92 < ((low <= fresh) & (fresh <= high)).mean() < 0.99
    assert found.final_size.low < 0.9404798 * TRUTH["N"] < found.final_size.high < 1.25 * found.final_size.low
    assert found.peak_size.low < 0.3004626 * TRUTH["N"] < found.peak_size.high
    assert pickle.loads(pickle.dumps(fit.refit())).bands(99).frame.equals(found.frame)


def test_a_profile_crosses_the_cut_at_the_ends_of_the_interval():
    fit = sir.fit(sir.load("boarding-school"))
    curve = fit.profile("r0")
    excess = np.interp(fit.r0[:3], curve["value"], curve["excess"])
    assert excess == pytest.approx([0, diagnostics.CUT, diagnostics.CUT], abs=0.1)


def test_r0_moves_with_the_assumed_gamma_while_the_error_hardly_does():
    fit = sir.fit(NEW_YORK, method="least-squares")
    row = fit.r0_against_gamma().iloc[9]
    assert (row["gamma"], row["r0"], row["sse"]) == pytest.approx((0.2, 0.446885 / 0.2, 1.291838e8), rel=1e-3)
    surface = fit.error_surface()
    assert surface.beta[surface.excess.argmin(axis=1)] - surface.gamma == pytest.approx(0.245, abs=0.01)


def test_comparison_prefers_the_model_that_made_the_data():
    counts = noisy(np.nan_to_num(solved(TRUTH | {"beta": 0.6, "sigma": 0.2}, DAYS)["new_cases"]), k=200)
    fit = sir.fit(outbreak(new_cases=counts))
    found = compare(fit, ["sir", "seir", "sis"])
    assert found.table["model"][found.table["aicc"].idxmin()] == "SEIR"
    assert found.table["model"][found.table["held_out_rmse"].idxmin()] == "SEIR"
    assert "By AICc the data favour SEIR." in found.notes
    assert compare(fit.refit(method="least-squares"), ["sir", "seir"]).table["aicc"].isna().all()


@pytest.mark.parametrize("name", ["sir", "sird", "seir", "seird"])
def test_batched_r0_and_growth_match_their_closed_forms(name):
    values = MODELS[name].values({"beta": 0.7})
    matrices, expected = (
        next_generation(MODELS[name], np.array([[*values.values()]])),
        recovery.derived(values),
    )
    assert [*reproduction_numbers(*matrices), *growth_rates(*matrices)] == pytest.approx([*expected.values()])


def test_intervals_report_their_progress():
    seen = []
    sir.fit(NEW_YORK).uncertainty(seen.append)
    assert seen == sorted(seen)
    assert 0 < seen[-1] <= 1


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ({"method": "magic"}, "There is no method “magic”"),
        ({"fix": {"gamma": -1}}, r"gamma \(γ\) must be a number from 0 to 100"),
        ({"fix": {"gama": 0.1}}, "There is no parameter “gama”"),
        ({"fix": {"gamma": 0.1}, "free": ["gamma"]}, "gamma cannot be both fixed and free"),
        ({"fix": {"I0": 0}}, "I0 must be above 0"),
        ({"fix": {"I0": 1e9}}, "I0 must be less than the population, 19.5 million"),
        ({"fix": {"reported": 2}}, "must be a number from 0.0001 to 1"),
        ({"end": "2020-03-03"}, "needs at least 4 counts after the first, and the window has 2"),
        ({"end": "2020-03-01"}, "needs at least 4 counts after the first, and the window has 0"),
        ({"holdout": 36}, "Holding out 36 days leaves 1 of the window's 37 rows"),
        ({"holdout": -1}, "holdout must be a whole number of days from 0"),
        ({"series": "active"}, "New York has no counts of active cases"),
        ({"series": "compartments"}, "S, I and R together need cases and recoveries"),
        ({"series": ["cases", "new_cases"]}, "are the same counts"),
        ({"weekday": True, "method": "least-squares"}, "A weekday effect needs a likelihood"),
        ({"mapping": "published", "method": "poisson"}, "reads a running total as a head count"),
        ({"method": "last-day", "model": "seir"}, "for the SIR model alone"),
        ({"last_days": 3}, "is for the last-day method"),
    ],
)
def test_what_cannot_be_fitted_gets_a_sentence(options, sentence):
    with pytest.raises(sir.InputError, match=sentence):
        sir.fit(NEW_YORK, **options)


def test_s_i_and_r_together_wait_for_the_first_active_case():
    cases = np.concatenate([[0, 0], 10 + NEW.cumsum()[:-2]])
    removed = cases - np.concatenate([[0, 0], solved(TRUTH, DAYS)["active"][:-2]])
    fit = sir.fit(outbreak(population=1e5, cases=cases, recovered=removed), series="compartments")
    assert fit.origin == pd.Timestamp("2021-01-06")
    assert fit.values == pytest.approx(TRUTH, rel=1e-5)


def test_a_flat_total_is_no_outbreak():
    with pytest.raises(sir.InputError, match="has no new cases in this window"):
        sir.fit(outbreak(cases=np.full(100, 5.0)))


def test_a_descent_stops_in_the_basin_of_a_better_one_but_goes_on_in_its_own():
    """(x² − 1)² + (x − 1)²/100 is 0 at 1, and has a second minimum near −1, of about 0.04."""

    def quadratic(points, _):
        x = points[:, 0]
        errors = np.column_stack([x**2 - 1, (x - 1) / 10])
        slopes = np.column_stack([2 * x, np.full(len(x), 0.1)])
        return (errors**2).sum(1), (slopes * errors).sum(1)[:, None], (slopes**2).sum(1)[:, None, None]

    starts, walls = np.array([[1.0], [1.8], [-1.8]]), ([-5], [5])
    apart, merged = (
        levenberg_marquardt(quadratic, starts, walls, np.ones_like, precision=1e-12, merge=merge)[0][:, 0]
        for merge in (0, 0.05)
    )
    assert apart == pytest.approx([1, 1, -(1 + 0.98**0.5) / 2], abs=1e-5)
    assert merged[[0, 2]] == pytest.approx(apart[[0, 2]])
    assert merged[1] > 1.04
