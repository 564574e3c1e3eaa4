"""The forecast's record on data that it was not tuned on. It needs the downloads, or SIRLAB_MIRROR."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import sir_core
from benchmarks.outbreaks import under_way
from benchmarks.timing import print_table
from sir_core.data.loading import open_dataset
from sir_core.forecasting.regions import all_cores, for_each_region

# Origins are Saturdays, as the hubs' are. Every third week keeps the run to about a minute.
CASES = (
    ("nyt", "cases", {"start": "2020-04-04", "every": 21}),
    ("nyt", "deaths", {"start": "2020-04-04", "every": 21}),
    ("flusight", "admissions", {}),
)


def summary(outbreak: sir_core.Outbreak, **request: Any) -> pd.Series:
    return sir_core.backtest(outbreak, plain_sir=False, **request).summary.loc["forecast"]


def row(label: str, table: pd.DataFrame, asked: int) -> tuple[object, ...]:
    held = [np.average(table[c], weights=table.weeks) for c in ("coverage50", "coverage95")]
    return (
        label,
        f"{len(table)} of {asked}",
        f"{table.weeks.sum():,.0f}",
        f"{np.exp(np.log(table.relative_wis).mean()):.3f}",
        int((table.relative_wis < 1).sum()),
        *(f"{share:.0%}" for share in held),
    )


def main() -> None:
    rows = []
    with all_cores(tasks=50) as executor:
        for source, target, window in CASES:
            dataset = open_dataset(source)
            names = [region.name for region in dataset.regions if not region.is_total]
            work = partial(summary, target=target, **window)
            outcomes = for_each_region(names, dataset.outbreak, work, executor)
            rows.append(row(f"{source}, {target}", pd.DataFrame(outcomes.results).T, len(names)))
        cut = {str(index): sample.outbreak() for index, sample in enumerate(under_way())}
        outcomes = for_each_region(list(cut), cut.__getitem__, partial(summary, every=7), executor)
        rows.append(row("jhu, from mid-epidemic", pd.DataFrame(outcomes.results).T, len(cut)))
    print_table(("data", "regions", "weeks", "relative WIS", "regions won", "50% held", "95% held"), rows)


if __name__ == "__main__":
    main()
