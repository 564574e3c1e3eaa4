import io
import socket
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

import sir_core
from sir_core.forecasting import regions


def table(printed):
    assert printed.status == 0, printed.err
    return pd.read_csv(io.StringIO(printed.out))


@pytest.fixture
def three_regions(tmp_path):
    dates = pd.date_range("2021-01-01", periods=42).strftime("%Y-%m-%d")
    counts = {"North": 100 + np.arange(42) ** 2, "Tiny": [3, 1, 2], "South": 900 - 11 * np.arange(42)}
    parts = [pd.DataFrame({"date": dates[: len(c)], "region": r, "new_cases": c}) for r, c in counts.items()]
    pd.concat(parts).to_csv(path := tmp_path / "regions.csv", index=False)
    return path


def test_forecast_prints_the_quantiles_of_the_library(sirlab):
    rows = table(sirlab("forecast", "hong-kong-sars", "--origin", "2003-04-05", "--weeks", 2))
    made = sir_core.forecast(sir_core.load("hong-kong-sars"), weeks=2, origin="2003-04-05")
    assert list(rows.columns[:6]) == ["region", "target", "origin", "date", "q0.01", "q0.025"]
    assert list(rows.date) == ["2003-04-12", "2003-04-19"]
    assert (rows.iloc[:, 4:].to_numpy() == made.quantiles.to_numpy()).all()
    assert len(table(sirlab("forecast", "hong-kong-sars", "--daily"))) == 28


def test_the_hubverse_table_has_a_row_for_each_horizon_and_level(sirlab):
    wide = table(sirlab("forecast", "hong-kong-sars"))
    rows = table(sirlab("forecast", "hong-kong-sars", "--hubverse"))
    assert list(rows.columns[-3:]) == ["output_type", "output_type_id", "value"]
    assert set(rows.output_type) == {"quantile"}
    assert len(rows.drop_duplicates(["horizon", "output_type_id"])) == len(rows) == 4 * 23
    ahead = pd.to_datetime(rows.target_end_date) - pd.to_datetime(rows.origin_date)
    assert (ahead.dt.days == 7 * rows.horizon).all()
    assert list(rows[rows.output_type_id == 0.975].value) == list(wide["q0.975"])


def test_backtest_prints_scores_and_says_the_record(sirlab):
    printed = sirlab("backtest", "hong-kong-sars", "--every", 14, "--by", "horizon")
    rows = table(printed)
    assert list(rows.method.unique()) == ["forecast", "baseline", "plain SIR"]
    assert list(rows[rows.method == "baseline"].relative_wis) == [1] * 4
    assert "assuming no change; the 95% band held" in printed.err


def test_a_region_that_fails_is_listed_and_the_rest_are_kept(sirlab, three_regions):
    printed = sirlab("forecast", three_regions, "--all-regions")
    rows = table(printed)
    assert set(rows.region) == {"All regions", "North", "South"}
    assert "4 of 4 regions done." in printed.err
    assert "1 of 4 regions failed, and are left out:\n  Tiny: A forecast needs at least 7 days" in printed.err
    alone = table(sirlab("forecast", three_regions, "--region", "South"))
    pd.testing.assert_frame_equal(rows[rows.region == "South"].reset_index(drop=True), alone)


def test_a_fault_in_one_region_loses_no_other():
    outcomes = regions.for_each_region(["0", "2"], int, lambda number: 1 / number)
    assert outcomes.results == {"2": 0.5}
    assert "ZeroDivisionError" in outcomes.failures["0"]


@pytest.mark.slow
def test_two_dask_workers_give_the_same_output_as_this_machine(sirlab, three_regions, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(regions, "all_cores", lambda _: nullcontext())
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with distributed.LocalCluster(dashboard_address="127.0.0.1:0", **options) as cluster:
        for words in (["forecast"], ["backtest", "--every", 7, "--by", "origin", "--no-plain-sir"]):
            here = sirlab(*words, three_regions, "--all-regions")
            there = sirlab(*words, three_regions, "--all-regions", "--scheduler", cluster.scheduler_address)
            assert (there.status, there.out) == (0, here.out)
            assert "Tiny: A " in there.err
        assert cluster.scheduler.n_tasks == 2 * 4


def test_a_scheduler_that_does_not_answer_is_named(sirlab, three_regions, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(regions, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        printed = sirlab("forecast", three_regions, "--all-regions", "--scheduler", address)
    assert printed.status == 2
    assert f"No Dask scheduler answers at “{address}”." in printed.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["forecast", "new-york", "--weeks", 9], "from 1 to 4"),
        (["forecast", "new-york", "--daily", "--hubverse"], "cannot go with --daily"),
        (["forecast", "new-york", "--scheduler", "nowhere"], "needs --all-regions"),
        (["forecast", "new-york", "--all-regions", "--scheduler", "no port"], "looks like tcp://HOST:8786"),
        (["forecast", "new-york", "--all-regions", "--region", "x"], "--region is for one region"),
        (["forecast", "boarding-school"], "only how many were ill at a time"),
        (["backtest", "boarding-school", "--all-regions"], "No region could be done."),
        (["backtest", "new-york", "--by", "colour"], "choose from method, horizon, origin"),
    ],
)
def test_bad_requests_get_a_sentence_and_status_two(sirlab, words, message):
    printed = sirlab(*words)
    assert (printed.status, printed.out) == (2, "")
    assert message in printed.err
