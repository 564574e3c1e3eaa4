"""The browser's solver, curves and figures, held to Python's on generated scenarios and on awkward ones."""

import json
import random
from urllib.parse import quote

import numpy as np
import pytest

from sir_core.engine.group_outcomes import reproduction_on
from sir_core.engine.simulation import day_grid, run
from sir_core.fitting.shared.problem import MAPPINGS, SERIES_LABELS, predict
from sir_core.models.examples import EXAMPLES
from sir_core.models.library import MODELS
from sir_ui.settings.fit_settings import chosen_fit
from sir_ui.settings.loading import chosen_outbreak
from sir_ui.settings.stored import from_query
from sir_ui.settings.what_if import Measures
from sir_ui.simulator.fit_context import FitContext, fit_context_of
from sir_ui.simulator.outcomes import outcome
from sir_ui.simulator.plan import plan
from sir_ui.simulator.spec import spec
from tests.support.browsing import new_page

CUTS = "intervention=20.5:60:0.6&intervention=45:90:0.3&intervention=150::0.1"
MEASURES = f"{CUTS}&vaccination=30:0.8:0.9:7000&immunity=200&season=0.3:40&lifespan=60&hospital=0.1:7:300"
EVERY_OPERATION = """
S -> E : beta*exp(-t/900)*S*(I + 0.5*A)/N*(1 + 0.1*sin(t/9)*cos(t/5))
E -> I : max(sigma, 0.1)*E
E -> A : min(0.1, sqrt(kappa))*E
I -> R : gamma*I*(1 + (I/N)^1.5)
A -> R : log(1 + gamma)*A
S -> R : 40 - t/2
beta = 0.5
"""
TWO_GROUPS = "S->I:(a*I+b*J)*S/N;U->J:(b*I+a*J)*U/N;I->R:gamma*I;J->R:0.2*J;S->U:0.01*S;a=0.4"
AGES = "ages=Italy&cut_school=0.9&cut_work=0.4&cut_other=0.2&shield=0.5"
OWN_MODELS = [
    *EXAMPLES.values(),
    EXAMPLES["Mosquitoes"].replace("S = N\nSM = m*N\n", "").replace("mu*(SM + IM)", "mu*m*N"),
    "S->I:beta*(1+0.5*cos(2*pi*t/365))*S*I/N;I->R:gamma*I;R=0.1*N;I has 13 stages",
]
AWKWARD = [
    *(f"model={name}&beta=0.45&days=400&{extra}" for name in MODELS for extra in ("", MEASURES)),
    "beta=0.25&gamma=0.1&N=1400000000&I0=1&days=500",
    "beta=60&gamma=30&days=10",
    "model=sirs&beta=0.4&gamma=0.1&days=7305&season=0.2&lifespan=70",
    "beta=0.3&vaccination=0:1:1",
    "beta=0.3&I0=0",
    "model=seir&beta=0.5&I0=900&state=E:400&state=R:5000&state=cases:7000",
    f"data=none&model=own&flows={quote(EVERY_OPERATION)}&{CUTS}",
    f"data=none&model=own&flows={quote(TWO_GROUPS)}&{MEASURES}",
    *(f"data=none&model=own&flows={quote(flows)}" for flows in OWN_MODELS),
    f"data=none&model=own&flows={quote(EXAMPLES['Two risk groups'])}&state=IL:500&state=SH:300000",
    f"beta=0.4&N=1e6&{AGES}&{MEASURES}&order=spreaders",
    f"model=seird&beta=0.5&N=1e6&{AGES}&bands=0,5,10,15,20,30,50,65,70,75&{MEASURES}&order=oldest",
    f"beta=0.4&N=1e6&ages=Peru&risks=none&{MEASURES}",
    f"data=none&model=own&flows={quote(EXAMPLES['Mosquitoes'])}&{AGES}&{CUTS}",
    f"data=none&model=own&flows={quote(EVERY_OPERATION)}&{AGES}&{CUTS}",
    "v=1&data=new-york&ages=USA",
    f"data=new-york&{AGES}&intervention=25::0.1",
    "data=new-york&beta=0.4&intervention=20:30:0.2",
    "data=new-york&series=new_cases&reported=0.4",
    "v=1&data=delhi-winter&model=sird",
    "v=1&data=eyam",
]
# Data that hold each series, and the models that keep a count of it.
WITH_DEATHS, WITH_RECOVERED = ("sird", "seird"), ("sir", "sird", "seir", "seird")
SERIES = {
    "cases": ("new-york", tuple(MODELS)),
    "new_cases": ("pennsylvania-2009", tuple(MODELS)),
    "active": ("boarding-school", tuple(MODELS)),
    "susceptible": ("eyam", tuple(MODELS)),
    "recovered": ("delhi-winter", WITH_RECOVERED),
    "deaths": ("delhi-winter", WITH_DEATHS),
    "new_deaths": ("delhi-winter", WITH_DEATHS),
    "compartments": ("delhi-winter", WITH_RECOVERED),
    "cases&series=recovered&series=deaths": ("delhi-winter", WITH_DEATHS),
}


