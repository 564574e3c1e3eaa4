"""Observations as people like to look at them: by the day, smoothed, per head, and side by side."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.dataset import Dataset, Region
from sir_core.data.outbreak import Outbreak
from sir_core.data.places.countries import country

KINDS = ("cases", "deaths", "recovered", "active")
PER = 100_000
MAX_TABLE_REGIONS = 500
MAX_FRAMES = 170
MAX_TOWN_FRAMES = 400  # an epidemic crosses a small town in weeks, and a frame of towns is small
_SPARK_POINTS = 80


@dataclass(frozen=True)
class View:
    series: str = "cases"  # one of KINDS
    daily: bool = True  # new counts, not running totals; active cases are a head count either way
    smooth: bool = False  # the mean of the seven days centred on each
    per_head: bool = False  # per 100,000 people

    @property
    def is_flow(self) -> bool:
        return self.daily and self.series != "active"

    def smooths(self, outbreak: Outbreak) -> bool:
        return self.smooth and self.is_flow and outbreak.step < 7 and np.ptp(outbreak.days).item() >= 6

    def label(self, outbreak: Outbreak) -> str:
        """What the numbers are, with their unit."""
        nouns = {"cases": outbreak.counts, "recovered": "recoveries", "active": "active cases"}
        nouns["susceptible"] = "susceptible people"
        words = nouns.get(self.series, self.series)
        if self.is_flow:
            words += {1.0: " a day", 7.0: " a week"}.get(outbreak.step, " since the last count")
        elif self.series not in ("active", "susceptible"):
            words += " so far"
        if self.per_head:
            words += " per 100,000"
        if self.smooths(outbreak):
            words += ", 7-day mean"
        return words[0].upper() + words[1:]


def trend(outbreak: Outbreak, view: View) -> "pd.Series[float]":
    """One value a row. It is unknown where the count is, and per head where the population is."""
    table = outbreak.observations
    values = table[view.series]
    if view.is_flow:
        values = table[f"new_{view.series}"] if f"new_{view.series}" in table else values.diff()
    if view.smooths(outbreak):
        # The three days at each end have no whole week around them; part of one would keep the weekly rhythm.
        whole_week = (outbreak.days >= outbreak.days[0] + 3) & (outbreak.days <= outbreak.days[-1] - 3)
        values = values.rolling("7D", center=True).mean().where(values.notna() & whole_week)
    return values * (PER / (outbreak.population or math.nan)) if view.per_head else values


def headlines(outbreak: Outbreak) -> list[tuple[str, float, str]]:
    """Up to four figures that sum a series up, each with its label and its meaning."""

    def when(row: int) -> str:
        return formats.day(outbreak.dates[row]) if outbreak.dated else f"day {outbreak.days[row]:g}"

    figures = []
    for series, label in (("cases", outbreak.counts.capitalize()), ("deaths", "Deaths")):
        if outbreak.has(series):
            row = int(np.flatnonzero(~np.isnan(outbreak.values(series)))[-1])
            figures.append((label, outbreak.values(series)[row], f"The total on {when(row)}."))
    period = {1.0: "Highest day", 7.0: "Highest week"}.get(outbreak.step, "Highest count")
    if series := next((name for name in ("new_cases", "active") if outbreak.has(name)), ""):
        row = int(np.nanargmax(outbreak.values(series)))
        label = period if series == "new_cases" else "Most ill at once"
        figures.append((label, outbreak.values(series)[row], f"As reported on {when(row)}."))
    if outbreak.population:
        figures.append(("Population", outbreak.population, "The people whom the counts are of."))
    return figures


def trend_table(outbreaks: Iterable[Outbreak]) -> pd.DataFrame:
    """The observations of several regions in one long table."""
    tables = [outbreak.to_frame().assign(region=outbreak.name) for outbreak in outbreaks]
    return pd.concat(tables)[["region", "date", *KINDS, "new_cases", "new_deaths"]]


def overview(dataset: Dataset) -> pd.DataFrame:
    """A row a region: its last known totals, and the course of its new cases in a few points."""
    rows = []
    for _, outbreak in dataset.readable(dataset.regions[:MAX_TABLE_REGIONS]):
        last = {}
        for name in ("cases", "deaths"):
            known = outbreak.values(name)[~np.isnan(outbreak.values(name))]
            last[name] = known[-1] if len(known) else math.nan
            last[f"{name}_per_head"] = last[name] * PER / (outbreak.population or math.nan)
        series = next((name for name in ("new_cases", "active") if outbreak.has(name)), "new_deaths")
        values = outbreak.values(series)
        reported = np.flatnonzero(~np.isnan(values))
        values = values[reported]
        edges = np.unique(np.linspace(0, len(values), _SPARK_POINTS + 1).astype(int))
        course = np.add.reduceat(values, edges[:-1]) / np.diff(edges) if len(values) else values
        rows.append(
            {
                "region": outbreak.name,
                "course": np.maximum(course, 0).round(1).tolist(),
                **last,
                "population": outbreak.population or math.nan,
                "until": outbreak.dates[reported[-1] if len(reported) else -1],
            }
        )
    return pd.DataFrame(rows)


def countries_of(dataset: Dataset) -> dict[str, Region]:
    """The regions that are whole countries, by alpha-3 code. Empty unless they are most of the data set."""
    found = {region.country: region for region in dataset.regions if region.country}
    if not found:  # a user's file has names only; in a list of US states, Georgia is no country
        found = {c.country: r for r in dataset.regions if len(r.name) > 2 and (c := country(r.name))}
    return found if len(found) > max(1, len(dataset.regions) / 2) else {}


def towns_of(dataset: Dataset) -> dict[str, Region]:
    """The regions whose position is known, by name."""
    return {region.name: region for region in dataset.regions if region.location}


def mapped_regions(dataset: Dataset) -> dict[str, Region]:
    """The regions that a map can show: towns by name, or countries by code."""
    return towns_of(dataset) or countries_of(dataset)


def map_frames(dataset: Dataset, view: View) -> pd.DataFrame:
    """A column for each of `mapped_regions` and a row a frame. New counts are the last seven days'."""
    totals = View(view.series, daily=False, per_head=view.per_head)
    keys = {region: key for key, region in mapped_regions(dataset).items()}
    columns = {}
    for region, outbreak in dataset.readable(keys):
        values = trend(outbreak, totals)
        if view.is_flow and outbreak.step >= 7:
            values = trend(outbreak, view)
        elif view.is_flow:
            values = values - values.shift(7, freq="D").reindex(values.index)
        columns[keys[region]] = values
    table = pd.DataFrame(columns).sort_index().dropna(how="all")
    stride = max(1, math.ceil(len(table) / (MAX_TOWN_FRAMES if towns_of(dataset) else MAX_FRAMES)))
    return table.iloc[(len(table) - 1) % stride :: stride]
