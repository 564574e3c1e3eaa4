"""Johns Hopkins University's files as they stood in March 2020, which early analyses used."""

from collections import defaultdict
from dataclasses import replace

from sir_core.data import diseases
from sir_core.data.dataset import Dataset
from sir_core.data.places import usa
from sir_core.data.source import Source, Tables, added, dataset
from sir_core.data.sources import jhu, jhu_layout
from sir_core.data.sources.populations import LOOKUP, Populations

ABOUT = replace(
    jhu.ABOUT,
    id="jhu-2020-03",
    title="COVID-19, March 2020 (JHU)",
    story="The world's figures as they stood on 23 March 2020, before any later correction.",
)
FILES = {
    series: jhu_layout.series_file(
        f"archived_data/archived_time_series/time_series_19-covid-{word}_archived_0325.csv"
    )
    for series, word in (("cases", "Confirmed"), ("deaths", "Deaths"), ("recovered", "Recovered"))
}
_UNASSIGNED = "Unassigned"
_STALE = "The last day, 23 March 2020, is stale: for most places it only repeats the day before."
_COUNTIES = "Until 9 March the source has US counties, and from 10 March states; they are joined here."


def _assemble(tables: Tables) -> Dataset:
    dates, rows = jhu_layout.aligned({series: tables[file] for series, file in FILES.items()})
    places = []
    for place in jhu_layout.places({name: _by_state(own) for name, own in rows.items()}, Populations(tables)):
        series = dict(place.series)
        if "recovered" in series:
            series["recovered"] = jhu_layout.without_resets(series["recovered"])
        american = "United States" in (place.region.name, place.region.parent)
        notes = (*place.notes, _STALE, *([_COUNTIES] if american else []))
        if place.region.name != _UNASSIGNED:
            places.append(replace(place, series=series, notes=notes))
    return dataset(ABOUT, dates, places, "World", disease=diseases.COVID)


def _by_state(rows: jhu_layout.Rows) -> jhu_layout.Rows:
    """Adds each county to its state. The two are never both above zero, so nobody counts twice."""
    groups = defaultdict(list)
    for (province, whole), values in rows.items():
        if whole == "Cruise Ship":
            province, whole = "", province
        elif whole == "US":
            code = province.rpartition(", ")[2].strip().replace(".", "")
            # The row "US" holds only what no state was given for; it is no national total.
            province = _UNASSIGNED if province == "US" else usa.STATES.get(code, province)
        groups[province, whole].append(values)
    return {key: added(parts) if len(parts) > 1 else parts[0] for key, parts in groups.items()}


SOURCE = Source(ABOUT, tuple(FILES.values()), _assemble, extras=(LOOKUP,))