# Between them: every kind of series, a window in mid-outbreak, weekly rows, and rows between whole days.
FOLLOWED = {
    "new-york": tuple(MODELS),
    "delhi-winter": ("sir", "seird"),
    "delhi-winter&series=deaths": ("sird",),
    "delhi-winter&series=cases&series=recovered": ("sir",),
    "boarding-school": ("sir", "seir"),
    "eyam": ("sir",),
    "baltimore-1918&holdout=10": ("seir",),
}


def random_settings(draw):
    def number(low, high):
        return round(draw.uniform(low, high), 3)

    return [
        f"beta={number(0.1, 0.9)}",
        f"days={draw.randint(20, 300)}",
        f"reported={number(0.1, 0.9)}",
        f"intervention={number(0, 6)}:{number(7, 40)}:{number(0, 1)}",
        f"intervention={number(0, 12)}::{number(0, 0.5)}",
        f"vaccination={number(0, 9)}:{number(0, 1)}:{number(0, 1)}:{number(1, 900)}",
        f"immunity={number(5, 400)}",
        f"season={number(0, 1)}:{number(0, 365)}",
        f"lifespan={number(1, 90)}",
        f"hospital={number(0, 0.3)}:{number(1, 20)}:{number(0, 50)}",
        f"state=cases:{number(10, 50)}",
    ]


def generated(seed):
    """Links to a best fit for every series and mapping, and each again with random settings on top."""
    draw, best, changed = random.Random(seed), [], []
    for series, (data, models) in SERIES.items():
        for mapping in MAPPINGS if series.startswith(("cases", "compartments")) else ["correct"]:
            for model in draw.sample(models, 2):
                best.append(f"series={series}&mapping={mapping}&model={model}&data={data}")
                settings = random_settings(draw)
                changed.append("&".join([best[-1], *(one for one in settings if draw.random() < 0.4)]))
    return best, changed


def on_fitted_changes(seed):
    """Links to a fit whose transmission follows the data, each with and without random settings on top."""
    draw, best, changed = random.Random(seed), [], []
    for data, models in FOLLOWED.items():
        for model in models:
            best.append(f"v=2&model={model}&data={data}")
            settings = [
                *random_settings(draw),
                f"shift={draw.uniform(-15, 15):.2f}",
                f"I0={draw.uniform(0.5, 9):.2f}",
                f"N={draw.randint(500, 10**5)}",
                *(["alpha=0.02"] if model in WITH_DEATHS else []),
            ]
            changed.append("&".join([best[-1], *(one for one in settings if draw.random() < 0.45)]))
    return best, changed


BEST_FITS, CHANGED = generated(seed=1)
FOLLOWING, FOLLOWING_CHANGED = on_fitted_changes(seed=1)
RESUMED = "data=new-york&resume=2020-03-25&beta=0.3&I0=9000&state=R:4000&state=cases:20000&reported=0.7"
QUERIES = [*AWKWARD, *CHANGED, RESUMED, *FOLLOWING_CHANGED]
SOLVE = """async (spec) => {
  const load = (name) => import(`/sirlab-static/any/simulator/${name}.js`);
  const modules = ["store", "outcomes", "engine/daily", "figures", "views/curves"];
  const [{ resolved }, outcomes, daily, { figuresOf }, { curvesView }] = await Promise.all(modules.map(load));
  const now = resolved(spec.settings, spec.usual);
  try {
    const run = outcomes.outcomeOf(spec, spec.machine, now.values, now.what_if, now.days);
    const rows = (states) => states.map((state) => [...state]);
    const daysOf = (values) => [...values].filter((_, row) => row % run.perDay === 0);
    const { hospital } = now.what_if;
    const scene = { spec, now, run, pins: [], moving: false };
    const curves = curvesView(scene).lines.filter(({ marks }) => !marks);
    return JSON.stringify({
      error: figuresOf(scene).find(({ name }) => name === "error")?.value,
      curves: curves.map(({ y }) => daysOf(y)),
      figures: Object.fromEntries(figuresOf(scene).map(({ id, exact }) => [id, exact])),
      levels: spec.data?.series.map((one) => daysOf(outcomes.levelsOf(one, run))),
      ...run, idle: null, wide: null, plan: null, times: null,
      states: rows(daysOf(run.states)),
      sse: outcomes.squaredError(spec, now, run.plan),
      demand: hospital && outcomes.hospitalDemand(run, hospital),
      euler: rows(daily.stepDaily(daily.EULER, run.plan, Math.min(now.days, 100)).states),
      rk4: rows(daily.stepDaily(daily.RK4, run.plan, Math.min(now.days, 100)).states),
    });
  } catch (error) {
    return JSON.stringify({ refusal: error.message });
  }
}"""


