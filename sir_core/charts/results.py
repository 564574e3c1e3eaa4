"""What each result's `plot()` draws."""

from functools import singledispatch
from typing import Any

import plotly.graph_objects as go

from sir_core.charts import style
from sir_core.charts.fit import fit_chart, prediction
from sir_core.charts.fit_axis import Axis
from sir_core.charts.forecast import Fan, fan_chart
from sir_core.charts.forecast_scores import error_by_horizon
from sir_core.charts.phases import phases_chart
from sir_core.charts.rt import rt_chart
from sir_core.charts.runs import batch_chart, groups_chart, run_chart
from sir_core.charts.trends import trends
from sir_core.data.outbreak import SERIES, TOTAL_OF, Outbreak
from sir_core.data.trends import View
from sir_core.display import Result
from sir_core.engine.results import Batch, Simulation
from sir_core.errors import InputError, quoted
from sir_core.fitting.phases import Phases
from sir_core.fitting.rt import Rt
from sir_core.fitting.shared.result import Fit
from sir_core.forecasting.backtest import Backtest
from sir_core.forecasting.replay import Replay
from sir_core.forecasting.result import Forecast
from sir_core.forecasting.task import is_whole, task_of
from sir_core.models.parameters import MAX_DAYS

_FIRST_SHOWN = ("new_cases", "active", "new_deaths", *SERIES)
# On a page the locale does this. The range is of the milliseconds between ticks: a day to four weeks.
_DAY_FIRST = {"dtickrange": [86_400_000, 28 * 86_400_000], "value": "%-d %b\n%Y"}


def figure_of(result: Result, **options: Any) -> go.Figure:
    """The result's chart, with the background and margins that a page would give it."""
    figure = _chart(result, **options)
    figure.update_layout(paper_bgcolor="white", margin={"l": 16, "r": 24, "t": 48, "b": 16})
    figure.update_xaxes(tickformatstops=[_DAY_FIRST])
    return figure.update_yaxes(automargin=True, gridcolor=style.faded(style.NEUTRAL, 0.2))


@singledispatch
def _chart(result: Result, **options: Any) -> go.Figure:
    raise NotImplementedError(f"A {type(result).__name__} has no chart.")


@_chart.register
def _outbreak(outbreak: Outbreak, series: str | None, log: bool) -> go.Figure:
    held = [name for name in dict.fromkeys(_FIRST_SHOWN) if outbreak.has(name)]
    series = series or next(iter(held), "cases")
    if series not in held:
        raise InputError(f"{outbreak.name} has no series {quoted(series)}; choose from {', '.join(held)}.")
    return trends([outbreak], View(TOTAL_OF.get(series, series), series in TOTAL_OF, smooth=True), log)


@_chart.register
def _simulation(run: Simulation, names: tuple[str, ...], log: bool) -> go.Figure:
    if run.groups is not None and len(names) <= 1:
        return groups_chart(run, names[0] if names else "infectious", log)
    return run_chart(run, names or tuple(run.model.declared), log)


@_chart.register
def _batch(batch: Batch, name: str, log: bool) -> go.Figure:
    return batch_chart(batch, name, log)


@_chart.register
def _fit(fit: Fit, ahead: int | None, cumulative: bool | None, log: bool) -> go.Figure:
    if ahead is not None and not is_whole(ahead, 0, MAX_DAYS):
        raise InputError(f"ahead must be a whole number of days from 0 to {MAX_DAYS:,}, not {quoted(ahead)}.")
    new = None if cumulative is None else not cumulative
    return fit_chart(fit, prediction(fit, ahead), whole=fit.observations.whole, new=new, log=log)


@_chart.register
def _phases(found: Phases, log: bool) -> go.Figure:
    return phases_chart(found, Axis.of(found._outbreak), log)


@_chart.register
def _rt(rt: Rt, log: bool) -> go.Figure:
    figure = rt_chart(rt, Axis.of(rt._outbreak))
    return figure.update_yaxes(type="log", range=None) if log else figure


@_chart.register
def _forecast(made: Forecast, daily: bool, log: bool) -> go.Figure:
    if daily and made.daily is None:
        raise InputError(f"A forecast by day needs daily data, which {made.region} lacks.")
    outbreak = made._outbreak
    task = task_of(outbreak, made.target)
    day = task.counts.day(made.origin)
    first_row = None if outbreak.dated else task.counts.day(outbreak.dates[0].normalize())
    replay = Replay(task, made.region, first_row, {day: made._prediction}, None)
    figure = fan_chart(replay, day, Fan(daily=daily, log=log))
    figure.data = [trace for trace in figure.data if len(trace.y)]
    return figure


@_chart.register
def _backtest(record: Backtest, log: bool) -> go.Figure:
    return error_by_horizon(record, log)
