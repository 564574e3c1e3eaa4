"""A scenario's measures as sentences, for a report or a class."""

from collections.abc import Callable, Iterator

from sir_core import formats
from sir_core.fitting.shared.verdict import duration
from sir_ui.settings.what_if import Measures


def in_words(measures: Measures, day: Callable[[float], str] = "day {:g}".format) -> Iterator[str]:
    """A sentence a measure, the interventions last. Those by age are in `age_groups.measures_in_words`."""
    for one in measures.state:
        yield f"On day 0, {one.name} is {formats.people(one.value)}."
    if measures.shift:
        way = "later" if measures.shift > 0 else "sooner"
        yield f"The fitted change in transmission comes {duration(abs(measures.shift))} {way}."
    if shots := measures.vaccination:
        pace = f"at {formats.people(shots.doses)} doses a day" if shots.doses else "within a day"
        yield (
            f"From {day(shots.start)}, {formats.percent(shots.coverage)} of people are vaccinated {pace}; "
            f"{formats.percent(shots.efficacy)} of doses protect."
        )
    if measures.immunity:
        yield f"Immunity lasts {formats.people(measures.immunity)} days on average."
    if measures.season:
        yield f"Contact swings by {formats.percent(measures.season.swing)} over the year."
    if measures.lifespan:
        yield f"Births balance deaths, and people live {measures.lifespan:g} years on average."
    for measure in measures.interventions:
        until = "on" if measure.end is None else f"to {day(measure.end)}"
        what = f"Contact is cut by {formats.percent(measure.cut)}" if measure.cut else "An intervention lasts"
        yield f"{what} from {day(measure.start)} {until}."
