"""The public names and members: what the docstring tests check, and what the manual's reference lists."""

import inspect

import sir_core as sir
from sir_core.display import Summary
from sir_core.engine.results import Batch, Peak, Simulation
from sir_core.fitting.constant.result import ConstantFit
from sir_core.fitting.phases import Phase, Phases
from sir_core.fitting.rt import Rt
from sir_core.fitting.shared.estimates import Bands, Estimate
from sir_core.fitting.shared.held_out import HeldOut
from sir_core.fitting.shared.result import Fit
from sir_core.fitting.shared.verdict import Verdict
from sir_core.fitting.state_space.rerun import Rerun
from sir_core.fitting.state_space.result import StateSpaceFit
from sir_core.forecasting.backtest import Backtest
from sir_core.forecasting.result import Forecast

RETURNED = (Simulation, Batch, Peak, Fit, ConstantFit, StateSpaceFit, Rerun, Estimate, Bands)
RETURNED += (Verdict, HeldOut, Phases, Phase, Rt, Forecast, Backtest, Summary)
PUBLIC = {name: getattr(sir, name) for name in sir.__all__} | {one.__name__: one for one in RETURNED}
FUNCTIONS = [name for name, one in PUBLIC.items() if not inspect.isclass(one)]
CLASSES = [name for name, one in PUBLIC.items() if inspect.isclass(one)]
# Members with no underscore that serve the rest of SIR Lab, and that users have no need of.
INTERNAL = {
    "Batch": "groups",
    "Campaign": "changes",
    "ConstantFit": "cost inputs objective outcomes point space",
    "Fit": "call diagnostics fits_window held_out_start interval_method observations problem solver "
    "uncertainty",
    "Flow": "size",
    "Groups": "in_order index",
    "Model": "among_people first_stage",
    "Rerun": "chance changes contact fatality fitted_days initial model readings shifted start values",
    "Verdict": "of",
}


def members(kind):
    """The public names that SIR Lab gives a class, each with its definition; a bare field has None."""
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    builtin = {name for base in kind.__mro__ if base.__module__ == "builtins" for name in dir(base)}
    internal = {name for base in kind.__mro__ for name in INTERNAL.get(base.__name__, "").split()}
    return {
        name: getattr(kind, name, None)
        for name in sorted(names - builtin - internal)
        if not name.startswith("_")
    }
