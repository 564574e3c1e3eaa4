"""Single outbreaks to tune and try the forecaster on. It needs the downloads, or SIRLAB_MIRROR."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import gamma

import sir_core
from sir_core.data.loading import open_dataset

WEEK = pd.Timedelta(days=7)


class Sample(NamedTuple):
    family: str
    counts: pd.Series  # new cases, by day or by week
    generation: tuple[float, float]
    population: float | None
    first_week: int = 0  # of the origins

    def outbreak(self) -> sir_core.Outbreak:
        frame = self.counts.rename("new_cases").rename_axis("date").reset_index()
        mean, sd = self.generation
        disease = sir_core.Disease("sample", generation_mean=mean, generation_sd=sd)
        return sir_core.load(frame, population=self.population, disease=disease)


def tabled(folder: Path) -> Iterator[Sample]:
    """From outbreaks.csv (outbreak, family, generation_mean, generation_sd, population) and counts.csv."""
    counts = pd.read_csv(folder / "counts.csv", parse_dates=["date"], index_col="date")
    for row in pd.read_csv(folder / "outbreaks.csv").itertuples():
        population = None if pd.isna(row.population) else row.population
        cases = counts.new_cases[counts.outbreak == row.outbreak]
        yield Sample(row.family, cases, (row.generation_mean, row.generation_sd), population)


def covid() -> Iterator[Sample]:
    """From a week before the 100th case: twelve weeks of countries and states, and the rest of some 2020s."""

    def wave(outbreak: sir_core.Outbreak, family: str, weeks: int, first_week: int = 0) -> Sample:
        totals = outbreak.observations["cases"]
        day = totals.index[totals >= 100][0]
        counts = totals.diff()[day - WEEK : day + weeks * WEEK].dropna().clip(lower=0)
        return Sample(family, counts, (5.2, 1.72), outbreak.population, first_week)

    world, states = open_dataset("jhu"), open_dataset("nyt")
    countries = [world.outbreak(one.name) for one in world.regions if not (one.is_total or one.parent)]
    countries = [one for one in countries if one.observations["cases"]["2020-05-31"] > 5000]
    yield from (wave(one, "covid", 12) for one in countries)
    yield from (wave(one, "covid, later", 39, 13) for one in countries[1::6])
    large = [one.name for one in states.regions if not one.is_total and (one.population or 0) > 2e6]
    yield from (wave(states.outbreak(name), "covid, states", 12) for name in large[::2])


def under_way() -> Iterator[Sample]:
    """Sixteen weeks of each large country from a random day, as when a spreadsheet starts in mid-epidemic."""
    world, rng = open_dataset("jhu"), np.random.default_rng(2020)
    for region in world.regions:
        if not (region.is_total or region.parent) and (region.population or 0) > 3e6:
            new = world.outbreak(region.name).observations["cases"].diff().clip(lower=0)
            counts = new["2020-07-01":].iloc[rng.integers(500) :].iloc[: 16 * 7]
            if counts.iloc[:7].sum() > 200:
                yield Sample("covid, under way", counts, (5.2, 1.72), region.population)


def admissions() -> Iterator[Sample]:
    dataset = open_dataset("flusight")
    large = [one for one in dataset.regions if (one.population or 0) > 4e6]
    for index, region in enumerate(large[::3]):
        year = 2022 + index % 3
        season = dataset.outbreak(region.name).observations["new_cases"][
            f"{year}-09-15" : f"{year + 1}-05-15"
        ]
        yield Sample("flu, admissions", season.dropna(), (2.6, 1.5), region.population)


def simulated() -> Iterator[Sample]:
    """Renewal processes with constant contact, in a small group and in a city, and with a lockdown."""
    rng = np.random.default_rng(1927)
    for index in range(30):
        size, share, cut = ((1_000, 1.0, None), (500_000, 0.4, None), (2e7, 0.4, 6))[index % 3]
        mean, r0 = rng.uniform(3, 8), rng.uniform(1.5, 3)
        wait = np.diff(gamma.cdf(np.r_[0, np.arange(1.5, 40)], 4, scale=mean / 4))
        new = np.zeros(200)
        new[:3] = 2
        for day in range(3, len(new)):
            r = 0.8 if cut and day > cut * mean / np.log(r0) else r0
            pressure = new[:day][::-1][: len(wait)] @ wait[:day]
            new[day] = rng.binomial(int(size - new.sum()), -np.expm1(-r * pressure / size))
        new = np.trim_zeros(new, "b")[: 120 if cut else None]
        if share < 1:
            new = rng.negative_binomial(40, 40 / (40 + share * new))
        dates = pd.date_range("2021-01-04", periods=len(new))
        yield Sample("simulated", pd.Series(new, dates), (mean, mean / 2), size)