@pytest.fixture(scope="module")
def blank(browser, server):
    page = new_page(browser, [])
    page.goto(f"{server.url}/_stcore/health")
    yield page
    page.context.close()


def near(expected, **tolerance):
    return None if expected is None else pytest.approx(expected, **tolerance)


def solved(page, query):
    scenario, problems = from_query(query)
    assert not problems
    context = fit_context_of(scenario, chosen_outbreak(scenario.data))
    sent = spec(scenario, context)
    return scenario, context, sent["machine"]["columns"], json.loads(page.evaluate(SOLVE, sent))


def test_the_generated_scenarios_reach_every_series_mapping_measure_and_model():
    scenarios = [from_query(query)[0] for query in CHANGED]
    assert {name for one in scenarios for name in one.fit.series} == set(SERIES_LABELS)
    assert {one.fit.mapping for one in scenarios} == set(MAPPINGS)
    assert {one.model.name for one in scenarios} == set(MODELS)
    for measure in {*Measures.model_fields, "hospital", "reported"} - {"shift", "ages"}:
        assert any(getattr(one.what_if, measure) for one in scenarios), measure
    following = [from_query(query)[0] for query in FOLLOWING_CHANGED]
    assert all(one.fit.follows_data for one in following)
    assert {one.model.name for one in following} == set(MODELS)
    for measure in {*Measures.model_fields, "hospital"} - {"ages"}:
        assert any(getattr(one.what_if, measure) for one in following), measure
    assert {name for one in following for name in one.model.values} == {"beta", "alpha", "N", "I0"}


@pytest.mark.parametrize("query", [*BEST_FITS, "data=delhi-winter&series=compartments"])
def test_the_browser_finds_the_fitters_own_error_at_the_best_fit(blank, query):
    _, context, _, theirs = solved(blank, query)
    assert (context.failure, theirs["error"]) == ("", "Best fit")


@pytest.mark.parametrize("query", QUERIES, ids=lambda query: query[:48])
def test_the_browser_agrees_with_python_within_a_millionth_of_n(blank, query):
    scenario, context, columns, theirs = solved(blank, query)
    ours = outcome(scenario, context)
    close = {"abs": 1e-6 * ours.run.parameters["N"], "rel": 0}
    for name, column in columns.items():
        assert np.abs(np.array(theirs["states"])[:, column] - ours.run[name]).max() <= close["abs"]
    assert theirs["peak"]["infectious"] == pytest.approx(ours.peak.infectious, **close)
    for figure in ("infected", "deaths", "averted"):
        assert theirs[figure] == near(getattr(ours, figure), **close)
    assert theirs["r0"] == pytest.approx(ours.r0, rel=1e-6)
    assert tuple(theirs["r0Notes"]) == ours.run.r0_notes
    assert theirs["sse"] == near(ours.sse, rel=1e-6)
    if "model=sis" not in query and "Macdonald" not in query:  # whose curves are flat at the top
        assert theirs["peak"]["day"] == pytest.approx(ours.peak.day, abs=1e-3)
    if ours.beds is not None:
        assert theirs["demand"] == {"beds": pytest.approx(ours.beds, **close), "over": ours.days_over}
    if ours.reported:
        assert theirs["levels"] == [pytest.approx(one, **close) for one in ours.reported.levels.values()]
        figures = [theirs["figures"].get(name) for name in ("r0", "last-r", "next-week")]
        expected = ours.reported.first_r, ours.reported.last_r, ours.reported.next_week
        assert figures == [near(one, rel=1e-4, abs=1e-4) for one in expected]
        assert theirs["figures"][f"count-{context.problem.names[0]}"] == near(ours.reported.so_far, **close)
        return
    states = np.column_stack([ours.run[name] for name in sorted(columns, key=columns.get)])
    for place, series in enumerate(context.problem.series if context.problem else ()):
        level = predict(series, columns, states, scenario.what_if.reported or context.reported)
        drawn = level - level[0] if series.per_period else level
        assert theirs["curves"][place] == pytest.approx(drawn, **close)


