"""covid19india.org's running totals for India's states."""

from sir_core.data import diseases
from sir_core.data.dataset import Dataset, Region
from sir_core.data.outbreak import Provenance
from sir_core.data.places.india import OTHER_NAMES, STATES, TOTAL
from sir_core.data.source import File, Place, Source, Tables, by_region, dataset
from sir_core.data.sources.populations import LOOKUP, Populations

BASE = "https://data.covid19india.org/csv/latest/"
# The project has ended, so its domain may lapse. Its repository holds the same files.
REPOSITORY = "https://raw.githubusercontent.com/covid19india/data/HEAD/csv/latest/"
ABOUT = Provenance(
    "india",
    "COVID-19, India",
    "covid19india.org",
    "CC BY",
    "https://data.covid19india.org",
    "Volunteers gathered the states' bulletins every day, from January 2020 to October 2021.",
)
_COLUMNS = {"cases": "Confirmed", "recovered": "Recovered", "deaths": "Deceased", "other": "Other"}
FILE = File(
    "india",
    BASE + "states.csv",
    ("State",),
    tuple(_COLUMNS.values()),
    "Date",
    second_url=REPOSITORY + "states.csv",
)
_CODES = {name: code for code, name in STATES.items()}


def state(name: str, populations: Populations) -> tuple[Region, tuple[str, ...]]:
    """The region of that name, and its notes."""
    code = _CODES.get(name, name)
    aliases = (code, *OTHER_NAMES.get(code, ()))
    if code == TOTAL:
        return Region(name, aliases, populations.country("IND").population, is_total=True), ()
    waiting = "These cases waited to be given to a state, so the total falls as they leave."
    notes = (waiting,) if code == "UN" else ()
    return Region(name, aliases, populations.part("IND", name)), notes


def _assemble(tables: Tables) -> Dataset:
    dates, states = by_region(tables[FILE], "Date", "State", _COLUMNS)
    populations = Populations(tables)
    places = []
    for name, series in states.items():
        region, notes = state(name, populations)
        other = series.pop("other")
        series["active"] = series["cases"] - series["recovered"] - series["deaths"] - other
        if (other > 0).any():
            notes += ("Active cases leave out those listed as “other”, such as people who moved away.",)
        places.append(Place(region, series, notes))
    return dataset(ABOUT, dates, places, STATES[TOTAL], disease=diseases.COVID)


SOURCE = Source(ABOUT, (FILE,), _assemble, extras=(LOOKUP,))