@pytest.mark.parametrize("query", FOLLOWING)
def test_at_the_fit_the_browser_shows_the_fits_own_r_curve_and_forecast(blank, query):
    scenario, context, _, theirs = solved(blank, query)
    fit = chosen_fit(scenario, context.outbreak)
    assert theirs["figures"]["r0"] == pytest.approx(fit.r0.value, rel=1e-6)
    assert theirs["figures"]["last-r"] == pytest.approx(fit.rt["value"].iloc[-1], rel=1e-6)
    week = fit.forecasts.get(fit.problem.names[0])
    assert theirs["figures"].get("next-week") == near(
        week and week.quantiles[0.5].iloc[0], rel=1e-4, abs=0.01
    )
    curve = fit.curve(context.days)
    for name, levels in zip(fit.problem.names, theirs["levels"], strict=True):
        expected = curve["predicted"][curve["series"] == name].to_numpy()
        known = ~np.isnan(expected)
        assert np.array(levels)[known] == pytest.approx(expected[known], rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("query", [f"model=seird&beta=0.9&{MEASURES}", "beta=6&gamma=1.5&days=100"])
def test_the_daily_steps_agree_with_python_also_when_cut_short(blank, query):
    scenario, _, columns, theirs = solved(blank, query)
    planned = plan(scenario, FitContext())
    for solver in ("euler", "rk4"):
        ours = run(planned.model, planned.values, day_grid(100), planned.changes, planned.initial, solver)
        for name, column in columns.items():
            assert np.array(theirs[solver])[:, column] == pytest.approx(ours[name], abs=1)


@pytest.mark.parametrize(
    "model", ["model=seir&beta=0.5", f"model=own&flows={quote(EXAMPLES['Two risk groups'])}"]
)
def test_each_groups_course_and_their_effective_r_agree_with_python(blank, model):
    scenario, _ = from_query(f"data=none&{model}&N=1e6&I0=100&{AGES}&intervention=3:60:0")
    script = """async (spec) => {
      const load = (name) => import(`/sirlab-static/any/simulator/${name}.js`);
      const [store, outcomes, byGroup] = await Promise.all(["store", "outcomes", "ages/outcomes"].map(load));
      const now = store.resolved(spec.settings, spec.usual);
      const run = outcomes.outcomeOf(spec, spec.machine, now.values, now.what_if, now.days);
      const r = [0, 5, 50, 90].map((day) => outcomes.reproductionAt(run, run.plan.base, day, day));
      return [byGroup.infectiousByGroup(run), byGroup.deadByGroup(run), r];
    }"""
    infectious, dead, r = blank.evaluate(script, spec(scenario))
    ours, changes = outcome(scenario).run, plan(scenario, FitContext()).changes
    np.testing.assert_allclose(np.transpose(infectious), ours.by_group("infectious"), atol=1)
    np.testing.assert_allclose(np.transpose(dead), ours.deaths_by_group(), atol=1)
    assert r == pytest.approx([reproduction_on(ours, day, changes) for day in (0, 5, 50, 90)], rel=1e-5)
    assert r[0] == pytest.approx(ours.r0, rel=1e-3)


def test_a_runaway_model_is_refused_with_a_sentence(blank):
    flows = quote("S -> I : beta*S*I/N; -> I : I^2")
    assert "A flow became infinite" in solved(blank, f"data=none&model=own&flows={flows}")[3]["refusal"]


def test_typed_numbers_are_read_as_people_write_them(blank):
    typed = {"1,000,000": 1e6, "1e6": 1e6, "1 500": 1500, "0,345": 0.345, ".5": 0.5, "40%": 40}
    typed |= dict.fromkeys(["", "abc", "0x10", "1,2,3", "Infinity"])
    read = """async (texts) => {
      const { readNumber } = await import("/sirlab-static/any/simulator/formats.js");
      return JSON.stringify(texts.map(readNumber));
    }"""
    assert json.loads(blank.evaluate(read, list(typed))) == list(typed.values())


@pytest.mark.slow
def test_the_heat_map_keeps_to_its_limits_of_cells_and_solver_steps(blank):
    draw = """async (spec) => {
      const load = (name) => import(`/sirlab-static/any/simulator/${name}.js`);
      const [{ resolved }, { heatmapView }] = await Promise.all(["store", "views/heatmap"].map(load));
      try {
        const { z } = heatmapView({ spec, now: resolved(spec.settings, spec.usual), moving: false }).map;
        return [z.length, z[0].length];
      } catch (error) {
        return error.message;
      }
    }"""
    usual, costly = (
        blank.evaluate(draw, spec(from_query(f"data=none&{query}")[0], FitContext()))
        for query in ("days=200", "model=sirs&beta=2&gamma=1&days=20000&season=0.3")
    )
    assert usual == [32, 32]
    assert "This map needs too many solver steps" in costly
